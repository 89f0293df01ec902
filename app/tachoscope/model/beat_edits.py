"""Edits of beats. Each function describes a change without making it, and gives None if nothing would change."""

import numpy as np
from numpy.typing import ArrayLike

from tachoscope.model.edit import Edit
from tachoscope.model.selection import distinct_indices
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Beats, Floats, Label, Origin, Span, overlapping
from tachoscope.wording import format_time

CLOSEST_BEATS_S = 0.04
"""Two marks closer than this are on the same QRS complex, even in a mouse."""
_NEIGHBOURS = 8
SMALLEST_MOVE_S = 1e-6


def label_beats(state: Snapshot, indices: ArrayLike, label: Label) -> Edit | None:
    """A beat that has this label already counts as confirmed."""
    beats = _beats_at(state, indices)
    changed, agreed = beats[beats.labels != label], beats[(beats.labels == label) & ~beats.is_reviewed]
    if not len(changed) and not len(agreed):
        return None
    name = f"Label {_naming(changed)} as {label.name}" if len(changed) else f"Accept {_naming(agreed)} as {label.name}"
    successors = (
        _manual(changed.with_columns(labels=label, symbols="")),
        agreed.with_columns(origins=Origin.CONFIRMED),
    )
    return Edit(name, Beats.joined([changed, agreed]), Beats.joined(successors))


def delete_beats(state: Snapshot, indices: ArrayLike) -> Edit | None:
    beats = _beats_at(state, indices)
    return Edit(f"Delete {_naming(beats)}", beats_removed=beats) if len(beats) else None


def add_beat(state: Snapshot, time_s: float) -> Edit | None:
    """None outside the recording, and where there is a beat already."""
    crowded = len(state.beats) and abs(state.beats.times_s[state.beats.nearest(time_s)] - time_s) < CLOSEST_BEATS_S
    if crowded or not 0 <= time_s <= state.recording.duration_s:
        return None
    added = _manual(Beats.create([time_s]))
    return Edit(f"Add {_naming(added)}", beats_added=added)


def move_beats(state: Snapshot, indices: ArrayLike, shift_s: float) -> Edit | None:
    """The beats move together, and stop short of their other neighbours and of the recording's ends."""
    moving = distinct_indices(indices)
    if not len(moving):
        return None
    times_s = state.beats.times_s
    step = 1 if shift_s > 0 else -1
    leaders = moving[~np.isin(moving + step, moving)]
    blocked = leaders[(leaders + step >= 0) & (leaders + step < len(times_s))]
    to_end_s = state.recording.duration_s - times_s[moving[-1]] if step > 0 else times_s[moving[0]]
    room_s = np.min(np.abs(times_s[blocked + step] - times_s[blocked]) - CLOSEST_BEATS_S, initial=to_end_s)
    distance_s = min(abs(shift_s), float(room_s))
    if distance_s < SMALLEST_MOVE_S:
        return None
    beats = state.beats[moving]
    moved_s = np.clip(beats.times_s + step * distance_s, 0, state.recording.duration_s)
    name = f"Move {_naming(beats)} by {'+' if step > 0 else '−'}{distance_s * 1000:.0f} ms"
    return Edit(name, beats, _manual(beats.with_columns(times_s=moved_s)))


def split_intervals(state: Snapshot, closing_indices: ArrayLike) -> Edit | None:
    """Cuts the interval before each beat into equal parts: two, or as many usual intervals as fit."""
    times_s = state.beats.times_s
    closing = distinct_indices(closing_indices)
    closing = closing[closing > 0]
    closing = closing[~overlapping(times_s[closing - 1], times_s[closing], state.recording.gaps)]
    pieces, spans = [], []
    for index in closing:
        span = Span(float(times_s[index - 1]), float(times_s[index]))
        parts = max(2, round(span.duration_s / usual_interval_s(state.beats, int(index))))
        if span.duration_s / parts >= CLOSEST_BEATS_S:
            pieces.append(np.linspace(span.start_s, span.end_s, parts + 1)[1:-1])
            spans.append(span)
    if not pieces:
        return None
    # The automatic step excludes a missed beat's long interval; the split is its repair.
    repaired = tuple(
        exclusion
        for exclusion in state.excluded
        if exclusion.origin == Origin.AUTOMATIC
        and any(span.start_s <= exclusion.start_s and exclusion.end_s <= span.end_s for span in spans)
    )
    what = f"interval at {format_time(spans[0].end_s)}" if len(spans) == 1 else f"{len(spans):,} intervals"
    return Edit(f"Split {what}", beats_added=_manual(Beats.create(np.concatenate(pieces))), exclusions_removed=repaired)


def merge_intervals(state: Snapshot, closing_indices: ArrayLike) -> Edit | None:
    """Joins neighbouring intervals, each named by its closing beat. A lone one joins the interval after it."""
    closing = distinct_indices(closing_indices)
    has_next, has_previous = np.isin(closing + 1, closing), np.isin(closing - 1, closing)
    shared = closing[(has_next | ~has_previous) & (closing > 0) & (closing < len(state.beats) - 1)]
    if not len(shared):
        return None
    beats = state.beats[shared]
    return Edit(f"Merge intervals at {format_time(beats.times_s[0])}", beats_removed=beats)


def usual_interval_s(beats: Beats, closing_index: int) -> float:
    """The median of the intervals around the one that this beat closes."""
    around = slice(max(closing_index - 1 - _NEIGHBOURS, 0), closing_index + 1 + _NEIGHBOURS)
    return float(np.median(np.diff(beats.times_s[around])))


def normal_neighbours_s(beats: Beats, time_s: float, apart_from_s: float | None = None) -> Floats:
    """Times of the normal beats around a moment, whose marks show where on the QRS a new mark belongs."""
    middle = int(np.searchsorted(beats.times_s, time_s))
    near = beats[max(middle - _NEIGHBOURS, 0) : middle + _NEIGHBOURS]
    return near.times_s[(near.labels == Label.N) & (near.times_s != apart_from_s)]


def _beats_at(state: Snapshot, indices: ArrayLike) -> Beats:
    return state.beats[distinct_indices(indices)]


def _manual(beats: Beats) -> Beats:
    return beats.with_columns(origins=Origin.MANUAL, confidences_pct=100, reasons=0)


def _naming(beats: Beats) -> str:
    return f"beat at {format_time(beats.times_s[0])}" if len(beats) == 1 else f"{len(beats):,} beats"
