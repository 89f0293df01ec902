"""Each irreversibility index against the range of its surrogates, with a verdict."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from tachoscope.gui.document import Document
from tachoscope.gui.plot.markers import Marker
from tachoscope.gui.results import Results
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.views.results.live import IndexRow, LiveView, figure_label
from tachoscope.gui.widgets import Remark, label, restyle
from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.surrogates import SurrogateRange
from tachoscope.hrv.value import Unavailable
from tachoscope.model.methods import run_surrogates

KEYS = ("porta_pct", "guzik_pct", "costa_a", "ehlers", "gip_pct")
_NOTE = (
    "Surrogates keep the series' values and spectrum, but have no direction in time. A reversible series still falls "
    "outside the range in {chance:g} % of tests. Costa's A equals 2P − 1, so it adds nothing to P%."
)


class _RangeBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumWidth(60)
        self.test: SurrogateRange | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if (test := self.test) is None:
            return
        middle = (test.low + test.high) / 2
        reach = max(1.2 * (test.high - test.low), abs(test.value - middle), 1e-9)
        centre_px, px_a_unit = self.width() / 2, (self.width() / 2 - 6) / reach
        low_px, high_px, value_px = centre_px + (np.array([test.low, test.high, test.value]) - middle) * px_a_unit
        y_px, opacity = self.height() / 2, 1.0 if self.isEnabled() else 0.3
        with QPainter(self) as painter:
            painter.setOpacity(opacity)
            painter.fillRect(QRectF(0, y_px - 0.5, self.width(), 1), colours().border)
            painter.fillRect(QRectF(low_px, y_px - 4, max(high_px - low_px, 1), 8), translucent(colours().accent, 0.45))
            Marker("diamond", colours().text, 8, rim=colours().surface).paint(painter, QPointF(value_px, y_px))


class SurrogateTable(LiveView):
    def __init__(self, document: Document, results: Results) -> None:
        super().__init__(results, run_surrogates)
        self._document = document
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 2, 0, 0)
        grid.setVerticalSpacing(6)
        self._heading = label(role="muted")
        grid.addWidget(self._heading, 0, 3, 1, 2, Qt.AlignmentFlag.AlignHCenter)
        verdict_heading = label("Verdict", "muted")
        grid.addWidget(verdict_heading, 0, 5)
        self.rows = {key: IndexRow(INDICES[key], grid) for key in KEYS}
        self.ranges = {key: figure_label(f"Surrogate range of {INDICES[key].name}") for key in KEYS}
        self.verdicts = {key: label() for key in KEYS}
        for verdict in (verdict_heading, *self.verdicts.values()):
            verdict.setIndent(10)
        self._bars = {key: _RangeBar() for key in KEYS}
        for position, key in enumerate(KEYS, 1):
            for column, cell in enumerate((self._bars[key], self.ranges[key], self.verdicts[key]), 3):
                grid.addWidget(cell, position, column)
        self.remark = Remark()
        grid.addWidget(self.remark, len(KEYS) + 1, 0, 1, 6)
        grid.setRowStretch(len(KEYS) + 1, 1)
        grid.setColumnStretch(3, 1)
        for column, sample in ((1, "−0.000"), (4, "−0.000 to 0.000 "), (5, "May be reversible   ")):
            grid.setColumnMinimumWidth(column, self.fontMetrics().horizontalAdvance(sample))

    def refresh(self) -> None:
        outcome, is_current = self.results.latest(run_surrogates), self.results.is_current(run_surrogates)
        range_pct = self._document.state.settings.surrogate_range_pct
        self._heading.setText(f"{range_pct:g} % of the surrogates")
        reasons = []
        for key in KEYS:
            self.rows[key].show_value(self._document.analysis.values[key])
            test = None if outcome is None else Unavailable(outcome.fault) if outcome.fault else outcome.result[key]
            self._bars[key].test = test if isinstance(test, SurrogateRange) else None
            self._bars[key].update()
            if isinstance(test, SurrogateRange):
                self.ranges[key].setText(f"{INDICES[key].format(test.low)} to {INDICES[key].format(test.high)}")
                verdict = "Irreversible" if test.is_outside else "May be reversible"
            else:
                self.ranges[key].setText("–")
                verdict = "Not tested"
                if test and is_current:
                    reasons.append(test.reason)
            self.verdicts[key].setText(verdict if is_current else "Testing…")
            restyle(self.verdicts[key], "role", "title" if is_current and verdict == "Irreversible" else "")
            for cell in (self._bars[key], self.ranges[key], self.verdicts[key]):
                cell.setEnabled(is_current)
        self.remark.setText(" ".join([*reasons[:1], _NOTE.format(chance=100 - range_pct)]))
