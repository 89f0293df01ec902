"""Draws a `Chart`."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QWheelEvent

from tachoscope.gui.plot.axes import Axis
from tachoscope.gui.plot.canvas import Canvas, Modifiers
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_curve, pen
from tachoscope.gui.plot.markers import Marker, draw_markers
from tachoscope.gui.theme import colours, translucent
from tachoscope.recording import Floats
from tachoscope.report.charts.chart import Chart, Plot, Scale, Tone
from tachoscope.wording import format_time

_TITLE_PX = 18
_LEFT_MIDDLE = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
BLANK = Chart("", Scale(""), Scale(""))


def tone_colour(tone: Tone) -> str:
    return {"ink": colours().trace, "faint": colours().muted}.get(tone) or colours().series[
        ("first", "second", "third").index(tone)
    ]


def paint_chart(painter: QPainter, frame: Frame, chart: Chart) -> None:
    """All but the grid and the title."""
    for band in chart.bands:
        area = frame.band(band.low, band.high)
        painter.fillRect(area, translucent(tone_colour(band.tone), 0.09))
        if painter.fontMetrics().horizontalAdvance(band.name) < area.width():
            painter.setPen(QColor(tone_colour(band.tone)))
            painter.drawText(area, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, band.name)
    if chart.missing:
        painter.setPen(QColor(colours().muted))
        painter.drawText(
            frame.rect.adjusted(8, 0, -8, 0),
            Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
            chart.missing.reason,
        )
        return
    if chart.level is not None:
        level_px = round(float(frame.y_px(chart.y.placed(np.array(chart.level)))))
        painter.setPen(pen(colours().muted, dashed=True))
        painter.drawLine(0, level_px, round(frame.width_px), level_px)
    for plot in chart.plots:
        _paint_plot(painter, frame, plot, frame.x_px(chart.x.placed(plot.x)), frame.y_px(chart.y.placed(plot.y)))


def paint_title(painter: QPainter, area: QRectF, chart: Chart) -> None:
    """With the legend after it."""
    font, left_px = painter.font(), area.left()
    entries = [(chart.title, None), *{plot.name: plot.tone for plot in chart.plots if plot.name}.items()]
    for text, tone in entries:
        font.setBold(tone is None)
        painter.setFont(font)
        if tone:
            Marker("circle", tone_colour(tone), 7).paint(painter, QPointF(left_px + 4, area.center().y()))
            left_px += 11
        width_px = painter.fontMetrics().horizontalAdvance(text)
        painter.setPen(QColor(colours().text))
        painter.drawText(QRectF(left_px, area.top(), width_px + 2, area.height()), _LEFT_MIDDLE, text)
        left_px += width_px + 9


def paint_veil(painter: QPainter, frame: Frame, text: str = "Updating…") -> None:
    """Over a picture that no longer matches the review."""
    painter.fillRect(frame.rect, translucent(colours().surface, 0.7))
    painter.setPen(QColor(colours().muted))
    painter.drawText(frame.rect, Qt.AlignmentFlag.AlignCenter, text)


def _paint_plot(painter: QPainter, frame: Frame, plot: Plot, x_px: Floats, y_px: Floats) -> None:
    colour = tone_colour(plot.tone)
    if plot.style == "bars":
        for bar in np.flatnonzero(np.isfinite(y_px)):
            gap_px = 1 if x_px[bar + 1] - x_px[bar] > 4 else 0
            box = QRectF(QPointF(round(x_px[bar]), y_px[bar]), QPointF(round(x_px[bar + 1]) - gap_px, frame.height_px))
            painter.fillRect(box, translucent(colour, 0.8))
    elif plot.style == "area":
        floor_px = frame.height_px
        heights_px = np.clip(np.nan_to_num(y_px, nan=floor_px), -floor_px, floor_px)
        outline = pg.arrayToQPath(np.r_[x_px[0], x_px, x_px[-1]], np.r_[floor_px, heights_px, floor_px])
        painter.fillPath(outline, translucent(colour, 0.5))
    elif plot.style != "dots":
        sight = slice(max(np.searchsorted(x_px, 0) - 1, 0), np.searchsorted(x_px, frame.width_px) + 1)
        x_px, y_px = x_px[sight], y_px[sight]
        joined = None if plot.joined is None else plot.joined[sight][: max(len(x_px) - 1, 0)]
        painter.setPen(pen(colour, 1.5 if len(x_px) < 100 else 1.0, dashed=plot.style == "dashed"))
        draw_curve(painter, x_px, y_px, joined)
    if plot.style in ("dots", "line with dots"):
        draw_markers(painter, frame, x_px, y_px, [Marker("circle", colour, 2 if len(x_px) > 120 else 4.5)])


def read_out(scale: Scale, value: float) -> str:
    return format_time(value) if scale.kind == "time" else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


class ChartView(Canvas):
    time_clicked = Signal(float)

    def __init__(self, name: str) -> None:
        super().__init__(name, Axis("bottom", " "), Axis("left", " "))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(170, 110)
        self.grid.setContentsMargins(2, _TITLE_PX, 6, 0)
        self.chart, self.is_stale = BLANK, False
        self._picture = self.add_layer(self._paint_picture, cached=True)
        self._veil = self.add_layer(lambda painter, frame: paint_veil(painter, frame) if self.is_stale else None)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self.x_axis.set_scale(chart.x.title, chart.x.kind, blank=not chart.plots and not chart.bands)
        self.y_axis.set_scale(chart.y.title, chart.y.kind, blank=not chart.plots)
        self.set_ranges(*chart.ranges())
        self._picture.update()
        self.viewport().update()

    def set_stale(self, is_stale: bool) -> None:
        if is_stale != self.is_stale:
            self.is_stale = is_stale
            self._veil.update()

    def drawForeground(self, painter: QPainter, area: QRectF) -> None:
        painter.setFont(self.plot_font)
        title = QRectF(self.box.scenePos().x(), 0, self.width(), _TITLE_PX)
        names = {self.chart.title, *(plot.name for plot in self.chart.plots)}
        needed_px = sum(1.1 * painter.fontMetrics().horizontalAdvance(name) + 16 for name in names if name)
        title.moveLeft(max(min(title.left(), self.width() - needed_px), 2))
        paint_title(painter, title, self.chart)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def click(self, position: QPointF, modifiers: Modifiers) -> None:
        if self.chart.x.kind == "time" and self.chart.plots:
            self.time_clicked.emit(self.frame.x_at(position.x()))

    def hover(self, position: QPointF) -> None:
        chart, frame = self.chart, self.frame
        nearest: tuple[float, str] | None = None
        for plot in () if self.is_stale else chart.plots:
            x = (plot.x[1:] + plot.x[:-1]) / 2 if plot.style == "bars" else plot.x
            across_px = frame.x_px(chart.x.placed(x)) - position.x()
            distances_px = np.hypot(across_px, 0.15 * (frame.y_px(chart.y.placed(plot.y)) - position.y()))
            if np.isfinite(distances_px).any():
                point = int(np.nanargmin(distances_px))
                readings = ((chart.x, x[point]), (chart.y, plot.y[point]))
                text = "\n".join(f"{scale.title}: {read_out(scale, value)}" for scale, value in readings)
                nearest = min(nearest or (np.inf, ""), (float(distances_px[point]), text))
        if nearest and nearest[0] < 25:
            self.show_hint(nearest[1], position)

    def _paint_picture(self, painter: QPainter, frame: Frame) -> None:
        if self.chart.plots:
            self.paint_grid(painter, frame)
        paint_chart(painter, frame, self.chart if self.chart.plots else replace(self.chart, bands=()))
