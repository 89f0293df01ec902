"""Axes with one level of round, evenly spaced ticks."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter
from PySide6.QtWidgets import QApplication

from tachoscope.gui.theme import colours
from tachoscope.gui.widgets import scaled_font
from tachoscope.wording import format_time

PLOT_TEXT_SCALE = 0.9
_TIME_STEPS_S = (0.04, 0.2, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400)


class Axis(pg.AxisItem):
    def __init__(self, side: str, title: str, spacing_lines: float | None = None) -> None:
        """`spacing_lines` is the least distance between ticks, in heights of a line of text."""
        super().__init__(side, maxTickLength=3)
        self.enableAutoSIPrefix(False)
        font = scaled_font(QApplication.font(), PLOT_TEXT_SCALE)
        self.setTickFont(font)
        self.label.setFont(font)
        self.setStyle(tickTextOffset=2, textFillLimits=[(0, 1.0)], tickAlpha=255)
        self.setLabel(title or None)
        line_px = QFontMetricsF(QApplication.font()).height()
        if side == "left":
            self.setWidth(round(3.6 * line_px))  # the same for all plots, so that those above each other line up
        else:
            self.setHeight(round((2.3 if title else 1.4) * line_px))
        self._least_spacing_px = line_px * (spacing_lines or (1.5 if side == "left" else 3.4))

    def restyle(self) -> None:
        self.setPen(colours().border)
        self.setTextPen(colours().muted)

    def step(self, extent: float, size_px: float) -> float:
        least = max(extent, 1e-12) * self._least_spacing_px / max(size_px, 1)
        power = 10.0 ** math.floor(math.log10(least))
        return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * 0.999)

    def ticks(self, low: float, high: float, size_px: float) -> list[float]:
        step = self.step(high - low, size_px)
        return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]

    def tickValues(self, low: float, high: float, size_px: float) -> list[tuple[float, list[float]]]:
        return [(self.step(high - low, size_px), self.ticks(low, high, size_px))]

    def tickStrings(self, values: list[float], _scale: Any, step: float) -> list[str]:
        decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
        texts = (f"{value:z.{decimals}f}" if abs(value) < 1e4 else f"{value / 1000:g}k" for value in values)
        return [text.replace("-", "−") for text in texts]


class TimeAxis(Axis):
    """Its title stands at the end of the row of ticks, which saves a line of height in each plot."""

    TITLE = "Time (h:mm:ss)"

    def __init__(self) -> None:
        super().__init__("bottom", "")

    def drawPicture(self, painter: QPainter, axis: Any, ticks: Any, texts: list[tuple[QRectF, Any, str]]) -> None:
        width_px = QFontMetricsF(self.style["tickFont"]).horizontalAdvance(self.TITLE) + 2
        title = QRectF(self.width() - width_px, 5, width_px, self.height() - 5)
        if texts:
            title.moveTop(texts[0][0].top())
            title.setHeight(texts[0][0].height())
        clear = [text for text in texts if text[0].right() < title.left() - 6]
        super().drawPicture(painter, axis, ticks, [*clear, (title, Qt.AlignmentFlag.AlignCenter, self.TITLE)])

    def step(self, extent: float, size_px: float) -> float:
        least_s = extent * 1.6 * self._least_spacing_px / max(size_px, 1)
        return next((step_s for step_s in _TIME_STEPS_S if step_s >= least_s), math.ceil(least_s / 86400) * 86400)

    def tickStrings(self, values: list[float], _scale: Any, step: float) -> list[str]:
        return [format_time(value, 0 if step >= 1 else 1 if step >= 0.1 else 2) for value in values]
