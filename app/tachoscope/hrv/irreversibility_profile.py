"""Irreversibility by length, by lag and over time, and the histogram of the differences behind it.

Chladekova compares lengths, and only proposes several scales. Ours is the form of that: the indices of
RR(i + lag) − RR(i), with no coarse-graining.
"""

from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.difference_histogram import difference_histogram
from tachoscope.hrv.irreversibility import Irreversibility, irreversibility
from tachoscope.hrv.series import Series
from tachoscope.hrv.value import Unavailable, too_few
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import Floats

_MOST_WINDOWS = 2000
_LONG_GAP_S = 30.0


@dataclass(frozen=True)
class ProfileParameters:
    tolerance_ms: float = 0.0
    lengths: tuple[int, ...] = (300, 600, 1000)
    largest_lag: int = 20
    window_intervals: int = 300


@dataclass(frozen=True, eq=False)
class Curves:
    x: Floats
    porta_pct: Floats
    guzik_pct: Floats
    costa_a: Floats
    ehlers: Floats


@dataclass(frozen=True, eq=False)
class IrreversibilityProfile:
    by_length: dict[int, Irreversibility]
    """Of the first so many intervals."""
    multiscale: Curves
    """Against the lag."""
    sliding: Curves | Unavailable
    """Against the time of each window's middle, in seconds. No window holds a long gap; a NaN entry marks each."""
    histogram: tuple[Floats, Floats] | Unavailable
    """The bin edges in ms and the counts of the successive differences. Outliers count in the end bins."""


def irreversibility_profile(
    series: Series, parameters: ProfileParameters, progress: Progress = ignore_progress
) -> IrreversibilityProfile:
    return IrreversibilityProfile(
        by_length=by_first_intervals(series, parameters.lengths, parameters.tolerance_ms),
        multiscale=_multiscale(series, parameters, part_of(progress, 0.0, 0.3)),
        sliding=_sliding(series, parameters, part_of(progress, 0.3, 1.0)),
        histogram=difference_histogram(series),
    )


def by_first_intervals(series: Series, lengths: tuple[int, ...], tolerance_ms: float) -> dict[int, Irreversibility]:
    return {length: _of_first(series, length, tolerance_ms) for length in lengths}


def _of_first(series: Series, length: int, tolerance_ms: float) -> Irreversibility:
    if len(series) < length:
        return Irreversibility.missing(too_few(length, len(series), "normal intervals"))
    return irreversibility(series[:length], tolerance_ms)


def _multiscale(series: Series, parameters: ProfileParameters, progress: Progress) -> Curves:
    rows = []
    for lag in range(1, parameters.largest_lag + 1):
        progress((lag - 1) / parameters.largest_lag)
        rows.append(_row(lag, irreversibility(series, parameters.tolerance_ms, lag)))
    return Curves(*np.array(rows).T)


def _sliding(series: Series, parameters: ProfileParameters, progress: Progress) -> Curves | Unavailable:
    size = parameters.window_intervals
    if len(series) < size:
        return too_few(size, len(series), "normal intervals")
    openings_s = series.opening_times_s
    stretches = np.cumsum(np.append(False, openings_s[1:] - series.times_s[:-1] > _LONG_GAP_S))
    starts = np.flatnonzero(stretches[size - 1 :] == stretches[: len(series) - size + 1])
    if not len(starts):
        return Unavailable(f"Needs {size:,} normal intervals with no gap of more than {_LONG_GAP_S:g} s among them.")
    starts = starts[np.linspace(0, len(starts) - 1, min(len(starts), _MOST_WINDOWS)).round().astype(np.intp)]
    rows: list[list[float]] = []
    for number, start in enumerate(starts):
        progress(number / len(starts))
        middle_s = (openings_s[start] + series.times_s[start + size - 1]) / 2
        if number and stretches[start] != stretches[starts[number - 1]]:
            rows.append([(rows[-1][0] + middle_s) / 2, np.nan, np.nan, np.nan, np.nan])
        rows.append(_row(middle_s, irreversibility(series[start : start + size], parameters.tolerance_ms)))
    return Curves(*np.array(rows).T)


def _row(x: float, indices: Irreversibility) -> list[float]:
    values = (indices.porta_pct, indices.guzik_pct, indices.costa_a, indices.ehlers)
    return [float(x), *(np.nan if isinstance(value, Unavailable) else value for value in values)]
