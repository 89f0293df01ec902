"""Axes with one level of round ticks: linear, whole numbers, logarithmic or time."""

import html
import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter
from PySide6.QtWidgets import QApplication

from tachoscope.gui.theme import colours
from tachoscope.gui.widgets import scaled_font
from tachoscope.wording import format_clock, format_time

PLOT_TEXT_SCALE = 0.9
_MOST_TICKS = 12
_TIME_STEPS_S = (0.04, 0.2, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Axis(pg.AxisItem):
    """A logarithmic axis runs over the logarithms of its values."""

    def __init__(self, side: str, title: str, spacing_lines: float | None = None, kind: str = "linear") -> None:
        """`spacing_lines` is the least distance between ticks, in heights of a line of text."""
        super().__init__(side, maxTickLength=3)
        self.enableAutoSIPrefix(False)
        font = scaled_font(QApplication.font(), PLOT_TEXT_SCALE)
        self.setTickFont(font)
        self.label.setFont(font)
        self.setStyle(tickTextOffset=2, textFillLimits=[(0, 1.0)], tickAlpha=255)
        self.setLabel(title or None)
        self.kind, self._is_blank = kind, False
        self._clock_at_zero_s: float | None = None
        self._names: tuple[str, ...] = ()
        line_px = QFontMetricsF(QApplication.font()).height()
        if side == "left":
            self.make_room()
        else:
            self.setHeight(round((2.3 if title else 1.4) * line_px))
        self._least_spacing_px = line_px * (spacing_lines or (1.5 if side == "left" else 2.8))

    def set_scale(self, title: str, kind: str, blank: bool = False, names: tuple[str, ...] = ()) -> None:
        """A blank axis has no ticks."""
        title = self._time_title if kind == "time" else title
        if title != self.labelText:
            self.setLabel(html.escape(title) or None)
            self.resizeEvent()  # centres the title
        self.kind, self._is_blank, self._names, self.picture = kind, blank, names, None
        self.update()

    def make_room(self, for_tiny_values: bool = False) -> None:
        """The usual width is the same for all plots, so that those above each other line up."""
        self.setWidth(round((4.2 if for_tiny_values else 3.6) * QFontMetricsF(QApplication.font()).height()))

    def set_clock(self, clock_at_zero_s: float | None) -> None:
        """Times read as the time of day or, with None, from the start."""
        self._clock_at_zero_s, self.picture = clock_at_zero_s, None
        self.update()

    @property
    def _time_title(self) -> str:
        return "Time (h:mm:ss)" if self._clock_at_zero_s is None else "Time of day"

    def restyle(self) -> None:
        self.setPen(colours().border)
        self.setTextPen(colours().muted)

    def step(self, extent: float, size_px: float) -> float:
        spacing_px = max(self._least_spacing_px, size_px / _MOST_TICKS if self.orientation == "left" else 0)
        least = max(extent, 1e-12) * spacing_px / max(size_px, 1)
        if self.kind == "time":
            return next((step for step in _TIME_STEPS_S if step >= 2 * least), math.ceil(2 * least / 86400) * 86400)
        power = 10.0 ** math.floor(math.log10(least))
        step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * 0.999)
        return step if self.kind == "linear" else max(step, 1)

    def ticks(self, low: float, high: float, size_px: float) -> list[float]:
        if self._is_blank:
            return []
        if self._names:
            return list(range(len(self._names)))
        if self.kind == "log" and (high - low) * self._least_spacing_px < 0.3 * size_px:
            decades = range(math.floor(low), math.ceil(high) + 1)
            places = (decade + math.log10(factor) for decade in decades for factor in (1, 2, 5))
            return [place for place in places if low <= place <= high]
        step = self.step(high - low, size_px)
        shift = self._clock_at_zero_s or 0
        return [
            count * step - shift
            for count in range(math.ceil((low + shift) / step), math.floor((high + shift) / step) + 1)
        ]

    def tickValues(self, low: float, high: float, size_px: float) -> list[tuple[float, list[float]]]:
        ticks = self.ticks(low, high, size_px)
        if self.orientation == "left":  # a figure at the very top of the widget would lose its upper half
            lacking_px = 0.4 * QFontMetricsF(self.style["tickFont"]).height() - self.y()
            ticks = [tick for tick in ticks if (high - tick) * size_px >= lacking_px * (high - low)]
        return [(self.step(high - low, size_px), ticks)]

    def tickStrings(self, values: list[float], _scale: Any, step: float) -> list[str]:
        if self._names:
            metrics, room_px = QFontMetricsF(self.style["tickFont"]), self.width() / (len(self._names) + 0.1) - 3
            return [self._fitted(self._names[int(value)], metrics, room_px) for value in values]
        if self.kind == "time":
            decimals, clock_s = 0 if step >= 1 else 1 if step >= 0.1 else 2, self._clock_at_zero_s
            if clock_s is None:
                return [format_time(value, decimals) for value in values]
            return [format_clock(clock_s + value, decimals)[: 5 if step >= 60 else None] for value in values]
        if self.kind == "log":
            return [_short(10**value) for value in values]
        decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
        is_large = step >= 1000 and max(map(abs, values), default=0) >= 1e4
        return [
            (_short(value) if is_large or decimals > 4 else f"{value:z.{decimals}f}").replace("-", "−")
            for value in values
        ]

    def _fitted(self, name: str, metrics: QFontMetricsF, room_px: float) -> str:
        """A long name takes a second line, where no title needs it."""
        lines = [name]
        if metrics.horizontalAdvance(name) > room_px and not self.labelText:
            lines = name.split(" · " if " · " in name else " ", 1)
        return "\n".join(metrics.elidedText(line, Qt.TextElideMode.ElideRight, room_px) for line in lines)


class TimeAxis(Axis):
    """Its title stands at the end of the row of ticks, which saves a line of height in each plot."""

    def __init__(self) -> None:
        super().__init__("bottom", "", kind="time")

    def drawPicture(self, painter: QPainter, axis: Any, ticks: Any, texts: list[tuple[QRectF, Any, str]]) -> None:
        width_px = QFontMetricsF(self.style["tickFont"]).horizontalAdvance(self._time_title) + 2
        title = QRectF(self.width() - width_px, 5, width_px, self.height() - 5)
        if texts:
            title.moveTop(texts[0][0].top())
            title.setHeight(texts[0][0].height())
        clear = [text for text in texts if text[0].right() < title.left() - 6]
        super().drawPicture(painter, axis, ticks, [*clear, (title, Qt.AlignmentFlag.AlignCenter, self._time_title)])


def _short(value: float) -> str:
    """In at most five characters or so, which is what the axis has room for."""
    if abs(value) >= 1e3:
        return f"{value / 1e6:.3g}M" if abs(value) >= 1e6 else f"{value / 1e3:.3g}k"
    if abs(value) >= 0.00099 or abs(value) < 1e-15:
        return f"{value:z.3g}"
    digits, exponent = f"{value:.1e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if digits == "1.0" else f"{digits.removesuffix('.0')}·{power}"
