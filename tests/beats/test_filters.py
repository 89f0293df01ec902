import numpy as np
import pytest
from scipy import signal

from tachoscope.beats.filters import Resampler, low_pass_taps, zero_phase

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
