"""The original series beside itself reversed and shuffled."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from tachoscope.gui.document import Document
from tachoscope.gui.keyboard import close_by_key
from tachoscope.gui.plot.chart_view import ChartView
from tachoscope.gui.plot.fitting import fitted_range_ms
from tachoscope.gui.results import Outcome, Results
from tachoscope.gui.views.poincare.square import PlainPoincare
from tachoscope.gui.views.results.live import IndexRow, LiveView
from tachoscope.gui.widgets import label, resize_within_screen, row, simulated_badge
from tachoscope.hrv.catalogue import INDICES
from tachoscope.report.charts.chart import Chart, Plot, Scale
from tachoscope.study.reordering import run_reorderings

_KEYS = ("porta_pct", "guzik_pct", "sampen", "dfa_alpha1", "rmssd_ms", "sdnn_ms")
_DRAWN_INTERVALS = 100
_ABOUT = "Reversing mirrors P% and G% about 50; the rest have no direction. Shuffling keeps values but not order."


class Reorderings(LiveView):
    def __init__(self, parent: QWidget, document: Document, results: Results) -> None:
        super().__init__(results, run_reorderings)
        self.setParent(parent, Qt.WindowType.Window)
        self.setWindowTitle("Reversed and Shuffled")
        self.setProperty("role", "page")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._document, self._badge = document, simulated_badge()
        self._shown: Outcome | None = None
        self.curves, self.plots = [ChartView("Intervals") for _ in range(3)], [PlainPoincare() for _ in range(3)]
        self.rows: list[dict[str, IndexRow]] = []
        grid = QGridLayout(self)
        grid.addLayout(row(self._badge, label(_ABOUT, "muted"), None), 0, 0, 1, 3)
        for column, (curve, plot) in enumerate(zip(self.curves, self.plots, strict=True)):
            figures = QGridLayout()
            figures.setContentsMargins(60, 0, 30, 0)
            figures.setVerticalSpacing(2)
            self.rows.append({key: IndexRow(INDICES[key], figures) for key in _KEYS})
            grid.addWidget(curve, 1, column)
            grid.addWidget(plot, 2, column)
            grid.addLayout(figures, 3, column)
            grid.setColumnStretch(column, 1)
        grid.setRowStretch(1, 2)
        grid.setRowStretch(2, 3)
        resize_within_screen(self, 1040, 620)
        close_by_key(self)

    def refresh(self) -> None:
        outcome, is_current = self.results.latest(run_reorderings), self.results.is_current(run_reorderings)
        self._badge.setVisible(self._document.recording.simulated)
        self.setProperty("simulated", self._document.recording.simulated)
        orders = outcome.result if outcome and not outcome.fault else {}
        for column, (name, (analysis, values)) in enumerate(orders.items()):
            if outcome is not self._shown:
                rr_ms = analysis.series.rr_ms
                limits_ms = fitted_range_ms(rr_ms, rr_ms[:0])
                # The reversed series shows its end, which is the original's beginning.
                drawn = slice(-_DRAWN_INTERVALS, None) if column == 1 else slice(_DRAWN_INTERVALS)
                curve = Plot(np.arange(1.0, len(rr_ms) + 1)[drawn], rr_ms[drawn])
                x, y = Scale("Interval number", "whole"), Scale("RR (ms)", low=limits_ms[0], high=limits_ms[1])
                self.curves[column].show_chart(Chart(name, x, y, (curve,)))
                self.plots[column].show_points(analysis, limits_ms)
            for key, index_row in self.rows[column].items():
                index_row.show_value(values[key], is_current)
        self._shown = outcome
        for view in (*self.curves, *self.plots):
            view.set_stale(not is_current)
