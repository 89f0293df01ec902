"""Who decided on the beats of the analysis span: the file, the automatic step, or a person."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tachoscope.beats.reasons import Reason
from tachoscope.model.beat_edits import SMALLEST_MOVE_S
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Label, Origin, Span


@dataclass(frozen=True)
class Corrections:
    by_label: dict[Label, int]
    by_origin: dict[Origin, int]
    flagged_in_file: int
    """Beats that came with a label other than N, and still have it."""
    flagged_automatically: int
    deleted_by_hand: int
    excluded_automatically_s: float
    excluded_by_hand_s: float


def corrections_in(state: Snapshot, history: Sequence[Edit] = ()) -> Corrections:
    span = state.analysed_span
    beats = state.analysed_beats
    flagged_origins = beats.origins[beats.labels != Label.N]
    return Corrections(
        {label: int(np.sum(beats.labels == label)) for label in Label},
        {origin: int(np.sum(beats.origins == origin)) for origin in Origin},
        int(np.sum(flagged_origins == Origin.FILE)),
        int(np.sum(flagged_origins == Origin.AUTOMATIC)),
        sum(span.start_s <= time_s <= span.end_s for time_s in _deleted_times_s(history)),
        sum(_overlap_s(each, span) for each in state.excluded if each.origin != Origin.MANUAL),
        sum(_overlap_s(each, span) for each in state.excluded if each.origin == Origin.MANUAL),
    )


def _deleted_times_s(history: Sequence[Edit]) -> set[float]:
    """A beat that was moved is not deleted, and neither is one that the user added and then took away again."""
    deleted_s: set[float] = set()
    added_s: set[float] = set()
    for edit in (edit for edit in history if edit.origin == Origin.MANUAL and edit.changes_beats):
        removed, added = edit.beats_removed, edit.beats_added
        gone = removed[~np.isin(removed.times_s, added.times_s)]
        gone_s, new_s = gone.times_s.tolist(), np.setdiff1d(added.times_s, removed.times_s).tolist()
        if not new_s:
            deleted_s |= set(gone_s) - added_s
        elif not gone_s:
            added_s |= set(new_s)
        elif _is_move(gone_s, new_s):
            added_s |= {after_s for before_s, after_s in zip(gone_s, new_s, strict=True) if before_s in added_s}
        else:  # several repairs in one step, of which only those of extra beats delete
            deleted_s |= set(gone.times_s[gone.reasons == Reason.EXTRA].tolist())
    return deleted_s


def _is_move(gone_s: list[float], new_s: list[float]) -> bool:
    if len(gone_s) != len(new_s):
        return False
    shifts_s = np.subtract(new_s, gone_s)
    return bool(np.ptp(shifts_s) < SMALLEST_MOVE_S)


def _overlap_s(one: Span, other: Span) -> float:
    return max(min(one.end_s, other.end_s) - max(one.start_s, other.start_s), 0.0)
