"""The parts that the result panels are made of. Each follows its methods while it is visible."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QVBoxLayout, QWidget

from tachoscope.gui.plot.chart_view import BLANK, ChartView
from tachoscope.gui.results import Outcome, Results
from tachoscope.gui.views.index_text import index_tooltip
from tachoscope.gui.widgets import Remark, label
from tachoscope.hrv.catalogue import INDICES, Index, values_in
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.methods import Method
from tachoscope.model.settings import Settings
from tachoscope.report.charts.chart import Chart


class LiveView(QWidget):
    """Asks for its methods while it is visible, and so catches up when it is shown."""

    def __init__(self, results: Results, *methods: Method) -> None:
        super().__init__()
        self.results, self.methods = results, methods
        results.changed.connect(self._refresh_if_visible)
        results.dropped.connect(self.refresh)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self.results.want(self, self.methods)
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.results.want(self, ())

    def _refresh_if_visible(self) -> None:
        if self.isVisible():
            self.refresh()


class LiveChart(LiveView):
    time_clicked = Signal(float)

    def __init__(self, results: Results, method: Method, name: str, make: Callable[[Any, Settings], Chart]) -> None:
        super().__init__(results, method)
        self._make = make
        self._drawn: Outcome | None = None
        self._is_outdated = False
        self.view = ChartView(name)
        self.view.time_clicked.connect(self.time_clicked)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.view)

    def refresh(self) -> None:
        outcome = self.results.latest(self.methods[0])
        if outcome is not self._drawn or self._is_outdated:
            self._drawn = outcome
            self.redraw()
        self.view.set_stale(not self.results.is_current(self.methods[0]))

    def redraw(self) -> None:
        """For when a choice of display has changed."""
        outcome, self._is_outdated = self._drawn, not self.isVisible()
        if self._is_outdated:
            return
        if outcome is None:
            self.view.show_chart(BLANK)
        elif outcome.fault:
            self.view.show_chart(replace(BLANK, missing=Unavailable(outcome.fault)))
        else:
            self.view.show_chart(self._make(outcome.result, outcome.analysis.state.settings))


class IndexRow:
    """An index's name, value and unit in one row of a grid. A stale value is greyed."""

    def __init__(self, index: Index, grid: QGridLayout) -> None:
        self._index = index
        self._shown: Value | None = None
        self.value = figure_label(index.name)
        self.cells: tuple[QLabel, ...] = (label(index.name), self.value, label(index.unit, "muted"))
        position = grid.rowCount()
        for column, cell in enumerate(self.cells):
            grid.addWidget(cell, position, column)

    def show_value(self, value: Value | None, is_current: bool = True) -> None:
        """None while there has been no result yet."""
        self.value.setEnabled(is_current)
        if value is None:
            self.value.setText("…")
        elif value != self._shown:
            self.value.setText(self._index.format(value))
            text = index_tooltip(self._index, value)
            for cell in self.cells:
                cell.setToolTip(text)
        self._shown = value


def figure_label(name: str) -> QLabel:
    figure = label("…")
    figure.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    figure.setAccessibleName(name)
    return figure


def show_indices(rows: dict[str, IndexRow], results: Results, methods: tuple[Method, ...]) -> list[str]:
    """Fills the rows of these methods' indices. Returns the reasons for those that are missing."""
    reasons, unfilled, stand_in = [], dict(rows), None
    for method in methods:
        outcome = results.latest(method)
        if outcome and outcome.fault:
            stand_in = Unavailable(outcome.fault)
            reasons.append(outcome.fault)
        elif outcome:
            for key, value in values_in(outcome.result).items():
                if row := unfilled.pop(key, None):
                    row.show_value(value, results.is_current(method))
                    if isinstance(value, Unavailable) and results.is_current(method):
                        name = INDICES[key].name
                        reasons.append(value.reason if value.reason.startswith(name) else f"{name}: {value.reason}")
    for row in unfilled.values():
        row.show_value(stand_in, is_current=False)
    return reasons


class IndexTable(LiveView):
    """Some indices and, under them, why any are missing."""

    def __init__(self, results: Results, methods: tuple[Method, ...], keys: list[str], note: str = "") -> None:
        super().__init__(results, *methods)
        self._note = note
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 2, 6, 0)
        grid.setVerticalSpacing(2)
        self.rows = {key: IndexRow(INDICES[key], grid) for key in keys}
        self.remark = Remark()
        grid.setColumnStretch(1, 1)
        grid.setRowMinimumHeight(grid.rowCount(), 4)
        grid.addWidget(self.remark, grid.rowCount(), 0, 1, 3)
        grid.setRowStretch(grid.rowCount() - 1, 1)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("LF normalised 000,000.0 ms²") + 36)

    def refresh(self) -> None:
        reasons = show_indices(self.rows, self.results, self.methods)
        # Indices that lack for the same reason give it once.
        distinct = {reason.partition(": ")[2]: reason for reason in reversed(reasons)}
        self.remark.setText("\n".join(reversed(distinct.values())) or self._note)
