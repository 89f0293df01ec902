"""Time irreversibility: its significance, and how it changes with length, scale and time."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from tachoscope.gui.document import Document
from tachoscope.gui.results import Results
from tachoscope.gui.views.index_text import index_tooltip
from tachoscope.gui.views.pages import PagedPanel
from tachoscope.gui.views.results.live import LiveChart, LiveView, figure_label
from tachoscope.gui.views.results.surrogate_table import SurrogateTable
from tachoscope.gui.widgets import Choice, Remark, label
from tachoscope.hrv.catalogue import GROUPS, IRREVERSIBILITY
from tachoscope.hrv.value import Unavailable
from tachoscope.model.methods import run_profile
from tachoscope.report.charts import irreversibility as charts

_LENGTH_COUNT = 3


class LengthTable(LiveView):
    """The indices for the first 300, 600 and 1000 intervals."""

    def __init__(self, results: Results) -> None:
        super().__init__(results, run_profile)
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 2, 0, 0)
        grid.setVerticalSpacing(3)
        grid.addWidget(label("First intervals", "muted"), 0, 0)
        self.headings = [label(role="title") for _ in range(_LENGTH_COUNT)]
        self.cells = {index: [figure_label(index.name) for _ in self.headings] for index in GROUPS[IRREVERSIBILITY]}
        for column, heading in enumerate(self.headings, 1):
            grid.addWidget(heading, 0, column, Qt.AlignmentFlag.AlignRight)
            grid.setColumnMinimumWidth(column, self.fontMetrics().horizontalAdvance("−0.000"))
        for position, (index, cells) in enumerate(self.cells.items(), 1):
            for column, cell in enumerate([label(index.name), *cells]):
                grid.addWidget(cell, position, column)
        self.remark = Remark()
        grid.addWidget(self.remark, grid.rowCount(), 0, 1, _LENGTH_COUNT + 1)
        grid.setRowStretch(grid.rowCount() - 1, 1)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("First intervals" + 3 * " −0.000") + 30)

    def refresh(self) -> None:
        outcome = self.results.latest(run_profile)
        by_length = outcome.result.by_length if outcome and not outcome.fault else {}
        reasons = []
        for cells in self.cells.values():
            for cell in cells:
                cell.setText("…")
                cell.setEnabled(self.results.is_current(run_profile))
        for column, (length, result) in enumerate(by_length.items()):
            self.headings[column].setText(f"{length}")
            for index, cells in self.cells.items():
                value = getattr(result, index.key)
                cells[column].setText(index.format(value))
                cells[column].setToolTip(index_tooltip(index, value))
                if isinstance(value, Unavailable):
                    reasons.append(value.reason)
        self.remark.setText(reasons[0] if reasons else "")


class IrreversibilityPanel(PagedPanel):
    def __init__(self, document: Document, results: Results) -> None:
        tests = SurrogateTable(document, results)
        histogram = LiveChart(
            results, run_profile, "Differences", lambda profile, _: charts.difference_histogram(profile)
        )
        lengths = LengthTable(results)
        multiscale = LiveChart(
            results,
            run_profile,
            "Across scales",
            lambda profile, _: charts.multiscale_chart(profile, choice.currentData()),
        )
        course = LiveChart(
            results, run_profile, "Over time", lambda profile, _: charts.course_chart(profile, choice.currentData())
        )
        choice: Choice = Choice("Index to draw", ((name, name) for name in charts.CURVE_CHOICES))
        super().__init__(
            {"Significance": [tests, histogram], "Length, scale and time": [lengths, multiscale, course]},
            [label("Curves", "muted"), choice],
        )
        self.tests, self.histogram, self.lengths = tests, histogram, lengths
        self.multiscale, self.course = multiscale, course
        choice.activated.connect(multiscale.redraw)
        choice.activated.connect(course.redraw)
        choice.activated.connect(self.switches["Length, scale and time"].click)
        course.time_clicked.connect(document.go_to)
