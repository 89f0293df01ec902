"""Lines drawn as separate segments, which Qt strokes many times faster than one wide path."""

import numpy as np
from numpy.typing import ArrayLike
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from tachoscope.recording import Bools, Floats

_FAR_PX = 1e5


def pen(colour: str | QColor, width_px: float = 1.0, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(colour), width_px, style, Qt.PenCapStyle.FlatCap if dashed else Qt.PenCapStyle.SquareCap)


def draw_segments(painter: QPainter, x1: ArrayLike, y1: ArrayLike, x2: ArrayLike, y2: ArrayLike) -> None:
    """With the painter's pen. A segment with a NaN in it is skipped."""
    ends = np.column_stack(np.broadcast_arrays(x1, y1, x2, y2))
    ends = ends[np.isfinite(ends).all(axis=1)]
    if len(ends):
        lines = PrimitiveArray(QLineF, 4)
        lines.resize(len(ends))
        lines.ndarray()[:] = np.clip(ends, -_FAR_PX, _FAR_PX)
        painter.drawLines(*lines.drawargs())


def draw_curve(painter: QPainter, x_px: Floats, y_px: Floats, joined: Bools | None = None) -> None:
    """`joined[i]` says whether point i connects to the next. Above one point a pixel, each column shows its range."""
    starts = np.arange(len(x_px) - 1) if joined is None else np.flatnonzero(joined)
    x1, y1, x2, y2 = x_px[starts], y_px[starts], x_px[starts + 1], y_px[starts + 1]
    is_dense = len(starts) > 50 and len(starts) > 4 * (x2[-1] - x1[0])
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, not is_dense)
    if not is_dense:
        draw_segments(painter, x1, y1, x2, y2)
        return
    columns = np.floor(x1)
    firsts = np.flatnonzero(np.diff(columns, prepend=-np.inf))
    lows, highs = np.fmin.reduceat(np.fmin(y1, y2), firsts), np.fmax.reduceat(np.fmax(y1, y2), firsts)
    draw_segments(painter, columns[firsts], lows, columns[firsts], highs)
