"""RR intervals and their timestamps to beat times and gaps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.tables.lags import lag_floor
from tachoscope.recording import Floats, Ints, Span
from tachoscope.wording import counted, format_time

_CATCH_UP_ROWS = 64
_STRAP_TICK_RATIO = 1.024
_SHORTEST_GAP_S = 1e-3


@dataclass(frozen=True, eq=False)
class Stamps:
    """One timestamp for each interval."""

    times_s: Floats
    keeps_zero: bool = False
    """The times count from the start of the recording, which events elsewhere may refer to."""
    are_exact: bool = False
    """Known to be the times of the beats that end the intervals. Otherwise that is found out."""
    slack_s: float = 0.0
    """How far the device's clock is known to stray without any loss."""


@dataclass(frozen=True, eq=False)
class Timeline:
    times_s: Floats
    rows: Ints
    """The row of the interval that each beat ends; -1 for the first beat of a stretch."""
    gaps: tuple[Span, ...]
    zero_stamp_s: float
    """What the timestamps read at time 0."""
    warnings: tuple[str, ...]


def build_timeline(
    intervals_s: Floats, stamps: Stamps | None, place: Callable[[int], str], lost_s: Floats | None = None
) -> Timeline:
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
            stamps_s = _completed(stamps_s, rr_s)
        ends_s, is_exact = (stamps_s, True) if stamps.are_exact else _ends_s(stamps_s, rr_s)
        _refuse_going_back(stamps_s, rr_s, is_exact, stamps.slack_s, lambda at: place(int(rows[at])))
        found_s = _exact_pauses_s(ends_s, rr_s) if is_exact else _loose_pauses_s(ends_s, rr_s, stamps.slack_s)
        pauses_s = np.where(found_s > 0, found_s, pauses_s)
        if jump_count := np.count_nonzero(found_s):
            warnings.append(f"The timestamps show {counted(int(jump_count), 'gap')}, {found_s.sum():.1f} s in all.")
        slack_s = 0.1 if is_exact else max(2.0, stamps.slack_s, 2 * _burst_s(ends_s))
        if len(rr_s) > 2:
            warnings += disagreement(rr_s[1:].sum(), ends_s[-1] - ends_s[0] - pauses_s.sum(), slack_s)
        first_s = max(round(float(ends_s[0] - rr_s[0]), 9), 0.0) if stamps.keeps_zero else 0.0
        zero_stamp_s = float(ends_s[0] - rr_s[0]) - first_s
    steps_s = np.column_stack([pauses_s, rr_s]).ravel()
    is_beat = steps_s > 0
    is_beat[0] = True
    times_s = (first_s + np.cumsum(steps_s))[is_beat]
    beat_rows = np.column_stack([np.full(len(rows), -1), rows]).ravel()[is_beat]
    gaps = tuple(Span(float(times_s[at - 1]), float(times_s[at])) for at in np.flatnonzero(beat_rows < 0)[1:])
    return Timeline(times_s, beat_rows, gaps, zero_stamp_s, tuple(warnings))


def disagreement(sum_s: float, clock_s: float, slack_s: float) -> list[str]:
    """A warning if the intervals do not add up to the time that passed."""
    if abs(sum_s - clock_s) <= max(slack_s, 0.01 * clock_s):
        return []
    facts = f"The intervals add up to {format_time(sum_s)}, but the clock shows {format_time(clock_s)}."
    if abs(sum_s / _STRAP_TICK_RATIO - clock_s) <= max(slack_s / 2, 0.006 * clock_s):
        return [f"{facts} The strap probably counts in 1/1024 s: if so, read the file with --unit 1/1024."]
    return [f"{facts} " + ("Beats may be missing." if sum_s < clock_s else "Beats may be repeated, or the unit wrong.")]


def shows_exact_gaps(stamps_s: Floats, intervals_s: Floats) -> bool:
    known = np.isfinite(stamps_s + intervals_s)
    if known.sum() < 3:
        return False
    ends_s, is_exact = _ends_s(stamps_s[known], intervals_s[known])
    return is_exact and bool(_exact_pauses_s(ends_s, intervals_s[known]).any())


def _completed(stamps_s: Floats, rr_s: Floats) -> Floats:
    """A row without a timestamp lags as much as the last row that has one."""
    known, sums_s = np.flatnonzero(np.isfinite(stamps_s)), np.cumsum(rr_s)
    before = known[np.maximum(np.searchsorted(known, np.arange(len(rr_s)), "right") - 1, 0)]
    return stamps_s[before] + (sums_s - sums_s[before])


def _ends_s(stamps_s: Floats, rr_s: Floats) -> tuple[Floats, bool]:
    """The time at which each interval ends, and whether it is that of the beat and not of its arrival."""
    steps_s = np.diff(stamps_s)
    as_ends_s, as_starts_s = steps_s - rr_s[1:], steps_s - rr_s[:-1]
    start_intervals = np.minimum(np.abs(as_starts_s), 0.1).sum() < 0.8 * np.minimum(np.abs(as_ends_s), 0.1).sum()
    errors_s = as_starts_s if start_intervals else as_ends_s
    tolerance_s = 0.04 * np.median(rr_s)
    is_exact = np.mean(np.abs(errors_s) < tolerance_s) > 0.5 and np.mean(errors_s < -tolerance_s) < 0.02 + 1 / len(rr_s)
    # Whole seconds keep in step with a heart at 60 bpm for a while, and then jump.
    if np.all(np.abs(steps_s - np.round(steps_s)) < 1e-6) and np.median(np.abs(errors_s)) > 1e-6:
        return stamps_s, False
    return stamps_s + rr_s if start_intervals and is_exact else stamps_s, bool(is_exact)


def _refuse_going_back(
    stamps_s: Floats, rr_s: Floats, is_exact: bool, slack_s: float, place: Callable[[int], str]
) -> None:
    steps_s = np.diff(stamps_s)
    if len(back := np.flatnonzero(steps_s <= 0 if is_exact else steps_s < -max(slack_s, 3 * np.median(rr_s)))):
        raise TachoscopeError(
            f"{place(int(back[0]) + 1)}: the time is no later than the one before. "
            "Correct or remove that row, or split the file there."
        )


def _exact_pauses_s(ends_s: Floats, rr_s: Floats) -> Floats:
    lags_s = ends_s - np.cumsum(rr_s)
    is_gap = np.diff(lags_s, prepend=lags_s[0]) > 0.2 * np.median(rr_s)
    # Each stretch starts at its own timestamp, so that rounding does not pile up.
    pauses_s = np.zeros(len(rr_s))
    wanted_s = np.diff(lags_s[is_gap], prepend=lags_s[0])
    pauses_s[is_gap] = np.where(wanted_s > _SHORTEST_GAP_S, wanted_s, np.diff(lags_s, prepend=0)[is_gap])
    return pauses_s


def _loose_pauses_s(ends_s: Floats, rr_s: Floats, slack_s: float) -> Floats:
    typical_s = float(np.median(rr_s))
    burst_rows = int(min(_burst_s(ends_s) / typical_s, 300))
    reach = max(_CATCH_UP_ROWS, 3 * burst_rows)
    steps_s = np.diff(ends_s, prepend=ends_s[0])
    resolution_s = 1.0 if np.all(np.abs(steps_s - np.round(steps_s)) < 1e-6) else 0.0
    pace = 1.0
    for _ in range(2):  # intervals in the wrong unit tilt the lag, so the second pass levels it
        lags_s = ends_s - pace * np.cumsum(rr_s)
        floor_s = lag_floor(lags_s, reach)
        least_s = max(0.6 * typical_s, slack_s, 1.25 * max(np.quantile(lags_s - floor_s, 0.9), resolution_s))
        jumps_s = np.diff(floor_s, prepend=floor_s[0])
        pauses_s = np.where(jumps_s > least_s, jumps_s, 0)
        for at in np.flatnonzero(pauses_s):  # the rows of a burst that was broken off take part of the step
            before_s = jumps_s[max(at - burst_rows, 0) : at]
            pauses_s[at] += before_s[(before_s > 0.5 * typical_s) & (before_s <= least_s)].sum()
        if len(rr_s) > 2 * reach:
            pace = float(np.clip((ends_s[-1] - ends_s[0] - pauses_s.sum()) / rr_s[1:].sum(), 0.3, 1))
    return pauses_s


def _burst_s(stamps_s: Floats) -> float:
    """The usual time between arrivals."""
    steps_s = np.diff(stamps_s)
    return float(np.median(steps_s[steps_s > 0.1])) if np.any(steps_s > 0.1) else 0.0
