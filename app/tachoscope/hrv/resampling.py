"""The NN series on an even time grid."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline

from tachoscope.hrv.series import Series
from tachoscope.recording import Floats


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
            grid_s = start_s + np.arange(int((piece.times_s[-1] - start_s) * rate_hz + 1e-6) + 1) / rate_hz
            spline = CubicSpline(piece.times_s, piece.rr_ms, bc_type="natural")
            stretches.append(EvenStretch(start_s, rate_hz, spline(grid_s)))
    return stretches
