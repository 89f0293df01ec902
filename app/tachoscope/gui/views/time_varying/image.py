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
from tachoscope.recording import Floats, Span
from tachoscope.report.charts.chart import Scale

_ROW_COUNT = 128
_DECADES = 3
_PROBE_COUNT = 200


def frequencies_hz(top_hz: float) -> Floats:
    return (np.arange(_ROW_COUNT) + 0.5) * top_hz / _ROW_COUNT


def spectra_at(result: TimeVarying, is_fourier: bool, times_s: Floats, top_hz: float) -> Floats:
    return (result.fourier_spectra if is_fourier else result.ar_spectra)(times_s, frequencies_hz(top_hz))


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
    # The scale comes from the whole analysis span, so that a colour keeps its meaning while the user pans.
    probes_s = result.time_s[np.linspace(0, len(result.time_s) - 1, _PROBE_COUNT).astype(np.intp)]
    probes = spectra_at(result, is_fourier, probes_s, top_hz)
    probes = probes[probes > 0]
    top_power = 10 ** (np.ceil(2 * np.log10(np.percentile(probes, 99))) / 2) if len(probes) else 1.0
    progress(0.2)
    power = spectra_at(
        result, is_fourier, span.start_s + (np.arange(columns) + 0.5) * span.duration_s / columns, top_hz
    )
    shades = np.clip(1 + np.log10(np.maximum(np.nan_to_num(power), 1e-30) / top_power) / _DECADES, 0, 1)
    pixels = _palette()[np.round(255 * shades).astype(np.intp)]
    pixels[np.isnan(power)] = 0
    return Picture(result, is_fourier, span, np.ascontiguousarray(pixels.transpose(1, 0, 2)[::-1]), float(top_power))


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
            read_out(Scale(""), float(f"{power:.1g}")) for power in (self.top_power / 10**_DECADES, self.top_power)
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
