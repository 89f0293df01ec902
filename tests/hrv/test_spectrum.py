import numpy as np
import pytest
from scipy import signal

from support.known_spectra import RODENT_BANDS, sine_series, with_ectopic_holes, without
from tachoscope.hrv.autoregression import burg_reflections, predictors, share_below
from tachoscope.hrv.lomb import lomb_periodogram
from tachoscope.hrv.periodogram import welch_power_below
from tachoscope.hrv.resampling import EvenStretch, bridged_stretch
from tachoscope.hrv.series import Series
from tachoscope.hrv.spectrum import SpectrumParameters, spectrum
from tachoscope.hrv.value import Unavailable
from tachoscope.progress import ignore_progress

every_method = pytest.mark.parametrize("method", ["welch", "lomb", "ar"])


@every_method
@pytest.mark.parametrize("mean_ms", [500, 800])
def test_a_sine_has_half_its_squared_amplitude_at_its_own_frequency(method, mean_ms):
    result = spectrum(sine_series(300, mean_ms=mean_ms), SpectrumParameters(method))
    assert (result.lf_ms2, result.hf_ms2, result.total_ms2) == pytest.approx((800, 200, 1000), rel=0.03)
    assert (result.lf_nu, result.hf_nu, result.lf_hf) == pytest.approx((80, 20, 4), rel=0.04)
    assert (result.lf_peak_hz, result.hf_peak_hz) == pytest.approx((0.1, 0.25), abs=0.002)
    assert np.trapezoid(result.density.power, result.density.frequencies_hz) == pytest.approx(1000, rel=0.03)


@every_method
def test_sine_powers_survive_short_and_long_holes(method):
    series = without(with_ectopic_holes(sine_series(900), 0.02), (290, 310), (600, 640))
    result = spectrum(series, SpectrumParameters(method))
    assert (result.lf_ms2, result.hf_ms2) == pytest.approx((800, 200), rel=0.07)


@every_method
def test_rodent_bands(method):
    series = sine_series(60, ((4, 0.4), (2, 2.0)), mean_ms=100)
    result = spectrum(series, SpectrumParameters(method, RODENT_BANDS, rate_hz=20))
    assert (result.lf_ms2, result.hf_ms2) == pytest.approx((8, 2), rel=0.04)
    assert result.hf_peak_hz == pytest.approx(2.0, abs=0.01)


def test_a_band_beyond_half_the_resampling_rate_has_no_figure():
    result = spectrum(sine_series(60, mean_ms=100), SpectrumParameters(bands=RODENT_BANDS))
    assert "8 Hz" in result.hf_ms2.reason


def test_lomb_does_not_let_holes_move_lf_power_into_hf():
    # With a tenth of the intervals missing, a plain periodogram scatters about 0.1 · 800 · 0.4 = 32 ms² into HF.
    result = spectrum(with_ectopic_holes(sine_series(900, ((40, 0.1),)), 0.05), SpectrumParameters("lomb"))
    assert result.lf_ms2 == pytest.approx(800, rel=0.03)
    assert result.hf_ms2 < 32 / 2


def test_lomb_periodogram_agrees_with_scipy():
    random = np.random.default_rng(1)
    times_s, values = np.cumsum(random.uniform(0.5, 1.1, 2500)), random.normal(size=2500)
    expected = signal.lombscargle(times_s, values, 2 * np.pi * 0.003 * np.arange(1, 150))
    assert lomb_periodogram(times_s, values, 0.003, 150)[1:] == pytest.approx(expected, rel=1e-6)


def test_welch_agrees_with_scipy():
    values = np.random.default_rng(2).normal(size=3600)
    frequencies_hz, density = signal.welch(values, 4, "hann", 1200, 600, nfft=4800)
    below = welch_power_below(EvenStretch(0, 4, values), 300, 50, frequencies_hz[[48, 180, 480]], ignore_progress)
    expected = [np.trapezoid(density[band], frequencies_hz[band]) for band in (slice(48, 181), slice(180, 481))]
    assert np.diff(below) == pytest.approx(expected, rel=1e-9)


def test_burg_recovers_a_known_process():
    weights = [0.9, -0.6, 0.2]
    values = signal.lfilter([1], [1, *-np.array(weights)], np.random.default_rng(3).normal(size=20_000))
    assert predictors(burg_reflections(values[None], 5))[0] == pytest.approx([*weights, 0, 0], abs=0.03)


@pytest.mark.parametrize(
    "reflections",
    [[0, 0, 0, 0], [0.7, 0, 0], [0.8, -0.999], np.random.default_rng(4).uniform(-0.6, 0.6, 20), [0.1, -0.1] * 32],
)
def test_closed_form_power_equals_fine_numerical_integration(reflections):
    reflections = np.array([reflections], dtype=float)
    density = np.abs(np.fft.rfft([1, *-predictors(reflections)[0]], 2**19)) ** -2
    below = np.cumsum(density) - (density + density[0]) / 2
    cycles = np.array([0, 0.03, 0.1024, 0.2, 0.41, 0.5])
    expected = np.interp(cycles, np.fft.rfftfreq(2**19), below / below[-1])
    assert share_below(reflections, cycles)[0] == pytest.approx(expected, abs=1e-4)


@every_method
def test_the_tail_beyond_the_last_whole_window_counts(method):
    series = sine_series(440, ((lambda time_s: 40 * (time_s > 310), 0.25),))
    assert spectrum(series, SpectrumParameters(method)).hf_ms2 > 100


@every_method
@pytest.mark.parametrize(("duration_s", "given"), [(40, ""), (59.2, "hf"), (130, "hf lf"), (280, "hf lf vlf total")])
def test_each_band_needs_its_own_length(method, duration_s, given):
    result = spectrum(sine_series(duration_s), SpectrumParameters(method))
    for band in ("vlf", "lf", "hf", "total"):
        assert isinstance(getattr(result, f"{band}_ms2"), float) == (band in given.split())
    assert isinstance(result.density, Unavailable) == (not given)


def test_a_short_stretch_counts_for_hf_but_not_for_lf():
    sines = ((lambda time_s: 40 * (time_s < 205), 0.1), (lambda time_s: 20 if time_s < 205 else 40, 0.25))
    result = spectrum(without(sine_series(310, sines), (200, 210)), SpectrumParameters())
    assert (result.lf_ms2, result.hf_ms2) == pytest.approx((800, (2 * 200 + 800) / 3), rel=0.03)


def test_no_window_holds_a_long_hole_but_lomb_reaches_across():
    series = without(sine_series(300), *[(start_s, start_s + 8) for start_s in range(40, 300, 50)])
    assert "Lomb-Scargle" in spectrum(series, SpectrumParameters()).hf_ms2.reason
    result = spectrum(series, SpectrumParameters("lomb"))
    assert (result.lf_ms2, result.hf_ms2) == pytest.approx((800, 200), rel=0.07)


def test_a_stretch_that_is_mostly_holes_is_not_interpolated():
    trigeminy = sine_series(300)[::3]
    assert "50 %" in spectrum(trigeminy, SpectrumParameters()).hf_ms2.reason


def test_a_bridge_stays_within_the_intervals_around_it():
    rr_ms = np.full(40, 800.0)
    rr_ms[[17, 23]] = 900
    stretch = bridged_stretch(Series.unbroken(rr_ms)[np.r_[:18, 23:40]], 4)
    assert stretch.values[(stretch.times_s > 14.5) & (stretch.times_s < 19.4)].max() <= 900


@every_method
def test_a_constant_series_has_no_power_and_no_ratio(method):
    result = spectrum(Series.unbroken(np.diff(np.arange(400) * 0.8) * 1000), SpectrumParameters(method))
    assert (result.lf_ms2, result.hf_ms2, result.total_ms2) == (0, 0, 0)
    assert all(isinstance(value, Unavailable) for value in (result.lf_hf, result.lf_nu, result.hf_peak_hz))
