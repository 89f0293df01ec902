"""Sample entropy (Richman and Moorman 2000), approximate entropy (Pincus 1991) and multiscale entropy (Costa 2002).

Departures from the papers, which assume an unbroken series: no template spans a hole, and coarse-graining starts
afresh after each hole.
"""

from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.series import Series
from tachoscope.hrv.template_matching import count_matches
from tachoscope.hrv.value import ALL_EQUAL, Unavailable, Value, sample_sd, too_few
from tachoscope.progress import Progress, ignore_progress, part_of

_FEWEST_TEMPLATES = 10
_FEWEST_COARSE_TEMPLATES = 30  # with fewer, the end of the multiscale curve is mostly chance


@dataclass(frozen=True)
class EntropyParameters:
    dimension: int = 2
    tolerance_sd: float = 0.2
    largest_scale: int = 20


@dataclass(frozen=True)
class Entropy:
    sampen: Value
    apen: Value


def entropy(series: Series, parameters: EntropyParameters, progress: Progress = ignore_progress) -> Entropy:
    radius_ms = _radius_ms(series, parameters)
    if isinstance(radius_ms, Unavailable):
        return Entropy(radius_ms, radius_ms)
    return _entropy_within(series, parameters.dimension, radius_ms, progress)


def multiscale_entropy(
    series: Series, parameters: EntropyParameters, progress: Progress = ignore_progress
) -> list[Value]:
    """Sample entropy at each scale from 1, all with the tolerance of scale 1."""
    radius_ms = _radius_ms(series, parameters)
    if isinstance(radius_ms, Unavailable):
        return [radius_ms] * parameters.largest_scale
    length = parameters.dimension + 1
    scales = range(1, parameters.largest_scale + 1)
    work = np.cumsum([0, *(1 / scale for scale in scales)])
    shares = (work / work[-1]).tolist()
    values: list[Value] = []
    for scale in scales:
        progress(shares[scale - 1])
        coarse = _coarse_grained(series, scale)
        found = len(coarse.unbroken_starts(length))
        if scale > 1 and found < _FEWEST_COARSE_TEMPLATES:
            values.append(too_few(_FEWEST_COARSE_TEMPLATES, found, f"patterns of {length} means of {scale} intervals"))
        else:
            step = part_of(progress, shares[scale - 1], shares[scale])
            values.append(_entropy_within(coarse, parameters.dimension, radius_ms, step).sampen)
    return values


def _radius_ms(series: Series, parameters: EntropyParameters) -> Value:
    """The tolerance r, or the reason why the series has no entropy."""
    length = parameters.dimension + 1
    found = len(series.unbroken_starts(length))
    if found < _FEWEST_TEMPLATES:
        return too_few(_FEWEST_TEMPLATES, found, f"patterns of {length} successive normal intervals")
    if not series.varies:
        return ALL_EQUAL
    return parameters.tolerance_sd * sample_sd(series.rr_ms)


def _entropy_within(series: Series, dimension: int, radius_ms: float, progress: Progress) -> Entropy:
    starts = series.unbroken_starts(dimension)
    extendable = np.isin(starts, series.unbroken_starts(dimension + 1), kind="table")
    matches = count_matches(series.rr_ms, starts, extendable, dimension, radius_ms, progress)
    long_counts = matches.long[extendable]
    apen = np.mean(np.log(matches.short / len(starts))) - np.mean(np.log(long_counts / len(long_counts)))
    short_pairs = int(matches.short_of_extendable[extendable].sum()) - len(long_counts)
    long_pairs = int(long_counts.sum()) - len(long_counts)
    if not long_pairs:
        return Entropy(
            Unavailable(f"No two patterns of length {dimension + 1} match within the tolerance."), float(apen)
        )
    return Entropy(float(np.log(short_pairs / long_pairs)), float(apen))


def _coarse_grained(series: Series, scale: int) -> Series:
    """The means of `scale` intervals side by side, from the start of each unbroken run."""
    indices = np.arange(len(series))
    opens_run = np.append(True, np.diff(series.positions) != 1)
    place_in_run = indices - np.maximum.accumulate(indices * opens_run)
    starts = series.unbroken_starts(scale)
    starts = starts[place_in_run[starts] % scale == 0]
    means_ms = series.rr_ms[starts[:, None] + np.arange(scale)].mean(axis=1)
    positions = np.arange(len(starts)) + np.cumsum(opens_run)[starts]
    return Series(means_ms, series.times_s[starts + scale - 1], positions, means_ms)
