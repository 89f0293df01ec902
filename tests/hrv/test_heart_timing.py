import numpy as np
import pytest

from support.known_spectra import RODENT_BANDS
from tachoscope.hrv.heart_timing import HeartTimingParameters, heart_timing
from tachoscope.hrv.intervals import IntervalRules, classify_intervals
from tachoscope.hrv.spectrum import SpectrumParameters
from tachoscope.hrv.value import Unavailable
from tachoscope.recording import Label, Span
from tachoscope.simulate.ipfm import ipfm_beats

POWERS = (0.05**2 / 2, 0.03**2 / 2)


def modulation(times_s):
    return 0.05 * np.sin(2 * np.pi * 0.1 * times_s) + 0.03 * np.sin(2 * np.pi * 0.25 * times_s)


def analyse(beats, gaps=(), excluded=(), correction="exclude", **parameters):
    intervals = classify_intervals(beats, gaps, excluded, IntervalRules(correction, shortest_ms=50))
    return heart_timing(intervals, HeartTimingParameters(**parameters))


@pytest.mark.parametrize("degree", [5, 6, 13])
def test_the_modulation_of_a_simulation_is_recovered(degree):
    result = analyse(ipfm_beats(modulation, 0.85, 300), spline_degree=degree)
    assert (result.ipfm_plf, result.ipfm_phf) == pytest.approx(POWERS, rel=0.01)
    assert (result.ipfm_plfn_pct, result.ipfm_phfn_pct) == pytest.approx((2500 / 34, 900 / 34), rel=0.01)
    assert result.ipfm_lf_hf == pytest.approx(25 / 9, rel=0.01)
    (stretch,) = result.modulation
    errors = np.abs(stretch.values - modulation(stretch.times_s))
    assert errors[240:-240].max() < 0.001
    assert errors.max() < 0.04


def test_a_long_recording_shows_no_seams():
    (stretch,) = analyse(ipfm_beats(modulation, 0.6, 5400), spectrum=SpectrumParameters(rate_hz=16)).modulation
    assert np.abs(stretch.values - modulation(stretch.times_s))[2000:-2000].max() < 0.0005


def test_the_modulation_is_relative_to_a_drifting_mean_rate():
    def drifting(times_s):
        return (1 + 0.3 * times_s / 300) * (1 + modulation(times_s)) - 1

    result = analyse(ipfm_beats(drifting, 0.85, 300))
    assert (result.ipfm_plf, result.ipfm_phf) == pytest.approx(POWERS, rel=0.02)


def test_a_rodent():
    beats = ipfm_beats(lambda times_s: modulation(8 * times_s), 0.11, 60)
    result = analyse(beats, spectrum=SpectrumParameters(bands=RODENT_BANDS, rate_hz=20), mean_rate_cutoff_hz=0.1)
    assert (result.ipfm_plf, result.ipfm_phf) == pytest.approx(POWERS, rel=0.02)


@pytest.mark.parametrize("label", [Label.S, Label.V])
@pytest.mark.parametrize("mean_rr_s", [0.6, 1.0])
@pytest.mark.parametrize("seed", range(3))
def test_two_percent_of_ectopic_beats_change_the_powers_by_under_ten(label, mean_rr_s, seed):
    count = round(300 / mean_rr_s)
    ectopics = dict.fromkeys(np.random.default_rng(seed).choice(count, count // 50, replace=False).tolist(), label)
    result = analyse(ipfm_beats(modulation, mean_rr_s, 300, ectopics))
    assert (result.ipfm_plf, result.ipfm_phf) == pytest.approx(POWERS, rel=0.1)


@pytest.mark.parametrize("correction", ["exclude", "linear"])
def test_an_ectopic_hole_is_bridged_and_reported(correction):
    beats = ipfm_beats(modulation, 0.85, 300, {100: Label.S})
    result = analyse(beats, correction=correction)
    assert result.bridged_times_s == pytest.approx([beats.times_s[[99, 101]].mean()])
    (stretch,) = result.modulation
    assert np.abs(stretch.values - modulation(stretch.times_s))[240:-240].max() < 0.01


def test_a_spline_of_high_degree_does_not_swing_in_a_hole():
    result = analyse(ipfm_beats(modulation, 0.5, 200), excluded=[Span(100, 103.6)], spline_degree=13)
    (stretch,) = result.modulation
    assert np.abs(stretch.values).max() < 0.1


def test_gaps_and_long_holes_break_the_series():
    result = analyse(ipfm_beats(modulation, 0.85, 450), gaps=[Span(150, 150.5)], excluded=[Span(300, 310)])
    assert [stretch.start_s for stretch in result.modulation] == pytest.approx([0.4, 151, 310.4], abs=0.6)
    assert len(result.bridged_times_s) == 0
    assert (result.ipfm_plf, result.ipfm_phf) == pytest.approx(POWERS, rel=0.03)


def test_a_short_series_gives_hf_alone():
    result = analyse(ipfm_beats(modulation, 0.85, 80))
    assert result.ipfm_phf == pytest.approx(POWERS[1], rel=0.03)
    assert "120 s" in result.ipfm_plf.reason
    assert result.ipfm_lf_hf == result.ipfm_plf


def test_a_constant_rhythm_has_no_ratio():
    result = analyse(ipfm_beats(np.zeros_like, 0.85, 200))
    assert (result.ipfm_plf, result.ipfm_phf) == (0, 0)
    assert isinstance(result.ipfm_lf_hf, Unavailable)
