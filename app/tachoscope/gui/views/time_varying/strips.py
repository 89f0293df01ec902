"""The rows of the time-varying panel. They share the tachogram's stretch of time, and one cursor."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter

from tachoscope.gui.plot.axes import Axis
from tachoscope.gui.plot.canvas import Modifiers
from tachoscope.gui.plot.chart_painting import paint_chart, paint_veil
from tachoscope.gui.plot.chart_view import BLANK
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import pen
from tachoscope.gui.plot.time_canvas import TimeCanvas
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.time_window import TimeWindow
from tachoscope.gui.views.time_varying.image import Picture
from tachoscope.report.charts.chart import Band, Chart


class Strip(TimeCanvas):
    pointed = Signal(object)
    """The time under the mouse, or None when it leaves."""
    clicked = Signal(float)

    def __init__(self, name: str, window: TimeWindow, has_time_axis: bool = False) -> None:
        super().__init__(name, window, Axis("left", "", spacing_lines=0.9), margin_px=6)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(24)
        self.y_axis.setWidth(2.3 * self.fontMetrics().height())
        self.y_axis.setStyle(hideOverlappingLabels=4)
        if not has_time_axis:
            self.x_axis.setHeight(4)
            self.x_axis.setStyle(showValues=False, tickLength=0)
        self.chart, self.is_stale = BLANK, False
        self._cursor_s: float | None = None
        self._picture = self.add_layer(self.paint_picture, cached=True)
        self._overlay = self.add_layer(self._paint_overlay)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self.y_axis.set_scale("", chart.y.kind, blank=not chart.plots)
        self.set_ranges(y=chart.ranges()[1])
        self._picture.update()

    def set_stale(self, is_stale: bool) -> None:
        self.is_stale = is_stale
        self._overlay.update()

    def show_cursor(self, time_s: float | None) -> None:
        self._cursor_s = time_s
        self._overlay.update()

    def paint_picture(self, painter: QPainter, frame: Frame) -> None:
        if self.chart.plots:
            self.paint_grid(painter, frame)
        paint_chart(painter, frame, self.chart)

    def hover(self, position: QPointF) -> None:
        self.pointed.emit(self.frame.x_at(position.x()))

    def click(self, position: QPointF, modifiers: Modifiers) -> None:
        self.clicked.emit(self.frame.x_at(position.x()))

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(None)

    def _paint_overlay(self, painter: QPainter, frame: Frame) -> None:
        if self.is_stale:
            paint_veil(painter, frame, "" if self.chart.plots else "Updating…")
        if self._cursor_s is not None and frame.left <= self._cursor_s <= frame.right:
            painter.fillRect(
                QRectF(round(frame.x_px(self._cursor_s)) - 1, 0, 2, frame.height_px), QColor(colours().selection)
            )


class ImageStrip(Strip):
    def __init__(self, window: TimeWindow) -> None:
        self.picture: Picture | None = None
        self._bands: tuple[Band, ...] = ()
        super().__init__("Time-frequency image", window)
        self.setMinimumHeight(60)

    def show_picture(self, picture: Picture | None, bands: tuple[Band, ...], top_hz: float) -> None:
        self.picture, self._bands = picture, bands
        self.set_ranges(y=(0, top_hz))
        self.redraw()

    def paint_picture(self, painter: QPainter, frame: Frame) -> None:
        if self.picture is None:
            paint_chart(painter, frame, self.chart)
            return
        left_px, right_px = frame.x_px(self.picture.span.start_s), frame.x_px(self.picture.span.end_s)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(left_px, 0, right_px - left_px, frame.height_px), self.picture.image())
        for band in self._bands:
            edge_px, floor_px = round(frame.y_px(band.high)), frame.y_px(band.low)
            painter.setPen(pen(translucent("#FFFFFF", 0.75), dashed=True))
            painter.drawLine(0, edge_px, round(frame.width_px), edge_px)
            tag = QRectF(8, (edge_px + floor_px) / 2 - 6, painter.fontMetrics().horizontalAdvance(band.name) + 6, 12)
            if floor_px - edge_px >= tag.height():
                painter.fillRect(tag, translucent(colours().surface, 0.8))
                painter.setPen(QColor(colours().text))
                painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, band.name)
