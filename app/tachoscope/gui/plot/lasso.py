"""A freehand loop that picks the points inside it."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPolygonF

from tachoscope.gui.plot.canvas import Gesture, Modifiers
from tachoscope.gui.plot.lines import pen
from tachoscope.gui.theme import colours, translucent
from tachoscope.recording import Bools, Floats


class Lasso(Gesture):
    def __init__(
        self, start: QPointF, x_px: Floats, y_px: Floats, repaint: Callable[[], None], take: Callable[[Bools], None]
    ) -> None:
        self._corners = [start]
        self._x_px, self._y_px, self._repaint, self._take = x_px, y_px, repaint, take

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        if (position - self._corners[-1]).manhattanLength() >= 3:
            self._corners.append(position)
            self._repaint()

    def finish(self) -> None:
        inside = self._inside()
        self.cancel()
        self._take(inside)

    def cancel(self) -> None:
        self._corners = []
        self._repaint()

    def paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(colours().text, dashed=True))
        painter.setBrush(translucent(colours().selection, 0.15))
        painter.drawPolygon(QPolygonF(self._corners))

    def _inside(self) -> Bools:
        """A point is inside if a ray to its right crosses the loop an odd number of times."""
        inside = np.zeros(len(self._x_px), dtype=bool)
        for start, end in zip(self._corners, [*self._corners[1:], self._corners[0]], strict=True):
            level = np.flatnonzero((self._y_px < start.y()) != (self._y_px < end.y()))
            if len(level):
                slant = (end.x() - start.x()) / (end.y() - start.y())
                crossing_px = start.x() + (self._y_px[level] - start.y()) * slant
                inside[level] ^= self._x_px[level] < crossing_px
        return inside
