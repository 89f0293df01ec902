"""The analyses that are cheap enough to run with every edit. They are pure functions of a snapshot."""

from dataclasses import dataclass, replace

import numpy as np

from tachoscope.beats.rhythm import rhythm_warnings
from tachoscope.hrv.catalogue import values_in
from tachoscope.hrv.intervals import Fate, IntervalRules, Intervals, classify_intervals
from tachoscope.hrv.irreversibility import irreversibility
from tachoscope.hrv.poincare import Points, poincare
from tachoscope.hrv.series import Series
from tachoscope.hrv.time_domain import TimeDomainParameters, time_domain
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Span
from tachoscope.wording import counted

# A hole at the span's edge is filled from beats outside it, as the tachogram shows it.
# A spline knot's pull falls to a quarter with each beat, so none further away matters.
_CONTEXT_BEATS = 64
_INTERVALS_FOR_RATE = 500  # enough for a warning, and the median of a whole day would slow every edit
_SHORTEST_HUMAN_RR_MS = 250


@dataclass(frozen=True)
class Quality:
    nn_count: int
    corrected_pct: Value


@dataclass(frozen=True, eq=False)
class Analysis:
    state: Snapshot
    first_beat: int
    """Index of the span's first beat: interval k runs from beat `first_beat + k` to the next."""
    intervals: Intervals
    series: Series
    points: Points
    values: dict[str, Value]
    warnings: tuple[str, ...]


def intervals_in(state: Snapshot, span: Span) -> tuple[int, Intervals]:
    """The index of the span's first beat, and the intervals with both beats inside the span."""
    inside = state.beats.inside(span)
    start = max(inside.start - _CONTEXT_BEATS, 0)
    settings = state.settings
    rules = IntervalRules(
        settings.correction, settings.shortest_nn_ms, settings.longest_nn_ms, settings.longest_replaced_run
    )
    context = state.beats[start : inside.stop + _CONTEXT_BEATS]
    intervals = classify_intervals(context, state.recording.gaps, state.excluded, rules)
    return inside.start, intervals[inside.start - start : max(inside.stop - 1, inside.start) - start]


def analyse(state: Snapshot) -> Analysis:
    settings = state.settings
    first_beat, intervals = intervals_in(state, state.analysed_span)
    series = intervals.series()
    if settings.detrend:
        from tachoscope.hrv.detrending import detrended  # brings in SciPy, which is slow to import

        series = detrended(series, settings.detrend_lambda)

    corrected_pct: Value = Unavailable("The span holds no interval.")
    if len(intervals):
        corrected_pct = 100 * int(np.count_nonzero(intervals.fates != Fate.KEPT)) / len(intervals)
    points, values = _indices(series, settings)
    values = values_in(Quality(len(series), corrected_pct)) | values
    return Analysis(state, first_beat, intervals, series, points, values, _warnings(state, intervals, corrected_pct))


def with_series(analysis: Analysis, series: Series) -> Analysis:
    """For the same intervals in another order."""
    points, values = _indices(series, analysis.state.settings)
    return replace(analysis, series=series, points=points, values=analysis.values | values)


def _indices(series: Series, settings: Settings) -> tuple[Points, dict[str, Value]]:
    time_parameters = TimeDomainParameters(
        settings.nn50_threshold_ms, settings.histogram_bin_ms, settings.segment_s, settings.anchor_limit_pct
    )
    plot = poincare(series, settings.neutral_tolerance_ms, settings.symmetric_range_pct)
    return plot.points, values_in(
        time_domain(series, time_parameters), plot, irreversibility(series, settings.neutral_tolerance_ms)
    )


def _warnings(state: Snapshot, intervals: Intervals, corrected_pct: Value) -> tuple[str, ...]:
    settings = state.settings
    warnings = _rate_warnings(intervals, settings)
    if isinstance(corrected_pct, Unavailable):
        warnings.append("The analysis span holds no interval. Choose a longer span.")
    elif corrected_pct > settings.warn_above_pct:
        warnings.append(
            f"{corrected_pct:.1f} % of the intervals were left out or replaced. "
            f"Above {settings.warn_above_pct:g} %, read the indices with care."
        )
    if abnormal_count := int(np.count_nonzero(~intervals.is_normal & (intervals.fates == Fate.KEPT))):
        warnings.append(f"Correction is off, so the indices include {counted(abnormal_count, 'non-normal interval')}.")
    beats = state.analysed_beats
    return (*warnings, *rhythm_warnings(replace(beats, times_s=beats.times_s * settings.heart_speed)))


def _rate_warnings(intervals: Intervals, settings: Settings) -> list[str]:
    if not len(intervals):
        return []
    usual_ms = float(np.median(intervals.measured_ms[:: 1 + len(intervals) // _INTERVALS_FOR_RATE]))
    if settings.shortest_nn_ms <= usual_ms <= settings.longest_nn_ms:
        return []
    is_small_animal = usual_ms < _SHORTEST_HUMAN_RR_MS
    remedy = "For a rat or a mouse, choose the Rodent preset." if is_small_animal else "Check the preset and the unit."
    return [f"The heart runs at about {60_000 / usual_ms:.0f} bpm, outside the limits for NN intervals. {remedy}"]
