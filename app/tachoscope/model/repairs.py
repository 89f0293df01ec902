"""Repairs proposed for a series of beats with no ECG. The automatic step never makes them; the user decides."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tachoscope.beats.reasons import Reason
from tachoscope.model import beat_edits
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Label, Origin
from tachoscope.wording import counted

RepairKind = Literal["split", "merge", "move"]

_BY_REASON: dict[Reason, tuple[RepairKind, str]] = {
    Reason.EXTRA: ("merge", "Remove the extra beat"),
    Reason.MISPLACED: ("move", "Move it to the middle"),
}
_MOST_MISSED = 3
_MISFIT = 0.2  # of a usual interval; a pause that no whole number of beats fills may be a real one


@dataclass(frozen=True)
class Repair:
    kind: RepairKind
    beat: int
    """The beat that closes the long interval, or the one to remove or move."""
    text: str

    def edit(self, state: Snapshot) -> Edit | None:
        if self.kind == "split":
            return beat_edits.split_intervals(state, [self.beat])
        if self.kind == "merge":
            return beat_edits.merge_intervals(state, [self.beat])
        before_s, own_s, after_s = state.beats.times_s[self.beat - 1 : self.beat + 2]
        move = beat_edits.move_beats(state, [self.beat], (before_s + after_s) / 2 - own_s)
        return move and replace(move, beats_added=move.beats_added.with_columns(labels=Label.N))


def propose_repairs(state: Snapshot) -> dict[int, Repair]:
    """By beat, within the analysis span."""
    if state.recording.kind == "ecg":
        return {}
    beats, inside = state.beats, state.beats.inside(state.analysed_span)
    repairs = []
    for exclusion in state.excluded:
        ends = beats.inside(exclusion)
        is_one_interval = ends.stop - ends.start == 2 and inside.start <= ends.start and ends.stop <= inside.stop
        if exclusion.origin == Origin.AUTOMATIC and is_one_interval:
            parts = np.ptp(beats.times_s[ends]) / beat_edits.usual_interval_s(beats, ends.stop - 1)
            if 2 <= round(parts) <= _MOST_MISSED + 1 and abs(parts - round(parts)) <= _MISFIT:
                repairs.append(Repair("split", ends.stop - 1, f"Add {counted(round(parts) - 1, 'missed beat')}"))
    inner = slice(inside.start + 1, max(inside.stop - 1, 0))
    reasons = np.where(beats.origins[inner] == Origin.AUTOMATIC, beats.reasons[inner], Reason.NONE)
    for reason, (kind, text) in _BY_REASON.items():
        repairs += [Repair(kind, inner.start + int(at), text) for at in np.flatnonzero(reasons == reason)]
    return {repair.beat: repair for repair in repairs}


def accept_all_repairs(state: Snapshot) -> Edit | None:
    edits = [edit for repair in propose_repairs(state).values() if (edit := repair.edit(state))]
    return Edit.combined(f"Accept {counted(len(edits), 'repair')}", edits) if edits else None
