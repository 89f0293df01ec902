"""Each scenario against the direction that its paper or the textbook reports."""

from functools import cache

import numpy as np
import pytest

from tachoscope.formats.writers.recording import rr_text
from tachoscope.hrv.catalogue import values_in
from tachoscope.model import methods
from tachoscope.model.analysis import analyse
from tachoscope.model.opening import open_review
from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.progress import ignore_progress
from tachoscope.recording import Label, Span
from tachoscope.simulate.scenarios import SCENARIOS, scenario_recording
from tachoscope.study.bedside import bedside_ratio
from tachoscope.study.protocols import load_protocol
from tachoscope.study.response import response_of

SEEDS = range(3)
each_subject = pytest.mark.parametrize("seed", SEEDS)


@cache
def staged(key, seed):
    recording, scenario = scenario_recording(key, seed, with_ecg=False), SCENARIOS[key]
    stages, misfits = load_protocol(scenario.protocol).placed(scenario.onset_s, recording.extent)
    assert not misfits
    return Snapshot(recording, recording.beats, stages=stages)


def indices(state, span, *run, **settings):
    span = Span(span.start_s, span.end_s)
    analysis = analyse(Snapshot(state.recording, state.beats, span=span, settings=Settings().changed(settings)))
    return analysis.values | values_in(*(method(analysis, ignore_progress) for method in run))


def before_and_during(key, seed, *run, **settings):
    state = staged(key, seed)
    return [indices(state, stage, *run, **settings) for stage in state.stages[:2]]


def rose(before, during, *keys):
    return {key for key in keys if during[key] > before[key]}


def rr_between_s(state, start_s, end_s):
    return np.diff(state.beats[state.beats.inside(Span(start_s, end_s))].times_s)


@each_subject
def test_standing_withdraws_the_vagus_and_makes_the_rhythm_irreversible(seed):
    supine, upright = before_and_during("standing", seed, methods.run_spectrum, methods.run_entropy)
    assert rose(supine, upright, "mean_rr_ms", "rmssd_ms", "sampen", "lf_nu", "porta_pct") == {"lf_nu", "porta_pct"}


@each_subject
@pytest.mark.parametrize("key", ["standing", "active-standing"])
def test_standing_up_has_the_30_15_pattern_and_recovery_overshoots(key, seed):
    state = staged(key, seed)
    control, standing = state.stages[:2]
    rr_s = rr_between_s(state, standing.start_s, standing.end_s)[:40]
    assert 10 <= rr_s.argmin() + 1 <= 22
    assert bedside_ratio(state, standing) > 1.15
    early_recovery_s = rr_between_s(state, standing.end_s + 8, standing.end_s + 28)
    assert early_recovery_s.mean() > rr_between_s(state, control.start_s, control.end_s).mean()


@each_subject
def test_the_cold_face_stirs_the_vagus(seed):
    keys = {"mean_rr_ms", "rmssd_ms", "hf_ms2"}
    assert rose(*before_and_during("cold-face", seed, methods.run_spectrum, hf_needs_s=50), *keys) == keys


@each_subject
def test_both_together_are_nearer_to_the_cold_face_than_to_standing(seed):
    standing, cold, both = (
        response_of(staged(key, seed), ignore_progress).at_moments
        for key in ("active-standing", "cold-face", "standing-cold-face")
    )
    for key in ("mean_rr_ms", "rmssd_ms"):
        late = [np.mean(response[key][1:3]) for response in (standing, cold, both)]  # the course and the end
        assert abs(late[2] - late[1]) < abs(late[2] - late[0]), key


@each_subject
def test_atropine_raises_the_rate_and_lowers_power_and_complexity(seed):
    run = (methods.run_heart_timing, methods.run_entropy, methods.run_dimension)
    control, drug = before_and_during("atropine", seed, *run, preset="bolea")
    assert rose(control, drug, "mean_hr_bpm", "ipfm_plf", "ipfm_phf", "sampen", "apen", "d2_max") == {"mean_hr_bpm"}
    assert drug["dist_sym"] < control["dist_sym"]


@each_subject
def test_propranolol_slows_the_heart_and_spares_the_breathing_wave(seed):
    control, drug = before_and_during("propranolol", seed, methods.run_heart_timing)
    assert drug["mean_rr_ms"] > 1.1 * control["mean_rr_ms"]
    assert drug["ipfm_phf"] > 0.7 * control["ipfm_phf"]


@each_subject
def test_double_blockade_leaves_almost_no_power(seed):
    control, drug = before_and_during("double-blockade", seed, methods.run_heart_timing)
    assert drug["ipfm_plf"] < control["ipfm_plf"] / 20
    assert drug["ipfm_phf"] < control["ipfm_phf"] / 20


@each_subject
def test_scopolamine_slows_the_heart_and_adds_asymmetry(seed):
    assert rose(*before_and_during("scopolamine", seed), "mean_rr_ms", "dist_sym") == {"mean_rr_ms", "dist_sym"}


@each_subject
def test_handgrip_raises_the_rate_and_lowers_hf(seed):
    assert rose(*before_and_during("handgrip", seed, methods.run_spectrum), "mean_hr_bpm", "hf_ms2") == {"mean_hr_bpm"}


@each_subject
def test_a_valsalva_has_four_phases_and_a_healthy_ratio(seed):
    state = staged("valsalva", seed)
    strain = state.stages[1]
    first, second, third, fourth = (
        rr_between_s(state, strain.start_s + from_s, strain.start_s + to_s).mean()
        for from_s, to_s in ((0, 4), (6, 13), (15, 19), (24, 32))
    )
    assert third < second < first < fourth
    assert bedside_ratio(state, strain) > 1.4


@each_subject
def test_deep_breathing_has_a_healthy_ratio_and_its_peak_at_six_a_minute(seed):
    state = staged("deep-breathing", seed)
    assert bedside_ratio(state, state.stages[1]) > 1.2
    peak_hz = indices(state, state.stages[1], methods.run_spectrum, lf_needs_s=50)["lf_peak_hz"]
    assert peak_hz == pytest.approx(0.1, abs=0.01)


@each_subject
def test_ectopic_beats_inflate_rmssd_unless_they_are_corrected(seed):
    rest, ectopic = (scenario_recording(key, seed, with_ecg=False) for key in ("rest", "ectopic-beats"))
    clean, corrected, raw = (
        indices(Snapshot(each, each.beats), each.extent, correction=correction)["rmssd_ms"]
        for each, correction in ((rest, "none"), (ectopic, "exclude"), (ectopic, "none"))
    )
    assert corrected == pytest.approx(clean, rel=0.2)
    assert raw > 1.5 * clean


@each_subject
@pytest.mark.parametrize("key", [key for key in SCENARIOS if key != "ectopic-beats"])
def test_the_automatic_step_takes_no_manoeuvre_for_ectopic_beats(key, seed, tmp_path):
    path = tmp_path / "rr.txt"
    path.write_bytes(rr_text(scenario_recording(key, seed, with_ecg=False).beats, []))
    state = open_review(path).state
    assert set(state.beats.labels) == {Label.N}
    assert not state.excluded


@pytest.mark.parametrize("key", SCENARIOS)
def test_a_scenario_is_seeded_and_marked_as_simulated(key):
    recording, scenario = scenario_recording(key, 1, with_ecg=False), SCENARIOS[key]
    assert recording.simulated
    assert recording.beats_are_labelled
    assert recording.name.startswith("Simulated: ")
    assert [marker.time_s for marker in recording.markers[:1]] == [scenario.onset_s] * bool(scenario.protocol)
    assert recording.beats == scenario_recording(key, 1, with_ecg=False).beats
    assert recording.beats != scenario_recording(key, 2, with_ecg=False).beats
    assert recording.beats != scenario_recording(key, 1, with_ecg=False, visit=1).beats


def test_subjects_differ_more_than_one_subjects_controls_do():
    keys = ("atropine", "propranolol", "handgrip")
    rr_s = np.array([[rr_between_s(staged(key, seed), 0, 300).mean() for key in keys] for seed in range(4)])
    assert np.ptp(rr_s, axis=1).max() < np.ptp(rr_s.mean(axis=1)) / 4


def test_the_ecg_does_not_change_the_beats():
    assert scenario_recording("valsalva").beats == scenario_recording("valsalva", with_ecg=False).beats
