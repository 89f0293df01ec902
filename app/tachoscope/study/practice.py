"""Practice at correcting beats: the labels are hidden, and the student's are scored against the truth."""

from dataclasses import dataclass, replace

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.hrv.value import Value
from tachoscope.model.analysis import analyse
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Beats, Label, overlapping

_SAME_BEAT_S = 0.15


@dataclass(frozen=True)
class Score:
    abnormal_count: int
    """S, V and Q beats in truth."""
    found_count: int
    """Those of them that the student kept out of the analysis, by a label or an excluded span."""
    mistakes: list[tuple[float, str]]
    rmssd_ms: Value
    true_rmssd_ms: Value


def true_beats(state: Snapshot) -> Beats:
    recording = state.recording
    if recording.beats is None or not recording.beats_are_labelled:
        raise TachoscopeError("Practice needs true labels. Open a scenario, or a record with reference annotations.")
    return recording.beats


def with_labels_hidden(state: Snapshot) -> Snapshot:
    return replace(state, beats=Beats.create(true_beats(state).times_s), excluded=())


def score(state: Snapshot) -> Score:
    """Within the analysis span."""
    truth = replace(state, beats=true_beats(state), excluded=())
    true, given = truth.analysed_beats, state.analysed_beats
    mistakes, partners, found_count = [], set(), 0
    is_excluded = overlapping(true.times_s, true.times_s, state.excluded)
    for time_s, label, excluded in zip(true.times_s.tolist(), map(Label, true.labels), is_excluded, strict=True):
        partner = given.nearest(time_s) if len(given) else None
        if partner is None or abs(given.times_s[partner] - time_s) > _SAME_BEAT_S / state.settings.heart_speed:
            mistakes.append((time_s, f"A true {label.name} beat was deleted"))
            continue
        partners.add(partner)
        chosen = Label(given.labels[partner])
        found_count += label != Label.N and bool(excluded or chosen != Label.N)
        if chosen != label and not excluded:
            mistakes.append((time_s, f"Labelled {chosen.name}, but it is {label.name}, {label.meaning}"))
        elif excluded and label == Label.N:
            mistakes.append((time_s, "A normal beat was excluded"))
    mistakes += [
        (float(given.times_s[index]), "There is no beat here") for index in range(len(given)) if index not in partners
    ]
    rmssd_ms, true_rmssd_ms = (analyse(each).values["rmssd_ms"] for each in (state, truth))
    return Score(int(np.count_nonzero(true.labels)), found_count, sorted(mistakes), rmssd_ms, true_rmssd_ms)
