"""The figures beside the Poincaré plot, and how the last edit changed them."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from tachoscope.gui.document import Document
from tachoscope.gui.plot.markers import Marker
from tachoscope.gui.theme import colours
from tachoscope.gui.views.index_text import index_tooltip
from tachoscope.gui.widgets import ElidedLabel, label, restyle, row, scaled_font
from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.value import Unavailable, Value

_TILE_KEYS = ("dist_sym", "porta_pct", "guzik_pct", "sd1_ms", "sd2_ms", "rmssd_ms")
_GAUGE_REACH_PCT = 20


class Figure(QWidget):
    def __init__(self, key: str, scale: float) -> None:
        super().__init__()
        self._index = INDICES[key]
        self.value, self.change = label(role="title", scale=scale), ElidedLabel(role="change")
        self.change.setFont(scaled_font(self.font(), 0.9))
        self.change.setContentsMargins(0, 0, 0, 1)
        self.change.setAlignment(Qt.AlignmentFlag.AlignBottom)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(label(self._index.title, "muted", scale=0.9))
        figures = row(self.value, spacing=5)
        figures.addWidget(self.change, 1)
        column.addLayout(figures)

    def show_value(self, value: Value, before: Value | None) -> None:
        self.value.setText(self._index.format(value))
        self.setToolTip(index_tooltip(self._index, value))
        self.change.setText("" if before is None else self._change_text(value, before))

    def _change_text(self, value: Value, before: Value) -> str:
        if isinstance(value, Unavailable) or isinstance(before, Unavailable):
            return ""
        # One beat among thousands moves an index by less than its last digit.
        size = replace(self._index, decimals=self._index.decimals + 1).format(abs(value - before))
        return "±0" if not size.strip("0.") else ("+" if value > before else "−") + size


class _Gauge(QWidget):
    """GIp on a scale around 50, with the symmetric range marked."""

    def __init__(self) -> None:
        super().__init__()
        self._value: Value = 50.0
        self._range_pct = 1.0

    def sizeHint(self) -> QSize:
        return QSize(150, self.fontMetrics().height() + 12)

    def show_value(self, value: Value, range_pct: float) -> None:
        self._value, self._range_pct = value, range_pct
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        track = QRectF(5, 4, self.width() - 10, 6)
        reach_pct = _GAUGE_REACH_PCT
        if not isinstance(self._value, Unavailable) and max(abs(self._value - 50), self._range_pct) > reach_pct:
            reach_pct = 50
        px_a_pct = track.width() / (2 * reach_pct)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours().hover))
            painter.drawRoundedRect(track, 3, 3)
            half_px = max(self._range_pct * px_a_pct, 1)
            painter.fillRect(QRectF(track.center().x() - half_px, 2, 2 * half_px, 10), QColor(colours().accent))
            if not isinstance(self._value, Unavailable):
                position = QPointF(track.center().x() + (self._value - 50) * px_a_pct, track.center().y())
                Marker("diamond", colours().text, 9, rim=colours().surface).paint(painter, position)
            painter.setFont(scaled_font(self.font(), 0.85))
            painter.setPen(QColor(colours().muted))
            scale = QRectF(track.left(), 12, track.width(), self.height() - 12)
            painter.drawText(scale, Qt.AlignmentFlag.AlignLeft, f"{50 - reach_pct}")
            painter.drawText(scale, Qt.AlignmentFlag.AlignHCenter, f"{50 - self._range_pct:g}–{50 + self._range_pct:g}")
            painter.drawText(scale, Qt.AlignmentFlag.AlignRight, f"{50 + reach_pct}")


class Figures(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.figures = {"gip_pct": Figure("gip_pct", 1.6), **{key: Figure(key, 1.2) for key in _TILE_KEYS}}
        self.verdict, self.last_step, self._gauge = ElidedLabel(role="title"), ElidedLabel(role="change"), _Gauge()
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignCenter)
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 4, 6, 4)
        grid.setVerticalSpacing(5)
        grid.addWidget(self.figures["gip_pct"], 0, 0)
        gauge = QVBoxLayout()
        gauge.setSpacing(0)
        gauge.addWidget(self.verdict)
        gauge.addWidget(self._gauge)
        grid.addLayout(gauge, 0, 1, 1, 2)
        for position, key in enumerate(_TILE_KEYS):
            grid.addWidget(self.figures[key], 1 + position // 3, position % 3)
            grid.setColumnStretch(position % 3, 1)
        grid.addWidget(self.last_step, 3, 0, 1, 3)
        document.results_changed.connect(self._refresh)

    def _refresh(self) -> None:
        values, step = self._document.analysis.values, self._document.last_step
        for key, figure in self.figures.items():
            figure.show_value(values[key], step.values_before[key] if step else None)
        distance = values["dist_sym"]
        verdict = distance.reason if isinstance(distance, Unavailable) else "Asymmetric" if distance else "Symmetric"
        self.verdict.setText(verdict)
        self._gauge.show_value(values["gip_pct"], self._document.state.settings.symmetric_range_pct)
        self.last_step.setText(f"Last edit: {step.name}" if step else "The effect of each edit will show here.")
        restyle(self.last_step, "role", "change" if step else "muted")
