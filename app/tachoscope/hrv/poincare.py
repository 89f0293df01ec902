"""The Poincaré plot, its three clouds and heart rate asymmetry (Karmakar 2012; Piskorski and Guzik 2007).

Departure from the paper: where Karmakar's prose and equation 1 disagree (c = b), the equation is followed.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from tachoscope.hrv.series import Series, signs
from tachoscope.hrv.value import Unavailable, Value, derived, sample_sd, statistic, too_few
from tachoscope.recording import Codes, Floats, Ints

_POINTS = "Poincaré points"
NO_VARIATION = Unavailable("No two successive intervals differ.")


class Cloud(IntEnum):
    INCREASING = 0
    DECREASING = 1
    NEUTRAL = 2
    NONE = 3
    """The last point of a run has no next interval to decide its cloud."""


@dataclass(frozen=True, eq=False)
class Points:
    """The points (a, b) of two successive intervals."""

    starts: Ints
    """Where in the series each point's interval a stands."""
    a_ms: Floats
    b_ms: Floats
    sides: Ints
    """1 above the identity line, −1 below it, 0 on it."""
    clouds: Codes


@dataclass(frozen=True)
class Poincare:
    points: Points
    sd1_ms: Value
    sd2_ms: Value
    cloud_increasing: Value
    cloud_decreasing: Value
    cloud_neutral: Value
    gip_pct: Value
    dist_sym: Value
    sd1d_ms: Value
    sd1a_ms: Value
    sd2d_ms: Value
    sd2a_ms: Value


def poincare_points(series: Series, tolerance_ms: float) -> Points:
    starts = series.unbroken_starts(2)
    sides = signs(series.differences_ms(), tolerance_ms)
    # The next step decides; where it is a tie, the point goes against its own step.
    directions = np.where(sides[1:] != 0, sides[1:], -sides[:-1])
    cloud_by_direction = np.array([Cloud.DECREASING, Cloud.NEUTRAL, Cloud.INCREASING], dtype=np.uint8)
    clouds = np.full(len(starts), Cloud.NONE, dtype=np.uint8)
    clouds[:-1] = np.where(np.diff(starts) == 1, cloud_by_direction[directions + 1], Cloud.NONE)
    return Points(starts, series.rr_ms[starts], series.rr_ms[starts + 1], sides, clouds)


def gip_pct(points: Points) -> Value:
    if not np.any(points.clouds != Cloud.NONE):
        return Unavailable("Needs at least three successive normal intervals.")
    squares = (points.b_ms - points.a_ms) ** 2 * (points.sides != 0)
    total = float(squares.sum())
    return 100 * float(squares[points.clouds == Cloud.INCREASING].sum()) / total if total else NO_VARIATION


def poincare(series: Series, tolerance_ms: float = 0.0, symmetric_range_pct: float = 1.0) -> Poincare:
    points = poincare_points(series, tolerance_ms)
    across_ms = (points.b_ms - points.a_ms) / np.sqrt(2)
    along_ms = (points.b_ms + points.a_ms) / np.sqrt(2)
    counts = np.bincount(points.clouds, minlength=len(Cloud))
    gip = gip_pct(points)
    sd1d_ms, sd1a_ms = _split_by_side(across_ms, points.sides)
    sd2d_ms, sd2a_ms = _split_by_side(along_ms - along_ms.mean() if len(along_ms) else along_ms, points.sides)
    return Poincare(
        points=points,
        sd1_ms=statistic(sample_sd, across_ms, 2, _POINTS),
        sd2_ms=statistic(sample_sd, along_ms, 2, _POINTS),
        cloud_increasing=int(counts[Cloud.INCREASING]),
        cloud_decreasing=int(counts[Cloud.DECREASING]),
        cloud_neutral=int(counts[Cloud.NEUTRAL]),
        gip_pct=gip,
        dist_sym=derived(lambda value: max(abs(value - 50) - symmetric_range_pct, 0.0), gip),
        sd1d_ms=sd1d_ms,
        sd1a_ms=sd1a_ms,
        sd2d_ms=sd2d_ms,
        sd2a_ms=sd2a_ms,
    )


def _split_by_side(distances_ms: Floats, sides: Ints) -> tuple[Value, Value]:
    """The root mean square, split into decelerations and accelerations. Points on the line count half to each."""
    if len(sides) < 2:
        missing = too_few(2, len(sides), _POINTS)
        return missing, missing
    squares = distances_ms**2
    deceleration_share = (sides + 1) / 2
    return (
        float(np.sqrt(np.mean(squares * deceleration_share))),
        float(np.sqrt(np.mean(squares * (1 - deceleration_share)))),
    )
