from dataclasses import fields, replace

import numpy as np
import pytest

from tachoscope.hrv.catalogue import INDICES, values_in
from tachoscope.model import methods
from tachoscope.model.analysis import analyse
from tachoscope.model.snapshot import Snapshot
from tachoscope.progress import ignore_progress
from tachoscope.recording import Label
from tachoscope.simulate.simulator import DIALS, Dials, simulate


def quickly(seed=0, duration_s=300.0, **dials):
    return simulate(Dials(**dials), seed, duration_s, ecg_s=2)


def estimates(recording):
    analysis = analyse(Snapshot(recording, recording.beats))
    return analysis.values | values_in(
        *(method(analysis, ignore_progress) for method in (methods.run_spectrum, methods.run_heart_timing))
    )


@pytest.mark.parametrize(("bpm", "breaths"), [(70, 15), (50, 12), (120, 20)])
def test_the_truth_agrees_with_the_linear_theory_of_the_model(bpm, breaths):
    truth = quickly(heart_rate_bpm=bpm, breaths_per_min=breaths, lf_pct=2, hf_pct=4).truth
    rr_ms, cycles_a_beat = 60_000 / bpm, breaths / bpm

    def power_ms2(amplitude, per_beat):  # an interval averages m(t) over its own length
        return (rr_ms * amplitude * np.sinc(per_beat)) ** 2 / 2

    lf_ms2, hf_ms2 = power_ms2(0.02, 0.095 * 60 / bpm), power_ms2(0.04, cycles_a_beat)
    rmssd_ms = 2 * np.sqrt(hf_ms2 * np.sin(np.pi * cycles_a_beat) ** 2 + lf_ms2 * np.sin(np.pi * 5.7 / bpm) ** 2)
    expected = {"ipfm_plf": 0.02**2 / 2, "ipfm_phf": 0.04**2 / 2, "lf_ms2": lf_ms2, "hf_ms2": hf_ms2}
    expected |= {"lf_hf": lf_ms2 / hf_ms2, "rmssd_ms": rmssd_ms, "porta_pct": 50, "guzik_pct": 50}
    assert truth == pytest.approx(expected | {"mean_hr_bpm": bpm, "hf_peak_hz": breaths / 60}, rel=0.04)
    assert set(truth) <= set(INDICES)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("dials", [{}, {"asymmetry": 0.8, "breaths_per_min": 11}, {"ectopic_pct": 2, "hf_pct": 6}])
def test_estimates_from_a_long_recording_come_near_the_truth(dials, seed):
    simulation = quickly(seed, 1500, **dials)
    found = estimates(simulation.recording)
    for key, true in simulation.truth.items():
        tolerance = {"mean_hr_bpm": 0.005, "lf_hf": 0.2, "lf_ms2": 0.15, "hf_ms2": 0.15, "ipfm_plf": 0.15}.get(key, 0.1)
        assert found[key] == pytest.approx(true, rel=tolerance), key


def test_slow_breathing_counts_as_lf_and_its_harmonics_as_hf():
    sine, sawtooth = (quickly(lf_pct=0, hf_pct=4, breaths_per_min=6, asymmetry=skew).truth for skew in (0, 1))
    power = 0.04**2 / 2
    assert (sine["ipfm_plf"], sine["ipfm_phf"]) == pytest.approx((power, 0), abs=power / 50)
    assert "hf_peak_hz" not in sine
    fundamental = power / (1 + 1 / 4 + 1 / 9)
    assert (sawtooth["ipfm_plf"], sawtooth["ipfm_phf"]) == pytest.approx((fundamental, power - fundamental), rel=0.04)
    assert sawtooth["hf_peak_hz"] == pytest.approx(0.2)


def test_asymmetry_moves_both_indices_to_the_side_of_its_sign():
    for sign in (-1, 1):
        truth = quickly(asymmetry=0.8 * sign).truth
        assert sign * (truth["porta_pct"] - 50) > 3
        assert sign * (truth["guzik_pct"] - 50) > 3


def test_a_heart_without_modulation_has_no_ratios():
    truth = quickly(lf_pct=0, hf_pct=0).truth
    assert truth["rmssd_ms"] == pytest.approx(0, abs=1e-4)
    assert not {"lf_hf", "porta_pct", "guzik_pct", "hf_peak_hz"} & set(truth)


def test_ectopic_beats_come_at_their_rate_never_in_pairs_and_leave_the_truth_alone():
    few, many = (quickly(duration_s=1500, ectopic_pct=pct) for pct in (5, 20))
    rare, frequent = (np.flatnonzero(each.recording.beats.labels != Label.N) for each in (few, many))
    assert 100 * len(frequent) / len(many.recording.beats) == pytest.approx(20, abs=2)
    assert np.diff(frequent).min() > 1
    assert set() < set(rare) < set(frequent)
    assert few.truth == many.truth


@pytest.mark.parametrize("key", ["heart_rate_bpm", "lf_pct", "hf_pct", "breaths_per_min", "asymmetry"])
def test_one_step_of_a_dial_moves_the_indices_a_little(key):
    before, after = (
        estimates(quickly(**{key: getattr(Dials(), key) + steps * DIALS[key].step}).recording) for steps in (0, 1)
    )
    assert after["rmssd_ms"] != before["rmssd_ms"]
    for index in ("rmssd_ms", "lf_ms2", "hf_ms2"):
        assert after[index] == pytest.approx(before[index], rel=0.1)


@pytest.mark.parametrize("end", ["low", "high"])
def test_the_ends_of_all_dials_give_a_sound_recording(end):
    assert list(DIALS) == [field.name for field in fields(Dials)]
    simulation = quickly(**{key: getattr(dial, end) for key, dial in DIALS.items()})
    assert np.diff(simulation.recording.beats.times_s).min() > 0.15
    assert np.isfinite(list(simulation.truth.values())).all()


@pytest.mark.parametrize("bpm", [0, 500, np.nan])
def test_a_dial_beyond_its_range_is_refused(bpm):
    with pytest.raises(ValueError, match="heart_rate_bpm"):
        quickly(heart_rate_bpm=bpm)


def test_a_short_ecg_is_the_start_of_the_whole_and_noise_has_its_size():
    dials = Dials(noise_mv=0, ectopic_pct=10)
    whole, short = (simulate(dials, 1, 60, ecg_s).recording for ecg_s in (None, 8))
    assert (whole.lead().duration_s, short.lead().duration_s, short.duration_s) == (60, 8, 60)
    assert short.beats == whole.beats
    assert np.array_equal(short.lead().samples, whole.lead().samples[: len(short.lead().samples)])
    noisy = simulate(replace(dials, noise_mv=0.1), 1, 60).recording
    assert np.std(noisy.lead().samples - whole.lead().samples) == pytest.approx(0.1, rel=0.03)
