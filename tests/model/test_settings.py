import json

import numpy as np
import pytest
import wfdb
from hypothesis import given, settings
from hypothesis import strategies as st

import tachoscope
from support.files import beats_of, breathing_rr_ms, snapshot_of, write_rr
from tachoscope.errors import TachoscopeError
from tachoscope.hrv.catalogue import INDICES
from tachoscope.model.analysis import analyse
from tachoscope.model.presets import PRESETS
from tachoscope.model.settings import PARAMETERS, Settings
from tachoscope.report.record import result_record
from tachoscope.simulate.ecg import synthesise_ecg

EVERYTHING = {"time_varying": True, "details": True, "surrogate_count": 20}
RR_MS = breathing_rr_ms(1150) + 30 * np.sin(np.arange(1150) / 3) + np.random.default_rng(5).normal(0, 0.2, 1150)
LABELS = "N" * 100 + "V" + "N" * 300 + "VVV"

# A value other than the default for each setting, and what else must be set for it to matter.
OTHER_VALUES = {
    "correction": "linear",
    "longest_replaced_run": (3, {"correction": "linear"}),
    "shortest_nn_ms": 800,
    "longest_nn_ms": 900,
    "warn_above_pct": 0.1,
    "symmetric_range_pct": (0.01, {"last_s": 100, "neutral_tolerance_ms": 30}),
    "detrend_lambda": (50, {"detrend": True}),
    "last_s": 200,
    "neutral_tolerance_ms": 5,
    "surrogate_seed": 1,
    "surrogate_count": 30,
    "surrogate_most_intervals": 100,
    "vlf_low_hz": 0.01,
    "hf_needs_s": 1200,
    "lf_needs_s": 1200,
    "vlf_needs_s": 1200,
    "spectrum": "lomb",
    "trend_step": ("5min", {"trends": True}),
    "longest_hole_s": 1,
    "ar_order": (8, {"spectrum": "ar"}),
    "spline_degree": 7,
    "anchor_limit_pct": 2,
    "d2_windowed_above": 200,
    "d2_window_s": (150, {"d2_windowed_above": 200}),
}
ONLY_DRAWN_OR_DETECTED = {
    "preset",
    "suspect_below_pct",
    "breath_s",
    "heart_speed",
    "sliding_length",
    "fourier_window_s",
    "time_varying",
    "details",
}


def results(**changes):
    state = snapshot_of(RR_MS, LABELS, **Settings().changed(EVERYTHING | changes).as_dict())
    return {key: part for key, part in result_record("", analyse(state)).items() if key != "settings"}


@pytest.fixture(scope="module")
def standard():
    return results()


@pytest.mark.parametrize("key", sorted(set(PARAMETERS) - ONLY_DRAWN_OR_DETECTED))
def test_every_setting_reaches_its_method(standard, key):
    default = PARAMETERS[key].default
    other = OTHER_VALUES.get(key) or (True if default is False else type(default)(default * 0.85))
    value, context = other if isinstance(other, tuple) else (other, {})
    assert results(**context, **{key: value}) != (results(**context) if context else standard)


def test_a_result_holds_every_index_of_the_catalogue(standard):
    assert list(standard["indices"]) == list(INDICES)
    assert len(standard["time_varying"]["time_s"]) == standard["indices"]["nn_count"]
    assert standard["details"]["by_length"]["intervals"] == [300, 600, 1000]


def allowed(parameter):
    if parameter.choices or isinstance(parameter.default, bool):
        return st.sampled_from(list(parameter.choices or (True, False)))
    return st.sampled_from([parameter.default, *parameter.limits])


@settings(max_examples=40)
@given(st.data(), st.sampled_from([3, 40, 330]))
def test_any_allowed_settings_give_plain_json(data, count):
    chosen = Settings().changed(EVERYTHING)
    for key in data.draw(st.lists(st.sampled_from(sorted(set(PARAMETERS) - {"surrogate_count"})), max_size=14)):
        try:
            chosen = chosen.with_values({key: data.draw(allowed(PARAMETERS[key]))})
        except TachoscopeError:
            continue
    record = result_record("", analyse(snapshot_of(RR_MS[:count], "NNNV", **chosen.as_dict())))
    assert json.loads(json.dumps(record, allow_nan=False)) == record
    assert all(record["unavailable"][key] for key, value in record["indices"].items() if value is None)


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_starts_afresh_and_later_changes_win(preset):
    chosen = Settings(entropy_dimension=4).changed({"preset": preset, "warn_above_pct": 9})
    assert chosen.differences_from(Settings()).keys() <= {"preset", "warn_above_pct", *PRESETS[preset].settings}
    assert chosen.as_dict().items() >= {"preset": preset, "warn_above_pct": 9, **PRESETS[preset].settings}.items()


def test_the_bolea_preset_takes_the_last_five_minutes(tmp_path):
    result = tachoscope.analyze(write_rr(tmp_path / "rr.txt", [1000] * 420), preset="bolea")
    assert (result["span"], result["indices"]["nn_count"]) == ({"from_s": 120, "to_s": 420}, 300)


@pytest.mark.parametrize("bpm", [260, 450, 780])
def test_the_rodent_preset_reads_a_fast_heart(tmp_path, bpm):
    """A human ECG played faster, so that its waves are as narrow as a small animal's."""
    speed = bpm / 80
    rr_ms = 750 + 10 * np.sin(np.arange(300) * 1.3)
    beats = beats_of([400, *rr_ms])[1:]
    [lead, _] = synthesise_ecg(beats, beats.times_s[-1] + 0.5, 2000 / speed, noise_mv=0.01, seed=0)
    wfdb.wrsamp("rat", 2000, ["mV"], ["ECG"], lead.samples[:, None].astype(float), fmt=["16"], write_dir=str(tmp_path))
    for path in (tmp_path / "rat.hea", write_rr(tmp_path / "rat.txt", rr_ms / speed)):
        indices = tachoscope.analyze(path, preset="rodent")["indices"]
        assert (indices["nn_count"], indices["mean_hr_bpm"]) == (
            pytest.approx(300, abs=2),
            pytest.approx(bpm, rel=0.002),
        )
        assert indices["rmssd_ms"] == pytest.approx(np.sqrt(np.mean(np.diff(rr_ms / speed) ** 2)), rel=0.1)
    unaware = tachoscope.analyze(tmp_path / "rat.hea")
    assert unaware["indices"]["mean_hr_bpm"] is None
    assert f"about {bpm} bpm" in unaware["warnings"][0]
    assert "Rodent preset" in unaware["warnings"][0]
