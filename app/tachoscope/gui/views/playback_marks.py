"""What playback adds to the ECG and the tachogram: the present moment, and the three intervals of the newest point."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from tachoscope.gui.document import Document
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.theme import DECREASING, INCREASING, NEUTRAL, colours, translucent
from tachoscope.hrv.poincare import Cloud
from tachoscope.model.analysis import Analysis

_BAR_PX = 16


def newest_point(analysis: Analysis, now_s: float) -> int | None:
    """The last Poincaré point whose third interval has ended; none while left-out intervals follow it."""
    series, points = analysis.series, analysis.points
    start = int(np.searchsorted(series.times_s, now_s, "right")) - 3
    point = int(np.searchsorted(points.starts, start))
    exists = start >= 0 and point < len(points.starts) and points.starts[point] == start
    return point if exists and points.clouds[point] != Cloud.NONE else None


def paint_playback(painter: QPainter, frame: Frame, document: Document) -> None:
    if (now_s := document.playback.now_s) is None:
        return
    painter.fillRect(frame.band(now_s, frame.right), translucent(colours().surface, 0.8))
    painter.fillRect(QRectF(frame.x_px(now_s) - 1, 0, 2, frame.height_px), QColor(colours().accent))
    analysis = document.analysis
    if (point := newest_point(analysis, now_s)) is None:
        return
    series, start, cloud = analysis.series, analysis.points.starts[point], Cloud(analysis.points.clouds[point])
    colour = (INCREASING, DECREASING, NEUTRAL)[cloud]
    for at, letter in enumerate("abc", start):
        band = frame.band(series.times_s[at] - series.undetrended_ms[at] / 1000, series.times_s[at])
        painter.fillRect(band, translucent(colour, 0.22 if letter == "c" else 0.1))
        bar = QRectF(band.left() + 1, frame.height_px - _BAR_PX, max(band.width() - 2, 1), _BAR_PX)
        painter.fillRect(bar, QColor(colour))
        painter.setPen(QColor("white"))
        texts = (
            text
            for text in (f"{letter} = {series.rr_ms[at]:.0f}", letter)
            if painter.fontMetrics().horizontalAdvance(text) < bar.width()
        )
        painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, next(texts, ""))
