"""Why the automatic step excludes a span, and how the spans of its several checks become one list."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from tachoscope.recording import Bools, Exclusion, Floats

MISSING_SIGNAL = "Missing signal"
FLAT_SIGNAL = "Flat signal"
SATURATED_SIGNAL = "Saturated signal"
NO_CLEAR_BEATS = "No clear beats"
TOO_NOISY = "Too noisy"
SPIKE = "Spike"
MISSED_BEAT = "Missed beat or pause"
DROPOUT = "Dropout"


def excluded_intervals(times_s: Floats, which: Bools, reason: str) -> list[Exclusion]:
    """One span for each chosen interval, from its opening beat to its closing one."""
    return [Exclusion(float(times_s[k]), float(times_s[k + 1]), reason) for k in np.flatnonzero(which)]


def without_overlap(exclusions: Iterable[Exclusion]) -> tuple[Exclusion, ...]:
    """The same time, sorted. Where two overlap, the one given first keeps its reason."""
    ranked = list(exclusions)
    edges_s = np.unique([time_s for span in ranked for time_s in (span.start_s, span.end_s)])
    if len(edges_s) < 2:
        return ()
    reasons = np.full(len(edges_s) - 1, None)
    for span in reversed(ranked):
        reasons[slice(*np.searchsorted(edges_s, (span.start_s, span.end_s)))] = span.reason
    changes = [0, *(1 + np.flatnonzero(reasons[1:] != reasons[:-1])), len(reasons)]
    return tuple(
        Exclusion(float(edges_s[start]), float(edges_s[stop]), reasons[start])
        for start, stop in pairwise(changes)
        if reasons[start] is not None
    )
