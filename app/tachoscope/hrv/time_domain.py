"""Statistical and geometric indices (Task Force 1996, Matveev 2007) and deceleration capacity (Bauer 2006)."""

from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.series import TIE_MS, Series
from tachoscope.hrv.value import Unavailable, Value, derived, sample_sd, statistic, too_few
from tachoscope.recording import Floats

_INTERVALS = "normal intervals"
_DIFFERENCES = "differences between successive normal intervals"
_FEWEST_FOR_HISTOGRAM = 20
_LONGEST_TRIANGLE_SIDE_MS = 3000.0
_SEGMENT_SHORTFALL_S = 5.0  # a 15-minute recording's beats never quite fill 15 minutes
_SEGMENT_COVERAGE = 0.2
_FEWEST_SEGMENTS = 3


@dataclass(frozen=True)
class TimeDomainParameters:
    nn50_threshold_ms: float = 50.0
    histogram_bin_ms: float = 1000 / 128
    segment_s: float = 300.0
    anchor_limit_pct: float = 5.0


@dataclass(frozen=True)
class TimeDomain:
    mean_rr_ms: Value
    mean_hr_bpm: Value
    sdnn_ms: Value
    mdrr_ms: Value
    sdsd_ms: Value
    dmdrr_ms: Value
    rmssd_ms: Value
    nn50: Value
    pnn50_pct: Value
    nn50_per_min: Value
    triangular_index: Value
    tinn_ms: Value
    sdann_ms: Value
    sdnn_index_ms: Value
    dc_ms: Value
    ac_ms: Value


def time_domain(series: Series, parameters: TimeDomainParameters) -> TimeDomain:
    differences_ms = series.differences_ms()
    mean_rr_ms = statistic(np.mean, series.undetrended_ms, 1, "normal interval")
    large_count = int(np.count_nonzero(np.abs(differences_ms) > parameters.nn50_threshold_ms + TIE_MS))
    no_difference = None if len(differences_ms) else too_few(2, min(len(series), 1), "successive " + _INTERVALS)
    triangular_index, tinn_ms = _histogram_indices(series.rr_ms, parameters.histogram_bin_ms)
    sdann_ms, sdnn_index_ms = _segment_indices(series, parameters.segment_s)
    return TimeDomain(
        mean_rr_ms=mean_rr_ms,
        mean_hr_bpm=derived(lambda rr_ms: 60_000 / rr_ms, mean_rr_ms),
        sdnn_ms=statistic(sample_sd, series.rr_ms, 2, _INTERVALS),
        mdrr_ms=statistic(_mean_absolute_deviation, series.rr_ms, 2, _INTERVALS),
        sdsd_ms=statistic(sample_sd, differences_ms, 2, _DIFFERENCES),
        dmdrr_ms=statistic(_mean_absolute_deviation, differences_ms, 2, _DIFFERENCES),
        rmssd_ms=no_difference or float(np.sqrt(np.mean(differences_ms**2))),
        nn50=no_difference or large_count,
        pnn50_pct=no_difference or 100 * large_count / len(differences_ms),
        nn50_per_min=no_difference or large_count * 60_000 / float(series.undetrended_ms.sum()),
        triangular_index=triangular_index,
        tinn_ms=tinn_ms,
        sdann_ms=sdann_ms,
        sdnn_index_ms=sdnn_index_ms,
        dc_ms=_capacity_ms(series, 1, parameters.anchor_limit_pct),
        ac_ms=_capacity_ms(series, -1, parameters.anchor_limit_pct),
    )


def _mean_absolute_deviation(values: Floats) -> float:
    return float(np.mean(np.abs(values - values.mean())))


def _histogram_indices(rr_ms: Floats, bin_ms: float) -> tuple[Value, Value]:
    if len(rr_ms) < _FEWEST_FOR_HISTOGRAM:
        missing = too_few(_FEWEST_FOR_HISTOGRAM, len(rr_ms), _INTERVALS)
        return missing, missing
    # Intervals sampled at 128 Hz all sit on an edge, where rounding must not choose their bin.
    bins = np.floor((rr_ms + TIE_MS) / bin_ms).astype(np.intp)
    counts = np.bincount(bins - bins.min()).astype(np.float64)
    mode = int(counts.argmax())
    reach = int(_LONGEST_TRIANGLE_SIDE_MS / bin_ms)
    base_bins = _triangle_side_bins(counts[mode:][:reach]) + _triangle_side_bins(counts[mode::-1][:reach])
    return len(rr_ms) / float(counts[mode]), base_bins * bin_ms


def _triangle_side_bins(counts_from_mode: Floats) -> int:
    """How far from the mode the least-squares line reaches zero."""
    counts = np.append(counts_from_mode, 0.0)
    steps = np.arange(len(counts))
    feet = steps[1:, None]
    lines = counts[0] * np.clip(1 - steps / feet, 0, None)
    return 1 + int(((lines - counts) ** 2).sum(axis=1).argmin())


def _segment_indices(series: Series, segment_s: float) -> tuple[Value, Value]:
    """SDANN and the SDNN index, over whole segments that normal intervals fill to at least a fifth."""
    whole_count = int((series.duration_s + _SEGMENT_SHORTFALL_S) // segment_s)
    edges = np.zeros(1, dtype=np.intp)
    if whole_count:
        edges = np.searchsorted(series.times_s, series.start_s + segment_s * np.arange(whole_count + 1), "right")

    def totals(values: Floats) -> Floats:
        return np.diff(np.append(0, np.cumsum(values))[edges])

    counts, sums_ms = np.diff(edges), totals(series.undetrended_ms)
    is_filled = (counts > 1) & (sums_ms >= _SEGMENT_COVERAGE * segment_s * 1000)
    if is_filled.sum() < _FEWEST_SEGMENTS:
        missing = too_few(_FEWEST_SEGMENTS, int(is_filled.sum()), f"segments of {segment_s / 60:g} minutes")
        return missing, missing
    centred_ms, counts = series.rr_ms - series.rr_ms.mean(), counts[is_filled]
    squares = totals(centred_ms**2)[is_filled] - totals(centred_ms)[is_filled] ** 2 / counts
    # Detrending would remove the very changes that SDANN measures.
    return sample_sd(sums_ms[is_filled] / counts), float(np.mean(np.sqrt(np.maximum(squares, 0) / (counts - 1))))


def _capacity_ms(series: Series, direction: int, limit_pct: float) -> Value:
    """Phase-rectified average (X0 + X1 − X−1 − X−2) / 4 around lengthenings (1) or shortenings (−1)."""
    anchors = series.unbroken_starts(4) + 2
    before_ms = series.undetrended_ms[anchors - 1]
    change_ms = direction * (series.undetrended_ms[anchors] - before_ms)
    anchors = anchors[(change_ms > TIE_MS) & (change_ms <= before_ms * limit_pct / 100 + TIE_MS)]
    if not len(anchors):
        change = "lengthening" if direction > 0 else "shortening"
        return Unavailable(f"No {change} of up to {limit_pct:g} % lies among four successive normal intervals.")
    rr_ms = series.rr_ms
    return float(np.mean(rr_ms[anchors] + rr_ms[anchors + 1] - rr_ms[anchors - 1] - rr_ms[anchors - 2])) / 4
