from dataclasses import replace

import numpy as np
import pytest

from support.files import breathing_rr_ms, snapshot_of
from tachoscope.beats.reasons import Reason
from tachoscope.model import beat_edits, span_edits
from tachoscope.model.analysis import analyse
from tachoscope.model.edit_text import describe_changes
from tachoscope.model.repairs import accept_all_repairs, propose_repairs
from tachoscope.model.suspects import Suspects
from tachoscope.recording import Exclusion, Label, Origin, Span


def automatic(state, confidences=None, reasons=None):
    """As if the automatic step had labelled the beats; both arguments are by beat."""
    sure, why = np.full(len(state.beats), 99), np.zeros(len(state.beats))
    for column, values in ((sure, confidences or {}), (why, reasons or {})):
        column[list(values)] = list(values.values())
    return replace(state, beats=state.beats.with_columns(origins=Origin.AUTOMATIC, confidences_pct=sure, reasons=why))


@pytest.fixture
def doubtful():
    rr_ms = breathing_rr_ms(80)
    rr_ms[[19, 20, 49]] = 600, 1100, 1750
    state = automatic(snapshot_of(rr_ms, "N" * 20 + "S"), {10: 60, 20: 70, 30: 90}, {20: Reason.PREMATURE})
    return replace(state, excluded=(Exclusion(55, 58, "Too noisy"),))


def test_doubtful_labels_odd_intervals_and_automatic_exclusions_are_suspect(doubtful):
    suspects = list(Suspects(doubtful))
    assert [suspect.beat for suspect in suspects] == [10, 20, 50, None]
    assert [suspect.reason for suspect in suspects[1:]] == [
        Reason.PREMATURE.text,
        "Follows 2.0 usual intervals: a missed beat?",
        "Too noisy",
    ]
    assert [suspect.beat for suspect in Suspects(replace(doubtful, span=Span(12, 50)))] == [20, 50]


def test_the_effect_is_what_the_other_decision_does_to_rmssd(doubtful):
    def rmssd(state):
        return analyse(state).values["rmssd_ms"]

    suspects = list(Suspects(doubtful, by_effect=True))
    for suspect in suspects:
        if suspect.exclusion:
            edit = span_edits.restore_spans(doubtful, [suspect.exclusion])
        else:
            edit = beat_edits.label_beats(doubtful, [suspect.beat], Label.N if suspect.beat == 20 else Label.V)
        assert suspect.effect_pct == pytest.approx(100 * abs(rmssd(edit.applied_to(doubtful)) / rmssd(doubtful) - 1))
    assert [suspect.beat for suspect in suspects[:2]] == [50, 20]


def test_what_a_person_accepted_is_no_longer_suspect_and_changes_no_number(doubtful):
    state = beat_edits.label_beats(doubtful, [10, 50], Label.N).applied_to(doubtful)
    state = span_edits.accept_exclusion(state.excluded[0]).applied_to(state)
    assert [suspect.beat for suspect in Suspects(state)] == [20]
    assert analyse(state).values == analyse(doubtful).values


def test_repairs_restore_the_rhythm_in_one_edit():
    rr_ms = [800] * 8 + [2400] + [800] * 8 + [300, 500] + [800] * 8 + [1000, 600] + [800] * 8 + [2000] + [800] * 8
    state = snapshot_of(rr_ms, "N" * 18 + "Q" + "N" * 9 + "Q")
    times_s = state.beats.times_s
    pauses = tuple(Exclusion(times_s[at], times_s[at + 1], "Missed beat") for at in (8, 37))
    state = replace(automatic(state, reasons={18: Reason.EXTRA, 28: Reason.MISPLACED}), excluded=pauses)
    assert {beat: repair.kind for beat, repair in propose_repairs(state).items()} == {
        9: "split",
        18: "merge",
        28: "move",
    }

    edit = accept_all_repairs(state)
    repaired = edit.applied_to(state)
    assert np.diff(repaired.beats.times_s) * 1000 == pytest.approx([800] * 38 + [2000] + [800] * 8)
    assert (repaired.excluded, repaired.beats.labels.any()) == (pauses[1:], False)
    assert (edit.name, describe_changes(edit)) == ("Accept 3 repairs", "2 removed; 3 added; 2.4 s restored")


def test_the_audit_trail_says_what_each_label_was():
    edit = beat_edits.label_beats(snapshot_of([800] * 5, "NSVNN"), range(4), Label.V)
    assert describe_changes(edit) == "2 N → V; 1 S → V; 1 V kept"
