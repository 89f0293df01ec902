import numpy as np
import pytest
from scipy.optimize import curve_fit

from tachoscope.hrv.correlation_dimension import DimensionParameters, correlation_dimension
from tachoscope.hrv.correlation_sums import correlation_sums
from tachoscope.hrv.curve_fitting import fit_approach, fit_logistic
from tachoscope.hrv.series import Series


def lorenz_x(count, step=0.01):
    def velocity(x, y, z):
        return np.array([10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z])

    state, values = np.array([1.0, 2.0, 20.0]), []
    for _ in range(count + 1000):
        state = state + step * velocity(*(state + step / 2 * velocity(*state)))
        values.append(state[0])
    return np.array(values[1000:])


def smooth_rhythm(count, seed):
    noise = np.random.default_rng(seed).normal(0, 10, count + 19)
    return Series.unbroken(800 + np.convolve(noise, np.hanning(20), "valid"))


def logistic(x, bottom, top, rate, middle):
    return bottom + (top - bottom) / (1 + np.exp(-rate * (x - middle)))


@pytest.mark.parametrize("lengths", [(400,), (61,), (1, 40, 3, 25)])
@pytest.mark.parametrize("levels", [32, 10**9])
def test_correlation_sums_equal_a_count_of_all_pairs(lengths, levels):
    generator = np.random.default_rng(0)
    runs = [generator.integers(0, levels, length) / levels for length in lengths]
    sums = correlation_sums(runs, 5, 1 / 16, 12)
    for m in range(1, 6):
        vectors = np.array([run[i : i + m] for run in runs for i in range(len(run) - m + 1)])
        distances = np.abs(vectors[:, None] - vectors).max(axis=2)
        assert sums[m - 1] == pytest.approx([np.mean(distances <= steps / 16) for steps in range(1, 13)], rel=1e-12)


def test_logistic_fits_agree_with_a_search_over_all_four_parameters():
    curves = correlation_dimension(smooth_rhythm(350, 1), DimensionParameters()).curves
    x, rows = curves.log_radii, curves.log_sums[3:]
    for row, slope in zip(rows, curves.slopes[3:], strict=True):
        bottom, top, rate, middle = curve_fit(logistic, x, row, [-3, 0, 4, -1])[0]
        assert fit_logistic(x, row).at(x) == pytest.approx(logistic(x, bottom, top, rate, middle), abs=2e-3)
        assert slope == pytest.approx((top - bottom) * rate / 4, rel=2e-3)


def test_an_exponential_approach_is_recovered():
    m = np.array([2.0, 3, 4, 6, 7, 9, 12, 16])
    approach = fit_approach(m, 5 * (1 - 0.9 * np.exp(-0.3 * m)))
    assert (approach.level, approach.shortfall, approach.rate) == pytest.approx((5, 4.5, 0.3), rel=5e-3)


def test_the_lorenz_attractor_has_a_dimension_near_2_05():
    result = correlation_dimension(Series.unbroken(800 + lorenz_x(5000)), DimensionParameters())
    assert result.d2 == pytest.approx(2.05, rel=0.12)
    assert result.d2_max == pytest.approx(2.05, rel=0.12)


def test_white_noise_does_not_level_off():
    result = correlation_dimension(
        Series.unbroken(np.random.default_rng(2).normal(800, 40, 1000)), DimensionParameters()
    )
    assert "do not level off" in result.d2.reason
    assert "do not level off" in result.d2_max.reason
    assert np.all(np.diff(result.curves.slopes) > 0)


def test_a_long_series_gives_the_median_over_windows_and_shows_the_nearest():
    series = smooth_rhythm(1900, 3)
    opening_s = series.times_s - series.rr_ms / 1000
    starts_s = [0, 300, 600, 900, 1200]
    windows = [series[np.flatnonzero((opening_s >= t - 1e-9) & (series.times_s <= t + 300))] for t in starts_s]
    each = [correlation_dimension(window, DimensionParameters()).d2 for window in windows]
    result = correlation_dimension(series, DimensionParameters(windowed_above=1000))
    assert result.d2 == pytest.approx(np.median(each))
    assert result.curves.window.start_s == pytest.approx(starts_s[np.argsort(each)[2]])


def test_no_vector_spans_a_hole():
    series = smooth_rhythm(900, 4)[np.flatnonzero(np.arange(900) % 11)]
    log_sums = correlation_dimension(series, DimensionParameters()).curves.log_sums
    assert np.isfinite(log_sums[:10]).all()
    assert np.isnan(log_sums[10:]).all()


def test_it_needs_100_intervals():
    series = smooth_rhythm(100, 5)
    assert np.isfinite(correlation_dimension(series, DimensionParameters()).curves.slopes).all()
    assert "100" in correlation_dimension(series[:99], DimensionParameters()).d2.reason
