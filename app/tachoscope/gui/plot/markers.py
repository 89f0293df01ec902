"""Point markers drawn from one sheet of sprites. Markers that would hide each other are drawn once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QPainterPath, QPen, QPixmap, QPolygonF

from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.theme import translucent
from tachoscope.recording import Floats

_CORNERS = {
    "up": [(0, -0.58), (0.56, 0.42), (-0.56, 0.42)],
    "down": [(0, 0.58), (0.56, -0.42), (-0.56, -0.42)],
    "diamond": [(0, -0.6), (0.6, 0), (0, 0.6), (-0.6, 0)],
    "square": [(-0.43, -0.43), (0.43, -0.43), (0.43, 0.43), (-0.43, 0.43)],
    "house": [(0, -0.55), (0.52, -0.17), (0.32, 0.45), (-0.32, 0.45), (-0.52, -0.17)],
}
_THIN_OUT_ABOVE = 2500
_THINNING_CELL_PX = 2


@dataclass(frozen=True)
class Marker:
    shape: str
    """`circle`, or a key of `_CORNERS`."""
    colour: str
    size_px: float
    outline_px: float = 0.0
    """Above 0 the marker is hollow."""
    rim: str | None = None
    """A hairline around a filled marker, which keeps crowded ones apart."""
    opacity: float = 1.0

    def paint(self, painter: QPainter, centre: QPointF) -> None:
        path = QPainterPath()
        if self.shape == "circle":
            path.addEllipse(centre, self.size_px / 2, self.size_px / 2)
        else:
            path.addPolygon(QPolygonF([centre + QPointF(x, y) * self.size_px for x, y in _CORNERS[self.shape]]))
            path.closeSubpath()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.outline_px:
            painter.strokePath(path, QPen(translucent(self.colour, self.opacity), self.outline_px))
            return
        if self.rim:
            painter.strokePath(path, QPen(translucent(self.rim, 0.7), 1.0))
        painter.fillPath(path, QColor(self.colour))


def draw_markers(
    painter: QPainter, frame: Frame, x_px: Floats, y_px: Floats, markers: Sequence[Marker], which: ArrayLike = 0
) -> None:
    """Point i gets `markers[which[i]]`. Points are drawn in their own order, so no kind always covers another."""
    margin_px = max(marker.size_px for marker in markers)
    shown = np.flatnonzero(
        (np.abs(x_px - frame.width_px / 2) < frame.width_px / 2 + margin_px)
        & (np.abs(y_px - frame.height_px / 2) < frame.height_px / 2 + margin_px)
    )
    if len(shown) > _THIN_OUT_ABOVE:
        columns, rows = (((values[shown] + margin_px) / _THINNING_CELL_PX).astype(np.intp) for values in (x_px, y_px))
        last_in_cell = np.full((rows.max() + 1, columns.max() + 1), -1)
        last_in_cell[rows, columns] = shown
        shown = np.sort(last_in_cell[last_in_cell >= 0])
    if not len(shown):
        return
    kinds = np.broadcast_to(which, x_px.shape)[shown].astype(np.intp)
    if painter.paintEngine().type() != QPaintEngine.Type.Raster:  # SVG or PDF
        for x, y, kind in zip(x_px[shown], y_px[shown], kinds, strict=True):
            markers[kind].paint(painter, QPointF(x, y))
        return
    ratio = round(painter.deviceTransform().m11(), 2)
    sheet = _sprite_sheet(tuple(markers), ratio)
    cell = sheet.height()
    sprites = PrimitiveArray(QPainter.PixmapFragment, 10)
    sprites.resize(len(shown))
    fragments = sprites.ndarray()  # x, y, source left, top, width, height, scale x, y, rotation, opacity
    fragments[:] = (0, 0, 0, 0, cell, cell, 1 / ratio, 1 / ratio, 0, 1)
    fragments[:, 0] = np.round(x_px[shown] * ratio) / ratio
    fragments[:, 1] = np.round(y_px[shown] * ratio) / ratio
    fragments[:, 2] = kinds * cell
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.drawPixmapFragments(*sprites.drawargs(), sheet)  # type: ignore[call-arg]


@lru_cache(maxsize=64)
def _sprite_sheet(markers: tuple[Marker, ...], ratio: float) -> QPixmap:
    reach_px = max(0.6 * marker.size_px + marker.outline_px + 1 for marker in markers)
    cell = 2 * int(np.ceil(reach_px * ratio))
    sheet = QPixmap(cell * len(markers), cell)
    sheet.fill(Qt.GlobalColor.transparent)
    with QPainter(sheet) as painter:
        painter.scale(ratio, ratio)
        for position, marker in enumerate(markers):
            marker.paint(painter, QRectF(position * cell, 0, cell, cell).center() / ratio)
    return sheet


def nearest_point(position: QPointF, x_px: Floats, y_px: Floats, within_px: float) -> int | None:
    """Among all points, drawn or not."""
    distances_px = np.hypot(x_px - position.x(), y_px - position.y())
    return int(distances_px.argmin()) if len(distances_px) and distances_px.min() <= within_px else None
