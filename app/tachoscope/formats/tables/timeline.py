"""RR intervals and their timestamps to beat times and gaps."""

from dataclasses import dataclass, replace

import numpy as np

from tachoscope.formats.tables.beat_stamps import Stamps, completed, read_stamps
from tachoscope.formats.tables.table import Place
from tachoscope.recording import Floats, Ints, Span
from tachoscope.wording import counted, format_time

_STRAP_TICK_RATIO = 1.024
_CLOCK_TOLERANCE, _STRAP_TOLERANCE = 0.01, 0.006


@dataclass(frozen=True, eq=False)
class Timeline:
    times_s: Floats
    rows: Ints
    """The row of the interval that each beat ends; -1 for the first beat of a stretch."""
    gaps: tuple[Span, ...]
    zero_stamp_s: float
    """What the timestamps read at time 0."""
    warnings: tuple[str, ...]


def build_timeline(intervals_s: Floats, stamps: Stamps | None, place: Place, lost_s: Floats | None = None) -> Timeline:
    """An interval that is NaN is a gap. `lost_s` gives its length where the file does, and `place` names a row."""
    rows = np.flatnonzero(np.isfinite(intervals_s))
    rr_s = intervals_s[rows]
    typical_s = float(np.median(rr_s))
    stand_ins_s = np.full(len(intervals_s), typical_s) if lost_s is None else np.where(lost_s > 0, lost_s, typical_s)
    pauses_s = np.diff(np.cumsum(np.where(np.isnan(intervals_s), stand_ins_s, 0))[rows], prepend=0)
    pauses_s[0], first_s, zero_stamp_s = 0, 0.0, 0.0
    warnings: list[str] = []
    if stamps and np.isfinite(stamps.times_s[rows]).any():
        stamps_s = stamps.times_s[rows]
        if len(unstamped := np.flatnonzero(np.isnan(stamps_s))):
            warnings.append(f"{place(int(rows[unstamped[0]]))} has no time, which was worked out from the intervals.")
            stamps_s = completed(stamps_s, rr_s)
        ends_s, found_s, slack_s = read_stamps(replace(stamps, times_s=stamps_s), rr_s, lambda at: place(int(rows[at])))
        pauses_s = np.where(found_s > 0, found_s, pauses_s)
        if jump_count := np.count_nonzero(found_s):
            warnings.append(f"The timestamps show {counted(int(jump_count), 'gap')}, {found_s.sum():.1f} s in all.")
        if len(rr_s) > 2:
            warnings += disagreement(rr_s[1:].sum(), ends_s[-1] - ends_s[0] - pauses_s.sum(), slack_s)
        first_s = max(round(float(ends_s[0] - rr_s[0]), 9), 0.0) if stamps.keeps_zero else 0.0
        zero_stamp_s = float(ends_s[0] - rr_s[0]) - first_s
    # Each row ends with a beat, and starts with one of its own if a pause comes before it.
    steps_s = np.column_stack([pauses_s, rr_s]).ravel()
    is_beat = steps_s > 0
    is_beat[0] = True
    times_s = (first_s + np.cumsum(steps_s))[is_beat]
    beat_rows = np.column_stack([np.full(len(rows), -1), rows]).ravel()[is_beat]
    gaps = tuple(Span(float(times_s[at - 1]), float(times_s[at])) for at in np.flatnonzero(beat_rows < 0)[1:])
    return Timeline(times_s, beat_rows, gaps, zero_stamp_s, tuple(warnings))


def disagreement(sum_s: float, clock_s: float, slack_s: float) -> list[str]:
    """A warning if the intervals do not add up to the time that passed."""
    if abs(sum_s - clock_s) <= max(slack_s, _CLOCK_TOLERANCE * clock_s):
        return []
    facts = f"The intervals add up to {format_time(sum_s)}, but the clock shows {format_time(clock_s)}."
    if abs(sum_s / _STRAP_TICK_RATIO - clock_s) <= max(slack_s / 2, _STRAP_TOLERANCE * clock_s):
        return [f"{facts} The strap probably counts in 1/1024 s: if so, read the file with --unit 1/1024."]
    return [f"{facts} " + ("Beats may be missing." if sum_s < clock_s else "Beats may be repeated, or the unit wrong.")]
