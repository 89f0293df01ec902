"""The NN series on an even time grid."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline

from tachoscope.hrv.series import Series
from tachoscope.recording import Floats

_NEIGHBOURS = np.arange(-4, 6)  # five values on each side of a hole: a breath or more


@dataclass(frozen=True, eq=False)
class EvenStretch:
    start_s: float
    rate_hz: float
    values: Floats

    @property
    def times_s(self) -> Floats:
        return self.start_s + np.arange(len(self.values)) / self.rate_hz

    @property
    def duration_s(self) -> float:
        return len(self.values) / self.rate_hz


def split_at_long_holes(series: Series, longest_hole_s: float) -> list[Series]:
    """A hole lasts from one interval's closing beat to the opening beat of the next one in use."""
    holes_s = np.diff(series.times_s) - series.undetrended_ms[1:] / 1000
    cuts = 1 + np.flatnonzero((holes_s > longest_hole_s) & (np.diff(series.positions) > 1))
    edges = [0, *cuts.tolist(), len(series)]
    return [series[start:stop] for start, stop in pairwise(edges) if stop > start]


def even_stretches(series: Series, rate_hz: float, longest_hole_s: float) -> list[EvenStretch]:
    """A cubic spline through the intervals at their closing beats, one for each stretch between long holes."""
    stretches = []
    for piece in split_at_long_holes(series, longest_hole_s):
        if len(piece) > 1:
            start_s = float(piece.times_s[0])
            grid_s = even_grid_s(start_s, piece.times_s[-1], rate_hz)
            spline = CubicSpline(piece.times_s, piece.rr_ms, bc_type="natural")
            stretches.append(EvenStretch(start_s, rate_hz, spline(grid_s)))
    return stretches


def _tame_spline(series: Series, times_s: Floats) -> Floats:
    """A cubic spline through the intervals, held within the range of those around each hole.

    A free spline carries the slope at a hole's edge far into it, and the swing would count as power.
    """
    knots_s, values = series.times_s, series.rr_ms
    curve: Floats = CubicSpline(knots_s, values, bc_type="natural")(times_s)
    before_holes = np.flatnonzero(np.diff(series.positions) > 1)
    if len(before_holes):
        around = values[np.clip(before_holes[:, None] + _NEIGHBOURS, 0, len(values) - 1)]
        holes = np.searchsorted(knots_s[before_holes], times_s) - 1
        inside = (holes >= 0) & (times_s < knots_s[before_holes + 1][holes])
        holes = holes[inside]
        curve[inside] = np.clip(curve[inside], around.min(axis=1)[holes], around.max(axis=1)[holes])
    return curve


def even_grid_s(start_s: float, end_s: float, rate_hz: float) -> Floats:
    return start_s + np.arange(int((end_s - start_s) * rate_hz + 1e-6) + 1) / rate_hz


def bridged_stretch(piece: Series, rate_hz: float) -> EvenStretch:
    """A piece of two or more intervals with no long hole, on an even grid and with no swing across its holes."""
    grid_s = even_grid_s(piece.times_s[0], piece.times_s[-1], rate_hz)
    return EvenStretch(float(grid_s[0]), rate_hz, _tame_spline(piece, grid_s))
