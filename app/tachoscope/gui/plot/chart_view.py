"""A widget that shows a `Chart`."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QWheelEvent

from tachoscope.gui.plot.axes import Axis
from tachoscope.gui.plot.canvas import Canvas, Modifiers
from tachoscope.gui.plot.chart_painting import lay_out_title, paint_chart, paint_title, paint_veil
from tachoscope.gui.plot.frame import Frame
from tachoscope.report.charts.chart import Chart, Scale
from tachoscope.wording import format_clock, format_time

BLANK = Chart("", Scale(""), Scale(""))
_TINY_EXTENT = 0.01  # its ticks have four decimals


def read_out(scale: Scale, value: float) -> str:
    if scale.clock_at_zero_s is not None:
        return format_clock(scale.clock_at_zero_s + value)
    if scale.names:
        return scale.names[min(max(round(value), 0), len(scale.names) - 1)]
    return format_time(value) if scale.kind == "time" else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


class ChartView(Canvas):
    time_clicked = Signal(float)

    def __init__(self, name: str) -> None:
        super().__init__(name, Axis("bottom", " "), Axis("left", " "))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # a click says which plot to copy or save
        self.setMinimumSize(170, 110)
        self.chart, self.is_stale = BLANK, False
        self._picture = self.add_layer(self._paint_picture, cached=True)
        self._veil = self.add_layer(lambda painter, frame: paint_veil(painter, frame) if self.is_stale else None)
        self.show_chart(BLANK)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self.x_axis.set_clock(chart.x.clock_at_zero_s)
        self.x_axis.set_scale(chart.x.title, chart.x.kind, blank=not chart.plots, names=chart.x.names)
        self.y_axis.set_scale(chart.y.title, chart.y.kind, blank=not chart.plots)
        x_range, y_range = chart.ranges()
        self.y_axis.make_room(for_tiny_values=y_range[1] - y_range[0] < _TINY_EXTENT)
        self.area_resized()
        self.set_ranges(x_range, y_range)
        self._picture.update()
        self.viewport().update()

    def set_stale(self, is_stale: bool) -> None:
        if is_stale != self.is_stale:
            self.is_stale = is_stale
            self._veil.update()

    def drawForeground(self, painter: QPainter, area: QRectF) -> None:
        width_px = max(box.right() for _, _, box in self._title)
        painter.save()
        painter.translate(max(min(self.box.scenePos().x(), self.scene_size.width() - width_px), 2), 0)
        paint_title(painter, self.plot_font, self._title)
        painter.restore()

    def area_resized(self) -> None:
        self._title = lay_out_title(self.chart, self.plot_font, self.scene_size.width() - 8)
        self.grid.setContentsMargins(2, round(self._title[-1][2].bottom()) + 3, 6, 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def click(self, position: QPointF, modifiers: Modifiers) -> None:
        if self.chart.x.kind == "time" and self.chart.plots:
            self.time_clicked.emit(self.frame.x_at(position.x()))

    def hover(self, position: QPointF) -> None:
        chart, frame = self.chart, self.frame
        nearest: tuple[float, str] | None = None
        for plot in () if self.is_stale else chart.plots:
            y = plot.y if plot.y.ndim == 1 else plot.y[:, plot.y.shape[1] // 2]
            x = (plot.x[1:] + plot.x[:-1]) / 2 if plot.style == "bars" else plot.x
            across_px = frame.x_px(chart.x.placed(x)) - position.x()
            distances_px = np.hypot(across_px, 0.15 * (frame.y_px(chart.y.placed(y)) - position.y()))
            if np.isfinite(distances_px).any():
                point = int(np.nanargmin(distances_px))
                readings = ((chart.x, x[point]), (chart.y, y[point]))
                text = "\n".join(
                    f"{scale.title}: {read_out(scale, value)}".removeprefix(": ") for scale, value in readings
                )
                nearest = min(nearest or (np.inf, ""), (float(distances_px[point]), text))
        if nearest and nearest[0] < 25:
            self.show_hint(nearest[1], position)

    def _paint_picture(self, painter: QPainter, frame: Frame) -> None:
        if self.chart.plots:
            self.paint_grid(painter, frame)
        paint_chart(painter, frame, self.chart if self.chart.plots else replace(self.chart, bands=()))
