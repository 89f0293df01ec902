"""A tab of the Study window: a finding's charts over its tables."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QBoxLayout, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from tachoscope.gui.keyboard import set_tab_order
from tachoscope.gui.plot.chart_view import ChartView
from tachoscope.gui.study.session import StudySession
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import icon_button, label, paragraph, row
from tachoscope.gui.worker import Worker
from tachoscope.model.settings import Settings
from tachoscope.report.charts.chart import Chart
from tachoscope.report.findings.finding import DataTable, Finding
from tachoscope.report.sheets import clipboard_text
from tachoscope.study.design import Design

MakeFinding = Callable[[Design, Settings], Finding]
_CHART_HEIGHT_PX = 270
_MOST_ROWS_IN_SIGHT = 12


class _TableBlock(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.table = label(role="title"), Table("Results")
        self._data = DataTable("", (), [])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.setSpacing(0)
        column.addLayout(row(self.title, icon_button("content-copy", "Copy for a spreadsheet", self._copy), None))
        column.addWidget(self.table)

    def show_data(self, data: DataTable) -> None:
        self._data = data
        self.title.setText(data.title)
        self.table.setAccessibleName(data.title)
        self.table.show_texts(data.texts())
        rows_px = min(len(data.rows), _MOST_ROWS_IN_SIGHT) * self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(self.table.horizontalHeader().sizeHint().height() + rows_px + 12)

    def _copy(self) -> None:
        QApplication.clipboard().setText(
            clipboard_text([self._data.header, *self._data.rows], self.locale().decimalPoint())
        )


class FindingView(QScrollArea):
    def __init__(self, session: StudySession, make: MakeFinding, *controls: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("Findings")
        self._session, self._make = session, make
        self._worker = Worker(self)
        self.finding = Finding("")
        self.about, self.warnings = paragraph(role="muted"), paragraph(role="warning")
        self.charts: list[ChartView] = []
        self.blocks: list[_TableBlock] = []
        self._grid, self._tables = QGridLayout(), QVBoxLayout()
        header = row(*controls)
        header.addWidget(self.about, 1)
        page = QWidget()
        column = QVBoxLayout(page)
        column.addLayout(header)
        column.addWidget(self.warnings)
        self._both = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._both.addLayout(self._grid, 2)
        self._both.addLayout(self._tables, 3)
        self._tables.addStretch(1)
        column.addLayout(self._both)
        column.addStretch(1)
        self.setWidget(page)
        session.changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def show_finding(self, make: MakeFinding) -> None:
        self._make = make
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        session = self._session
        self._worker.cancel()
        self._set_stale(True)
        if session.is_running:
            self.warnings.setText("Waiting for the rows…")
            self.warnings.show()
            return
        results = session.results()
        design, make = results.design, self._make
        warnings = list(design.warnings)
        if session.waiting:
            warnings.append("Some rows were cancelled, and are missing from the statistics.")
        self._worker.start("Testing", lambda _: make(design, results.study.settings), partial(self._show, warnings))

    def _show(self, warnings: list[str], finding: Finding) -> None:
        self.finding = finding
        self.about.setText(finding.about if self._session.study.rows else "Add recordings to the study first.")
        self.warnings.setText(" ".join(warnings))
        self.warnings.setVisible(bool(warnings))
        self._show_charts(finding.charts)
        self._show_tables([table for table in finding.tables if table.rows])
        self._set_stale(False)
        set_tab_order(self)

    def _show_charts(self, charts: Sequence[Chart]) -> None:
        """One alone stands beside the tables, and several above them."""
        self.charts += [ChartView("Chart") for _ in range(len(charts) - len(self.charts))]
        is_alone, direction = len(charts) == 1, QBoxLayout.Direction
        self._both.setDirection(direction.LeftToRight if is_alone else direction.TopToBottom)
        for position, share in enumerate((2, 3)):
            self._both.setStretch(position, share if is_alone else 0)
        across = 4 if len(charts) > 6 else 3
        for position, view in enumerate(self.charts):
            self._grid.addWidget(view, *divmod(position, across))
            view.setFixedHeight(round(1.7 * _CHART_HEIGHT_PX) if is_alone else _CHART_HEIGHT_PX)
            view.setVisible(position < len(charts))
        for view, chart in zip(self.charts, charts, strict=False):
            view.show_chart(chart)
            view.setAccessibleName(chart.title)

    def _show_tables(self, tables: list[DataTable]) -> None:
        while len(self.blocks) < len(tables):
            self.blocks.append(_TableBlock())
            self._tables.insertWidget(len(self.blocks) - 1, self.blocks[-1])
        for position, block in enumerate(self.blocks):
            block.setVisible(position < len(tables))
            if position < len(tables):
                block.show_data(tables[position])

    def _set_stale(self, is_stale: bool) -> None:
        for view in self.charts:
            view.set_stale(is_stale)
        for block in self.blocks:
            block.setEnabled(not is_stale)
