"""The NN series on an even time grid."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline

from tachoscope.hrv.series import Series
from tachoscope.recording import Bools, Floats

_NEIGHBOURS = np.arange(-5, 5)  # five values on each side of a hole: a breath or more
_ROUNDING_SAMPLES = 1e-6


@dataclass(frozen=True, eq=False)
class EvenStretch:
    start_s: float
    rate_hz: float
    values: Floats

    @property
    def times_s(self) -> Floats:
        return self.start_s + np.arange(len(self.values)) / self.rate_hz


def split_at_long_holes(series: Series, longest_hole_s: float, is_gap: Bools | bool = False) -> list[Series]:
    """A hole lasts from one interval's closing beat to the opening beat of the next one in use.

    `is_gap` has an entry for each hole, and marks those that break the series however short they are.
    """
    after = series.after_holes
    holes_s = series.opening_times_s[after] - series.times_s[after - 1]
    edges = [0, *after[(holes_s > longest_hole_s) | is_gap].tolist(), len(series)]
    return [series[start:stop] for start, stop in pairwise(edges) if stop > start]


def even_grid_s(start_s: float, end_s: float, rate_hz: float) -> Floats:
    return start_s + np.arange(int((end_s - start_s) * rate_hz + _ROUNDING_SAMPLES) + 1) / rate_hz


def splined_stretch(piece: Series, rate_hz: float) -> EvenStretch:
    """A cubic spline through two or more intervals at their closing beats."""
    grid_s = even_grid_s(piece.times_s[0], piece.times_s[-1], rate_hz)
    return EvenStretch(float(grid_s[0]), rate_hz, CubicSpline(piece.times_s, piece.rr_ms, bc_type="natural")(grid_s))


def bridged_stretch(piece: Series, rate_hz: float) -> EvenStretch:
    """As `splined_stretch`, but held within the range of the intervals around each hole.

    A free spline carries the slope at a hole's edge far into it, and the swing would count as power.
    """
    stretch, after = splined_stretch(piece, rate_hz), piece.after_holes
    if len(after):
        around_ms = piece.rr_ms.take(after[:, None] + _NEIGHBOURS, mode="clip")
        holes = np.searchsorted(piece.times_s[after - 1], stretch.times_s) - 1
        inside = (holes >= 0) & (stretch.times_s < piece.times_s[after][holes])
        lowest_ms, highest_ms = around_ms.min(axis=1)[holes[inside]], around_ms.max(axis=1)[holes[inside]]
        stretch.values[inside] = np.clip(stretch.values[inside], lowest_ms, highest_ms)
    return stretch
