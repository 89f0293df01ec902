from dataclasses import replace

import numpy as np
import pytest

import tachoscope
from support.files import snapshot_of, write_rr
from support.studies import during_second_minute, sinus_rr_ms
from tachoscope.errors import TachoscopeError
from tachoscope.model import stage_edits
from tachoscope.model.stages import Stage
from tachoscope.recording import Span
from tachoscope.study import protocols
from tachoscope.study.bedside import bedside_ratio
from tachoscope.study.events import read_event_stages


def spans(stages):
    return [(stage.name, stage.start_s, stage.end_s) for stage in stages]


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("supine-standing", [(-1200, 0), (0, 900)]),
        ("active-standing", [(-60, 0), (0, 60), (60, 120)]),
        ("cold-face", [(-60, 0), (0, 60), (60, 120)]),
        ("standing-cold-face", [(-60, 0), (0, 60), (60, 120)]),
        ("handgrip", [(-300, 0), (0, 180), (180, 240)]),
        ("valsalva", [(-60, 0), (0, 15), (15, 75)]),
        ("deep-breathing", [(-60, 0), (0, 60), (60, 120)]),
        ("drug-blockade", [(-300, 0), (700, 1000)]),
    ],
)
def test_shipped_protocols_lie_around_their_onset(key, expected):
    stages, warnings = protocols.load_protocol(key).placed(2000, Span(0, 3000))
    assert [(stage.start_s - 2000, stage.end_s - 2000) for stage in stages] == expected
    assert (warnings, len({stage.colour for stage in stages})) == ([], len(stages))


def test_a_protocol_that_does_not_fit_says_so():
    stages, warnings = protocols.load_protocol("Cold face").placed(20, Span(0, 80))
    assert spans(stages) == [("Control", 0, 20), ("Cold face", 20, 80)]
    assert warnings == ["The stage Control lasts 0:00:20, not 0:01:00.", "There is no room for the stage Recovery."]


def test_a_users_protocol_comes_back_as_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(protocols, "user_folder", lambda: tmp_path / "protocols")
    stages = (Stage(10, 40, 'Ruhe "α"', role="baseline"), Stage(50, 80, "Tilt", "orange", "stimulus", "standing"))
    protocols.save_protocol("My tilt", stages)
    assert protocols.protocol_names()["my-tilt"] == "My tilt"
    assert protocols.load_protocol("my-tilt").placed(50, Span(0, 100)) == (stages, [])
    with pytest.raises(TachoscopeError, match="Choose another"):
        protocols.save_protocol("Valsalva", stages)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("time_s,label\n20,Up\n50.5,Down\n999,Late\n", [("Start", 0, 20), ("Up", 20, 50.5), ("Down", 50.5, 100)]),
        ("Protokoll\nStart (s);Ende;Name\n0:20;0:30,5;Tilt\n", [("Tilt", 20, 30.5)]),
        ("onset\tduration\ttrial_type\n5\t10\tgrip\n", [("grip", 5, 15)]),
    ],
)
def test_an_events_table_gives_stages(tmp_path, content, expected):
    (tmp_path / "events.csv").write_text(content, encoding="utf-16")
    stages, outside_count = read_event_stages(tmp_path / "events.csv", snapshot_of([1000] * 100).recording)
    assert (spans(stages), outside_count) == (expected, content.count("Late"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("time_s,label\nsoon,Up\n", "Line 2"),
        ("time_s,label\n5,Rest\n#REF!,Up\n", "Line 3"),
        ("time (ms),label\n20,Up\n", "header row"),
        ("time,label\n900,Up\n", "within"),
    ],
)
def test_a_faulty_events_table_is_refused(tmp_path, content, cause):
    (tmp_path / "events.csv").write_text(content)
    with pytest.raises(TachoscopeError, match=cause):
        read_event_stages(tmp_path / "events.csv", snapshot_of([1000] * 100).recording)


def test_stages_that_meet_share_their_boundary():
    state = replace(snapshot_of([1000] * 100), stages=(Stage(0, 30, "a"), Stage(30, 60, "b")))
    assert spans(stage_edits.move_boundary(state, 30, 500).applied_to(state).stages) == [("a", 0, 59), ("b", 59, 60)]


def test_the_30_15_ratio():
    rr_ms = np.interp(np.arange(1, 81), [1, 14, 31, 45, 60], [800, 600, 900, 750, 950])
    state = snapshot_of([1000] * 10 + list(rr_ms))
    assert bedside_ratio(state, Stage(10, 70, test="standing")) == pytest.approx(900 / 600)
    assert "40 beats" in bedside_ratio(state, Stage(60, 70, test="standing")).reason


def test_the_valsalva_ratio_ignores_an_ectopic_pause():
    rr_ms = [1000] * 10 + [900, 800, 700] + [600] * 21 + [700, 900, 1200, 1000, 500, 1500] + [1000] * 40
    assert bedside_ratio(snapshot_of(rr_ms, "N" * 39 + "V"), Stage(10, 25, test="valsalva")) == pytest.approx(2)


def test_the_e_i_ratio():
    breaths = [
        [1000, 900, 800, 900, 1000, 1100, 1200, 1100, 1000, 1000],
        [1000, 950, 900, 950, 1000, 1050, 1100, 1050, 1000, 1000],
    ]
    assert bedside_ratio(snapshot_of(np.ravel(breaths * 3)), Stage(0, 60, test="deep_breathing")) == pytest.approx(
        1150 / 850
    )


def test_a_protocol_gives_each_stages_indices_and_the_response(tmp_path):
    rr_ms = sinus_rr_ms(200, during_second_minute(900, 750), during_second_minute(30, 10), seed=0, lf_ms=5)
    path = write_rr(tmp_path / "stand.txt", rr_ms)
    result = tachoscope.analyze(path, protocol="active-standing", onset_s=60)
    control, standing, _ = result["stages"]
    assert standing["indices"]["rmssd_ms"] == tachoscope.analyze(path, from_s=60, to_s=120)["indices"]["rmssd_ms"]
    assert (control["changes"], standing["changes"]["mean_rr_ms"]) == ({}, pytest.approx(-150, abs=8))
    assert "ratio_30_15" in standing["indices"]
    response = result["response"]
    assert response["time_s"] == [65, 90, 115, 130, 170]
    # The centred 25 s window still reaches across the change at three of the moments, and at the control's end.
    assert response["mean_rr_ms"] == pytest.approx([-100, -141, -100, -9, 9], abs=10)
    assert response["hf_ms2"][2] < -200
