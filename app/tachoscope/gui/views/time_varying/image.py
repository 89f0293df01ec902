"""The time-frequency image, and its colour bar."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from tachoscope.gui.plot.chart_view import read_out
from tachoscope.gui.theme import colours
from tachoscope.gui.widgets import scaled_font
from tachoscope.hrv.time_varying import TimeVarying
from tachoscope.progress import Progress
from tachoscope.recording import Span
from tachoscope.report.charts.chart import Scale
from tachoscope.report.charts.spectrogram import DECADES, shades_of, spectra_at, top_of_scale


@dataclass(frozen=True, eq=False)
class Picture:
    result: TimeVarying
    is_fourier: bool
    span: Span
    pixels: np.ndarray
    """RGBA, with the highest frequency in the first row. Gaps are transparent."""
    top_power: float

    def image(self) -> QImage:
        return _as_image(self.pixels)


def render(
    result: TimeVarying, is_fourier: bool, span: Span, columns: int, top_hz: float, progress: Progress
) -> Picture:
    top_power = top_of_scale(result, is_fourier, top_hz)
    progress(0.2)
    times_s = span.start_s + (np.arange(columns) + 0.5) * span.duration_s / columns
    power = spectra_at(result, is_fourier, times_s, top_hz)
    shades = np.nan_to_num(shades_of(power, top_power))
    pixels = _palette()[np.round(255 * shades).astype(np.intp)]
    pixels[np.isnan(power)] = 0
    return Picture(result, is_fourier, span, np.ascontiguousarray(pixels.transpose(1, 0, 2)[::-1]), top_power)


@cache
def _palette() -> np.ndarray:
    return pg.colormap.get("viridis").getLookupTable(nPts=256, alpha=True)


def _as_image(pixels: np.ndarray) -> QImage:
    height, width, _ = pixels.shape
    return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888)


class ColourBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFont(scaled_font(self.font(), 0.9))
        self.setToolTip("Power density, on a logarithmic scale")
        self.top_power: float | None = None

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("1,000 1,000,000 ms²/Hz") + 90, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.top_power is None:
            return
        low, high = (
            read_out(Scale(""), float(f"{power:.1g}")) for power in (self.top_power / 10**DECADES, self.top_power)
        )
        left_px = self.fontMetrics().horizontalAdvance(low) + 5
        bar = QRectF(left_px, self.height() / 2 - 5, 80, 10)
        with QPainter(self) as painter:
            painter.drawImage(bar, _as_image(np.ascontiguousarray(_palette()[None])))
            painter.setPen(QColor(colours().muted))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, low)
            painter.drawText(
                self.rect().adjusted(round(bar.right()) + 5, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, f"{high} ms²/Hz"
            )
