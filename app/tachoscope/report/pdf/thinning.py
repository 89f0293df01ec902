"""Drops what paper cannot show, so that a day of beats makes a small file.

Matplotlib simplifies lines too, but leaves a jagged one several times as large, and keeps every marker.
"""

import numpy as np

from tachoscope.recording import Bools, Floats, Ints

_COLUMNS_PER_PT = 2


def thinned_line(x: Floats, y: Floats, joined: Bools | None, width_pt: float) -> tuple[Floats, Floats]:
    """NaN breaks the line. A dense one keeps the lowest and highest value of each sliver, so no peak is lost."""
    column_count = int(_COLUMNS_PER_PT * width_pt)
    if len(x) <= 4 * column_count:
        breaks = np.flatnonzero(~joined) + 1 if joined is not None else np.array([], dtype=np.intp)
        return np.insert(x.astype(float), breaks, np.nan), np.insert(y.astype(float), breaks, np.nan)
    edges = np.linspace(x[0], x[-1], column_count + 1)
    columns = np.minimum(np.searchsorted(edges, x, "right") - 1, column_count - 1)
    filled, starts = np.unique(columns, return_index=True)
    extremes = np.full((column_count, 2), np.nan)
    extremes[filled] = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
    return np.repeat((edges[:-1] + edges[1:]) / 2, 2), extremes.ravel()


def distinct_points(x: Floats, y: Floats, x_step: float, y_step: float) -> Ints:
    """The indices of one point in each occupied cell of a grid."""
    return np.unique(np.round(x / x_step) + 1j * np.round(y / y_step), return_index=True)[1]
