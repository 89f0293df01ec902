import numpy as np
import pytest

from tachoscope.hrv.dfa import DfaParameters, dfa
from tachoscope.hrv.series import Series


def fluctuation_by_loop(values, size):
    profile = np.cumsum(values - values.mean())
    steps = np.arange(size)
    residuals = []
    for start in range(0, len(values) - size + 1, size):
        box = profile[start : start + size]
        residuals.extend(box - np.polyval(np.polyfit(steps, box, 1), steps))
    return np.sqrt(np.mean(np.square(residuals)))


def test_fluctuations_and_exponents_equal_a_plain_loop_over_the_joined_series():
    series = Series.unbroken(np.random.default_rng(0).normal(800, 40, 310))[np.r_[0:100, 107:310]]
    result = dfa(series, DfaParameters((3, 11), (16, 40)))
    expected = {size: fluctuation_by_loop(series.rr_ms, size) for size in range(3, 41)}
    assert dict(zip(result.box_sizes, result.fluctuations_ms, strict=True)) == pytest.approx(expected)
    for alpha, line, sizes in (
        (result.dfa_alpha1, result.short_line, range(3, 12)),
        (result.dfa_alpha2, result.long_line, range(16, 41)),
    ):
        fit = np.polyfit(np.log(sizes), np.log([expected[size] for size in sizes]), 1)
        ends = [sizes[0], sizes[-1]]
        assert alpha == pytest.approx(fit[0])
        assert line == pytest.approx(np.array([ends, np.exp(np.polyval(fit, np.log(ends)))]))


def test_white_noise_gives_a_half_and_brownian_noise_one_and_a_half():
    noise = np.random.default_rng(1).normal(0, 1, 30_000)
    white = dfa(Series.unbroken(800 + 40 * noise), DfaParameters())
    brownian = dfa(Series.unbroken(1500 + np.cumsum(noise)), DfaParameters())
    assert white.dfa_alpha2 == pytest.approx(0.5, abs=0.04)
    assert brownian.dfa_alpha2 == pytest.approx(1.5, abs=0.04)
    # In small boxes white noise has F² = (n² − 4) / 15n, which is steeper than a half.
    sizes = np.arange(4, 13)
    small_box_slope = np.polyfit(np.log(sizes), np.log((sizes**2 - 4) / (15 * sizes)) / 2, 1)[0]
    assert white.dfa_alpha1 == pytest.approx(small_box_slope, abs=0.02)


def test_the_long_exponent_needs_256_intervals():
    series = Series.unbroken(np.random.default_rng(2).normal(800, 40, 256))
    assert isinstance(dfa(series, DfaParameters()).dfa_alpha2, float)
    shorter = dfa(series[:255], DfaParameters())
    assert isinstance(shorter.dfa_alpha1, float)
    assert "256" in shorter.dfa_alpha2.reason
    assert shorter.long_line is None
