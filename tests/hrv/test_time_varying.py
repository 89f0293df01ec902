from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from support.known_spectra import RODENT_BANDS, sine_series, with_ectopic_holes, without
from tachoscope.hrv.autoregression import predictors
from tachoscope.hrv.detrending import trend_below_ms
from tachoscope.hrv.lattice import fit_lattice
from tachoscope.hrv.series import Series
from tachoscope.hrv.time_varying import TimeVaryingParameters, time_varying
from tachoscope.progress import ignore_progress
from tachoscope.recording import Span

DEFAULTS = TimeVaryingParameters()
SWAPPING = ((lambda time_s: 20 if time_s < 180 else 40, 0.1), (lambda time_s: 40 if time_s < 180 else 20, 0.25))
CELL_HZ = 0.01
FREQUENCIES_HZ = np.arange(CELL_HZ / 2, 0.8, CELL_HZ)
both_views = pytest.mark.parametrize("view", ["ar_spectra", "fourier_spectra"])


@pytest.fixture(scope="module")
def swap():
    return time_varying(sine_series(400, SWAPPING, noise_ms=2), DEFAULTS)


def during(result, key, start_s, end_s):
    return getattr(result, key)[(result.time_s >= start_s) & (result.time_s <= end_s)]


def test_two_sines_that_swap_power(swap):
    for key, before, after in [("lf_ms2", 200, 800), ("hf_ms2", 800, 200), ("total_ms2", 1000, 1000)]:
        assert np.median(during(swap, key, 60, 175)) == pytest.approx(before, rel=0.07)
        assert np.median(during(swap, key, 300, 390)) == pytest.approx(after, rel=0.07)
    assert np.median(during(swap, "lf_hf", 300, 390)) == pytest.approx(4, rel=0.1)
    assert during(swap, "mean_rr_ms", 20, 380) == pytest.approx(800, abs=8)
    # Differences of a sine of amplitude A, taken every T seconds, are a sine of amplitude 2 A sin(π f T).
    rmssd_ms = np.sqrt(2 * (20 * np.sin(np.pi * 0.08)) ** 2 + 2 * (40 * np.sin(np.pi * 0.2)) ** 2)
    assert np.median(during(swap, "rmssd_ms", 60, 175)) == pytest.approx(rmssd_ms, rel=0.04)


def test_the_warm_start_makes_the_first_beats_usable(swap):
    assert during(swap, "hf_ms2", 0, 60) == pytest.approx(800, rel=0.2)
    assert during(swap, "lf_ms2", 10, 60) == pytest.approx(200, rel=0.25)
    # At its very end the trend follows part of an LF wave.
    assert during(swap, "lf_ms2", 0, 10) == pytest.approx(200, rel=0.4)


@pytest.mark.parametrize(("forgetting", "lag_beats"), [(0.96, 25), (0.98, 50)])
def test_a_step_is_followed_with_the_stated_lag(forgetting, lag_beats):
    series = sine_series(400, ((lambda time_s: 40 * (time_s > 200), 0.25),), noise_ms=1)
    result = time_varying(series, replace(DEFAULTS, forgetting=forgetting))
    assert (result.lag_beats, result.lag_s) == pytest.approx((lag_beats, 0.8 * lag_beats), rel=0.01)
    reached_s = result.time_s[np.argmax(result.total_ms2 > 800 * (1 - 1 / np.e))]
    assert reached_s - 200 == pytest.approx(0.8 * lag_beats, abs=3)


@pytest.mark.parametrize(("order", "forgetting"), [(8, 0.96), (20, 0.8), (20, 0.999)])
def test_a_rodent(order, forgetting):
    series = sine_series(60, ((4, 0.8), (2, 2.5)), mean_ms=100, noise_ms=0.1)
    result = time_varying(series, TimeVaryingParameters(RODENT_BANDS, order, forgetting, detrend_cutoff_hz=0.15))
    assert (np.median(result.lf_ms2), np.median(result.hf_ms2)) == pytest.approx((8, 2), rel=0.15)


@pytest.mark.parametrize(("frequency_hz", "kept_share"), [(0.005, 0), (0.035, 0.5), (0.2, 1)])
def test_detrending_halves_the_power_at_its_cut_off(frequency_hz, kept_share):
    series = sine_series(1200, ((10, frequency_hz),))
    left_ms = series.rr_ms - trend_below_ms(series, 0.035)
    assert np.mean(left_ms[100:-100] ** 2) / 50 == pytest.approx(kept_share, abs=0.02)


def test_the_lattice_gives_the_weighted_least_squares_partial_correlation():
    values = np.random.default_rng(5).normal(size=600)
    fit = fit_lattice(values, np.arange(600), 4, 0.95, ignore_progress)
    rows = np.lib.stride_tricks.sliding_window_view(values, 5) * np.sqrt(0.95 ** np.arange(596))[::-1, None]
    between, ends = rows[:, 1:4], rows[:, [0, 4]]
    backward, forward = (ends - between @ np.linalg.lstsq(between, ends)[0]).T
    expected = forward @ backward / np.sqrt((forward @ forward) * (backward @ backward))
    assert fit.reflections[-1, 3] == pytest.approx(expected, abs=1e-6)


def test_no_lag_product_crosses_a_hole():
    values = signal.lfilter([1], [1, -1.2, 0.8], np.random.default_rng(6).normal(size=8000))
    positions = np.flatnonzero(np.arange(8000) % 8 < 6)
    fit = fit_lattice(values[positions], positions, 2, 0.999, ignore_progress)
    assert predictors(fit.reflections[-1:])[0] == pytest.approx([1.2, -0.8], abs=0.05)


def test_ectopic_holes_leave_the_powers_alone():
    result = time_varying(with_ectopic_holes(sine_series(600), 0.03), DEFAULTS)
    assert result.joined.all()
    assert (np.median(result.lf_ms2), np.median(result.hf_ms2)) == pytest.approx((800, 200), rel=0.07)


@both_views
def test_the_cells_of_a_spectrum_add_up_to_the_band_powers(swap, view):
    spectra = getattr(swap, view)(np.array([120.0, 350.0]), FREQUENCIES_HZ)
    assert spectra[:, 4:15].sum(axis=1) * CELL_HZ == pytest.approx([200, 800], rel=0.15)
    assert spectra[:, 15:40].sum(axis=1) * CELL_HZ == pytest.approx([800, 200], rel=0.15)
    assert FREQUENCIES_HZ[np.nanargmax(spectra, axis=1)] == pytest.approx([0.25, 0.1], abs=CELL_HZ)
    # Half the heart rate is 0.625 Hz.
    assert np.isfinite(spectra[:, FREQUENCIES_HZ < 0.61]).all()
    assert np.isnan(spectra[:, FREQUENCIES_HZ > 0.64]).all()


@both_views
def test_long_holes_and_the_outside_stay_blank(view):
    result = time_varying(without(sine_series(300), (100, 130), (140, 170)), DEFAULTS)
    assert result.time_s[:-1][~result.joined] == pytest.approx([100, 140], abs=0.9)
    assert np.isnan(during(result, "hf_ms2", 130, 140)).all()
    assert during(result, "mean_rr_ms", 130, 140) == pytest.approx(800, abs=10)
    assert np.isfinite(during(result, "hf_ms2", 170, 300)).all()
    spectra = getattr(result, view)(np.array([-1.0, 50, 115, 135, 200, 305]), FREQUENCIES_HZ)
    assert np.isnan(spectra).all(axis=1).tolist() == [True, False, True, True, False, True]
    assert np.isnan(getattr(result, view)(np.array([115.0]), FREQUENCIES_HZ)).all()


def test_even_a_short_gap_breaks_the_curves():
    result = time_varying(without(sine_series(200), (100, 102)), DEFAULTS, gaps=[Span(100.5, 101)])
    assert result.time_s[:-1][~result.joined] == pytest.approx([100], abs=0.9)


def test_a_constant_series_has_no_power_and_no_ratio():
    result = time_varying(Series.unbroken(np.diff(np.arange(200) * 0.8) * 1000), DEFAULTS)
    assert not result.total_ms2.any()
    assert not result.rmssd_ms.any()
    assert np.isnan(result.lf_hf).all()


def test_short_and_shredded_series_give_the_reason():
    assert "24 normal intervals" in time_varying(sine_series(10), DEFAULTS).reason
    assert "linear correction" in time_varying(sine_series(300)[::3], DEFAULTS).reason
