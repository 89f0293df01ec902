import numpy as np
import pytest
from scipy import signal

from tachoscope.beats.filters import Resampler, low_pass_taps, zero_phase
from tachoscope.beats.series import peaks_of, product, whole_windows_at

NOISE = np.random.default_rng(0).normal(size=6000).astype(np.float32)


@pytest.mark.parametrize(("low_hz", "high_hz"), [(1.0, None), (5.0, 15.0), (14.0, 36.0)])
def test_zero_phase_is_butterworths_filter_forwards_and_back(low_hz, high_hz):
    edges_hz, kind = (low_hz, "highpass") if high_hz is None else ((low_hz, high_hz), "bandpass")
    sections = signal.butter(2, edges_hz, kind, fs=125, output="sos")
    mirrored = np.pad(NOISE + 3, round(125 / low_hz), "reflect")
    margin = 1000 + round(125 / low_hz)
    expected = signal.sosfiltfilt(sections, np.pad(mirrored, 1000, "edge"))[margin:-margin]
    assert np.allclose(zero_phase(NOISE + 3, low_hz, high_hz, 125.0), expected, atol=1e-5)


@pytest.mark.parametrize("length", [1, 2, 31, 32, 33])
def test_a_short_constant_is_filtered_away(length):
    assert np.allclose(zero_phase(np.ones(length), 1.0, None, 125.0), np.zeros(length), atol=1e-5)


@pytest.mark.parametrize(("up", "down"), [(25, 72), (1, 8), (125, 128), (5, 4)])
def test_resampling_equals_scipys(up, down):
    taps = low_pass_taps(10 * max(up, down), 0.3, max(up, down))
    assert np.allclose(taps, signal.firwin(len(taps), 0.3, window=("kaiser", 5.0), fs=max(up, down)))
    expected = signal.resample_poly(NOISE, up, down, window=taps, padtype="edge")
    assert np.allclose(Resampler.of(taps, up, down)(NOISE), expected, atol=1e-5)


@pytest.mark.parametrize("distance", [1, 2, 3, 6, 15])
def test_peaks_equal_scipys(distance):
    assert np.array_equal(peaks_of(NOISE, 0.1, distance), signal.find_peaks(NOISE, 0.1, distance=distance)[0])


@pytest.mark.parametrize("row_count", [0, 10, 64, 90])
def test_a_product_in_parts_is_the_whole_product(row_count):
    rows, matrix = NOISE[: 64 * row_count].reshape(-1, 64), np.resize(NOISE, (64, 128))
    assert np.allclose(product(rows, matrix), rows @ matrix, atol=1e-4)
    assert np.allclose(product(np.array([rows, -rows]), np.array([matrix, -matrix])), rows @ matrix, atol=1e-4)


def test_windows_repeat_the_ends():
    signals = np.arange(10).reshape(2, 5)
    assert whole_windows_at(signals, np.array([2]), 3).tolist() == [[[2, 3, 4], [7, 8, 9]]]
    assert whole_windows_at(signals, np.array([-1, 3]), 3)[:, 0].tolist() == [[0, 0, 1], [3, 4, 4]]
