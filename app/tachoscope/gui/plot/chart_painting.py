"""Paints the parts of a `Chart`."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_curve, draw_segments, pen
from tachoscope.gui.plot.markers import Marker, draw_markers
from tachoscope.gui.theme import colours, translucent
from tachoscope.recording import Floats
from tachoscope.report.charts.chart import SERIES_TONES, Chart, Plot, Tone

_LEFT_MIDDLE = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WIDEST_BOX_PX = 70
_KEY_PX = 11


def tone_colour(tone: Tone) -> str:
    series = dict(zip(SERIES_TONES, colours().series, strict=True))
    return {"ink": colours().trace, "faint": colours().muted, **series}[tone]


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
    if chart.level_range:
        low_px, high_px = frame.y_px(np.array(chart.level_range))
        painter.fillRect(
            QRectF(0, high_px, frame.width_px, max(low_px - high_px, 1)), translucent(colours().muted, 0.2)
        )
    if chart.level is not None:
        level_px = round(float(frame.y_px(chart.y.placed(np.array(chart.level)))))
        painter.setPen(pen(colours().muted, dashed=True))
        painter.drawLine(0, level_px, round(frame.width_px), level_px)
    for plot in chart.plots:
        _paint_plot(painter, frame, plot, frame.x_px(chart.x.placed(plot.x)), frame.y_px(chart.y.placed(plot.y)))


def lay_out_title(chart: Chart, font: QFont, width_px: float) -> list[tuple[str, Tone | None, QRectF]]:
    """The title and then the legend's entries, on as many lines as they need."""
    entries: list[tuple[str, Tone | None]] = [(chart.title, None)]
    entries += {plot.name: plot.tone for plot in chart.plots if plot.name}.items()
    placed, left_px, top_px = [], 0.0, 1.0
    for text, tone in entries:
        metrics = QFontMetricsF(_weighted(font, tone))
        entry_px = metrics.horizontalAdvance(text) + (_KEY_PX if tone else 0) + 2
        if left_px and left_px + entry_px > width_px:
            left_px, top_px = 0.0, top_px + metrics.height()
        placed.append((text, tone, QRectF(left_px, top_px, entry_px, metrics.height())))
        left_px += entry_px + 7
    return placed


def paint_title(painter: QPainter, font: QFont, placed: list[tuple[str, Tone | None, QRectF]]) -> None:
    for text, tone, box in placed:
        if tone:
            Marker("circle", tone_colour(tone), 7).paint(painter, QPointF(box.left() + 4, box.center().y()))
        painter.setFont(_weighted(font, tone))
        painter.setPen(QColor(colours().text))
        painter.drawText(box.adjusted(_KEY_PX if tone else 0, 0, 0, 0), _LEFT_MIDDLE, text)


def _weighted(font: QFont, tone: Tone | None) -> QFont:
    weighted = QFont(font)
    weighted.setBold(tone is None)
    return weighted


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
    elif plot.style in ("columns", "boxes", "error bars"):
        for x, heights_px in zip(x_px, y_px, strict=True):
            if np.isfinite(heights_px).all():
                _paint_summary(painter, frame, plot, x, np.atleast_1d(heights_px))
    elif plot.style == "links":
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(translucent(colour, 0.3)))
        draw_segments(painter, x_px[:-1], y_px[:-1], x_px[1:], y_px[1:])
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


def _paint_summary(painter: QPainter, frame: Frame, plot: Plot, x_px: float, heights_px: Floats) -> None:
    """One column, box or error bar."""
    colour, half_px = tone_colour(plot.tone), min(plot.width * frame.x_scale, _WIDEST_BOX_PX) / 2
    if plot.style == "columns":
        top_px = min(heights_px[0], frame.y_px(0) - 1)  # a value of 0 must look different from no value
        painter.fillRect(
            QRectF(QPointF(x_px - half_px, top_px), QPointF(x_px + half_px, frame.y_px(0))), translucent(colour, 0.8)
        )
        return
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(colour, 1.2))
    ends_px = heights_px[[0, -1]]
    draw_segments(painter, x_px - 3, ends_px, x_px + 3, ends_px)
    draw_segments(painter, x_px, ends_px, x_px, heights_px[[1, -2]])
    if plot.style == "boxes":
        painter.setBrush(translucent(colour, 0.18))
        painter.drawRect(QRectF(QPointF(x_px - half_px, heights_px[3]), QPointF(x_px + half_px, heights_px[1])))
        painter.setPen(pen(colour, 2.4))
        draw_segments(painter, x_px - half_px + 1, heights_px[2:3], x_px + half_px - 1, heights_px[2:3])
