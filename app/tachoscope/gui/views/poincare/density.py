"""A day's points as a picture of their density, which markers on top of each other would hide."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from tachoscope.gui.plot.frame import Frame
from tachoscope.recording import Bools, Codes, Floats

_LONELY_COUNT = 3
_LONELY_CELLS = 3
_SHARPNESS = 4


def paint_density(
    painter: QPainter, frame: Frame, x_px: Floats, y_px: Floats, kinds: Codes, tones: list[str], cell_px: float
) -> Bools:
    """A cell takes the colour of its commonest kinds, the stronger the fuller it is. Returns the lonely points,
    which it leaves for markers."""
    side = int(frame.width_px / cell_px) + 1
    in_sight = (x_px >= 0) & (y_px >= 0) & (x_px <= frame.width_px) & (y_px <= frame.width_px)
    columns, rows = ((values[in_sight] / cell_px).astype(np.intp) for values in (x_px, y_px))
    blocks = rows // _LONELY_CELLS * side + columns // _LONELY_CELLS
    is_lonely = np.bincount(blocks)[blocks] <= _LONELY_COUNT
    cells = (rows * side + columns) * len(tones) + kinds[in_sight]
    counts = np.bincount(cells[~is_lonely], minlength=side * side * len(tones)).reshape(-1, len(tones))
    filled = np.flatnonzero(counts.any(axis=1))
    weights = counts[filled].astype(np.float32) ** _SHARPNESS
    palette = np.array([QColor(tone).getRgb() for tone in tones], dtype=np.float32)
    fullness = np.log1p(counts[filled].sum(axis=1))
    pixels = np.zeros((side * side, 4), dtype=np.uint8)
    pixels[filled] = weights @ palette / weights.sum(axis=1, keepdims=True)
    pixels[filled, 3] = 50 + 205 * fullness / fullness.max(initial=1)
    image = QImage(pixels.data, side, side, QImage.Format.Format_RGBA8888)
    painter.drawImage(QRectF(0, 0, side * cell_px, side * cell_px), image)
    in_sight[in_sight] = is_lonely
    return in_sight
