"""The pauses that the timestamps beside RR intervals show. A stamp is the time of a beat, or only of its arrival."""

from dataclasses import dataclass

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.tables.lags import lag_floor, last_stamped_rows
from tachoscope.formats.tables.table import Place
from tachoscope.recording import Floats

_CATCH_UP_ROWS = 64
_LONGEST_BURST_ROWS = 300
_LONGEST_STEP_IN_BURST_S = 0.1
_SHORTEST_GAP_S = 1e-3
_EXACT_SLACK_S, _LEAST_LOOSE_SLACK_S = 0.1, 2.0
# As shares of the usual interval.
_EXACT_TOLERANCE, _LEAST_EXACT_GAP, _LEAST_LOOSE_GAP = 0.04, 0.2, 0.6
_MOST_EARLY_SHARE = 0.02
_SLOWEST_PACE = 0.3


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


def read_stamps(stamps: Stamps, rr_s: Floats, place: Place) -> tuple[Floats, Floats, float]:
    """When each interval ends, the pause before it, and how far the stamps may be off. None may be missing."""
    ends_s, is_exact = (stamps.times_s, True) if stamps.are_exact else _ends_s(stamps.times_s, rr_s)
    steps_s = np.diff(stamps.times_s)
    goes_back = steps_s <= 0 if is_exact else steps_s < -max(stamps.slack_s, 3 * np.median(rr_s))
    if goes_back.any():
        raise TachoscopeError(
            f"{place(int(goes_back.argmax()) + 1)}: the time is no later than the one before. "
            "Correct or remove that row, or split the file there."
        )
    if is_exact:
        return ends_s, _exact_pauses_s(ends_s, rr_s), _EXACT_SLACK_S
    slack_s = max(_LEAST_LOOSE_SLACK_S, stamps.slack_s, 2 * _burst_s(ends_s))
    return ends_s, _loose_pauses_s(ends_s, rr_s, stamps.slack_s), slack_s


def shows_exact_gaps(stamps_s: Floats, intervals_s: Floats) -> bool:
    known = np.isfinite(stamps_s + intervals_s)
    if known.sum() < 3:
        return False
    ends_s, is_exact = _ends_s(stamps_s[known], intervals_s[known])
    return is_exact and bool(_exact_pauses_s(ends_s, intervals_s[known]).any())


def completed(stamps_s: Floats, rr_s: Floats) -> Floats:
    """A row without a timestamp lags as much as the last row that has one."""
    before, sums_s = last_stamped_rows(stamps_s), np.cumsum(rr_s)
    return stamps_s[before] + (sums_s - sums_s[before])


def _ends_s(stamps_s: Floats, rr_s: Floats) -> tuple[Floats, bool]:
    """The time at which each interval ends, and whether it is that of the beat and not of its arrival."""
    steps_s = np.diff(stamps_s)
    as_ends_s, as_starts_s = steps_s - rr_s[1:], steps_s - rr_s[:-1]
    are_starts = _misfit_s(as_starts_s) < 0.8 * _misfit_s(as_ends_s)  # ends are more usual, so a near tie goes to them
    errors_s = as_starts_s if are_starts else as_ends_s
    # Whole seconds keep in step with a heart at 60 bpm for a while, and then jump.
    if _are_whole(steps_s) and np.median(np.abs(errors_s)) > 1e-6:
        return stamps_s, False
    tolerance_s = _EXACT_TOLERANCE * np.median(rr_s)
    mostly_fit = np.mean(np.abs(errors_s) < tolerance_s) > 0.5
    is_exact = bool(mostly_fit and np.mean(errors_s < -tolerance_s) < _MOST_EARLY_SHARE + 1 / len(rr_s))
    return stamps_s + rr_s if are_starts and is_exact else stamps_s, is_exact


def _misfit_s(errors_s: Floats) -> float:
    """Capped, so that the gaps do not decide."""
    return float(np.minimum(np.abs(errors_s), _EXACT_SLACK_S).sum())


def _are_whole(steps_s: Floats) -> bool:
    return bool(np.all(np.abs(steps_s - np.round(steps_s)) < 1e-6))


def _exact_pauses_s(ends_s: Floats, rr_s: Floats) -> Floats:
    lags_s = ends_s - np.cumsum(rr_s)
    is_gap = np.diff(lags_s, prepend=lags_s[0]) > _LEAST_EXACT_GAP * np.median(rr_s)
    # Each stretch starts at its own timestamp, so that rounding does not pile up.
    pauses_s = np.zeros(len(rr_s))
    wanted_s = np.diff(lags_s[is_gap], prepend=lags_s[0])
    pauses_s[is_gap] = np.where(wanted_s > _SHORTEST_GAP_S, wanted_s, np.diff(lags_s, prepend=0)[is_gap])
    return pauses_s


def _loose_pauses_s(ends_s: Floats, rr_s: Floats, slack_s: float) -> Floats:
    typical_s = float(np.median(rr_s))
    burst_rows = int(min(_burst_s(ends_s) / typical_s, _LONGEST_BURST_ROWS))
    reach = max(_CATCH_UP_ROWS, 3 * burst_rows)
    resolution_s = 1.0 if _are_whole(np.diff(ends_s)) else 0.0
    pace = 1.0
    for _ in range(2):  # intervals in the wrong unit tilt the lag, so the second pass levels it
        lags_s = ends_s - pace * np.cumsum(rr_s)
        floor_s = lag_floor(lags_s, reach)
        jitter_s = max(np.quantile(lags_s - floor_s, 0.9), resolution_s)
        least_s = max(_LEAST_LOOSE_GAP * typical_s, slack_s, 1.25 * jitter_s)
        jumps_s = np.diff(floor_s, prepend=floor_s[0])
        pauses_s = np.where(jumps_s > least_s, jumps_s, 0)
        for at in np.flatnonzero(pauses_s):  # the rows of a burst that was broken off take part of the step
            before_s = jumps_s[max(at - burst_rows, 0) : at]
            pauses_s[at] += before_s[(before_s > 0.5 * typical_s) & (before_s <= least_s)].sum()
        if len(rr_s) > 2 * reach:
            pace = float(np.clip((ends_s[-1] - ends_s[0] - pauses_s.sum()) / rr_s[1:].sum(), _SLOWEST_PACE, 1))
    return pauses_s


def _burst_s(stamps_s: Floats) -> float:
    """The usual time between arrivals."""
    steps_s = np.diff(stamps_s)
    between_s = steps_s[steps_s > _LONGEST_STEP_IN_BURST_S]
    return float(np.median(between_s)) if len(between_s) else 0.0
