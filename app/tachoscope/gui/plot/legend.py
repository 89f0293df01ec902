"""One entry of a legend: a marker and its meaning."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel

from tachoscope.gui.plot.markers import Marker

_MARKER_WIDTH_PX = 15


class LegendEntry(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setContentsMargins(_MARKER_WIDTH_PX, 0, 0, 0)
        self._marker: Marker | None = None

    def show_entry(self, marker: Marker, text: str) -> None:
        self._marker = marker
        self.setText(text)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._marker:
            with QPainter(self) as painter:
                self._marker.paint(painter, QPointF(_MARKER_WIDTH_PX / 2 - 1, self.height() / 2))
