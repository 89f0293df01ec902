"""Detrended fluctuation analysis (Peng 1995).

Where the paper leaves it open: the normal intervals are joined across holes, every box size in a range is used, and
the boxes lie side by side from the start, so that a remainder at the end is left out.
"""

from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.series import TIE_MS, Series
from tachoscope.hrv.value import Unavailable, Value, too_few
from tachoscope.recording import Floats

_FEWEST_BOXES = 4


@dataclass(frozen=True)
class DfaParameters:
    short_boxes: tuple[int, int] = (4, 12)
    long_boxes: tuple[int, int] = (13, 64)


@dataclass(frozen=True, eq=False)
class Dfa:
    box_sizes: Floats
    fluctuations_ms: Floats
    """NaN where the series holds fewer than four such boxes, or does not fluctuate."""
    short_line: Floats | None
    """The ends of the fitted line: [[box, box], [F, F]]."""
    long_line: Floats | None
    dfa_alpha1: Value
    dfa_alpha2: Value


def dfa(series: Series, parameters: DfaParameters) -> Dfa:
    limits = (*parameters.short_boxes, *parameters.long_boxes)
    box_sizes = np.arange(min(limits), max(limits) + 1, dtype=np.float64)
    fluctuations_ms = np.full(len(box_sizes), np.nan)
    if series.varies:
        profile_ms = np.cumsum(series.rr_ms - series.rr_ms.mean())
        fitting = box_sizes * _FEWEST_BOXES <= len(series)
        fluctuations_ms[fitting] = [_fluctuation_ms(profile_ms, int(size)) for size in box_sizes[fitting]]
    alpha1, short_line = _exponent(box_sizes, fluctuations_ms, parameters.short_boxes, len(series))
    alpha2, long_line = _exponent(box_sizes, fluctuations_ms, parameters.long_boxes, len(series))
    return Dfa(box_sizes, fluctuations_ms, short_line, long_line, alpha1, alpha2)


def _fluctuation_ms(profile_ms: Floats, size: int) -> float:
    """The root mean square of the profile about a straight line in each box; NaN if that is only rounding."""
    boxes = profile_ms[: len(profile_ms) // size * size].reshape(-1, size)
    steps = np.arange(size) - (size - 1) / 2
    centred = boxes - boxes.mean(axis=1, keepdims=True)
    slopes = np.vecdot(centred, steps) / (steps @ steps)
    fluctuation_ms = float(np.sqrt(np.mean((centred - slopes[:, None] * steps) ** 2)))
    return fluctuation_ms if fluctuation_ms > TIE_MS else np.nan


def _exponent(
    box_sizes: Floats, fluctuations_ms: Floats, boxes: tuple[int, int], interval_count: int
) -> tuple[Value, Floats | None]:
    """The slope of log F against log box size over `boxes`, and the ends of that line."""
    smallest, largest = boxes
    if largest <= smallest:
        return Unavailable("Needs at least two box sizes."), None
    if interval_count < _FEWEST_BOXES * largest:
        return too_few(_FEWEST_BOXES * largest, interval_count, "normal intervals"), None
    inside = (box_sizes >= smallest) & (box_sizes <= largest)
    if np.isnan(fluctuations_ms[inside]).any():
        return Unavailable(f"The intervals do not fluctuate within boxes of {smallest} to {largest} beats."), None
    slope, intercept = np.polyfit(np.log(box_sizes[inside]), np.log(fluctuations_ms[inside]), 1)
    ends = np.array(boxes, dtype=np.float64)
    return float(slope), np.array([ends, np.exp(intercept) * ends**slope])
