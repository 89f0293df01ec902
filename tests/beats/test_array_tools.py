import numpy as np
import pytest
from scipy import signal

from tachoscope.beats.arrays import product
from tachoscope.beats.neighbours import running_quantile, running_quantile_of
from tachoscope.beats.peaks import peaks_of, refine_peaks
from tachoscope.beats.windows import whole_windows_at, windows_at

NOISE = np.random.default_rng(0).normal(size=6000).astype(np.float32)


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


def test_windows_and_peaks_lie_between_the_samples():
    wave = np.cos(0.5 * (np.arange(40) - 20.3))
    offsets = np.arange(-3, 4)
    assert windows_at(wave[None], np.array([20.3]), offsets)[0, 0] == pytest.approx(np.cos(0.5 * offsets), abs=0.01)
    assert refine_peaks(wave[None], np.array([20])) == pytest.approx([20.3])


def test_a_running_quantile_mirrors_the_ends_and_can_pass_over_entries():
    values = np.array([1.0, 9, 2, 8, 3])
    assert running_quantile(values, 3).tolist() == [9, 2, 8, 3, 8]
    assert running_quantile_of(values, values < 5, 3, 1.0).tolist() == [2, 2, 3, 3, 3]
