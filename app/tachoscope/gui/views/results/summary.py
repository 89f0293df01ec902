"""Every index of the catalogue, in its group."""

from PySide6.QtWidgets import QApplication, QGridLayout, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.document import Document
from tachoscope.gui.results import Results
from tachoscope.gui.views.results.live import IndexRow, LiveView, show_indices
from tachoscope.gui.widgets import label, paragraph
from tachoscope.hrv.catalogue import GROUPS, Index
from tachoscope.model.methods import INDEX_METHODS, all_values
from tachoscope.report.record import record_of
from tachoscope.report.tables import as_spreadsheet_text

_COLUMN_COUNT = 3


class SummaryPanel(LiveView):
    def __init__(self, document: Document, results: Results, actions: Actions) -> None:
        super().__init__(results, *INDEX_METHODS)
        self._document = document
        self._is_copy_due = False
        self.rows: dict[str, IndexRow] = {}
        self.warnings = paragraph(role="warning")
        columns = QHBoxLayout()
        columns.setSpacing(26)
        grids = [QGridLayout() for _ in range(_COLUMN_COUNT)]
        for group, indices in GROUPS.items():
            self._add_group(min(grids, key=QGridLayout.rowCount), group, indices)
        for grid in grids:
            grid.setVerticalSpacing(2)
            grid.setHorizontalSpacing(8)
            grid.setColumnStretch(1, 1)
            grid.setRowStretch(grid.rowCount(), 1)
            columns.addLayout(grid, 1)
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(6, 6, 10, 6)
        layout.addWidget(self.warnings)
        layout.addLayout(columns, 1)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setAccessibleName("Summary")
        scroller.setWidget(page)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(scroller)
        actions.copy_results.triggered.connect(self._copy)
        results.changed.connect(self._copy_when_current)
        document.opened.connect(self._forget_copy)

    def refresh(self) -> None:
        analysis = self._document.analysis
        self.warnings.setText("\n".join(analysis.warnings))
        self.warnings.setVisible(bool(analysis.warnings))
        for key, value in analysis.values.items():
            self.rows[key].show_value(value)
        costly = {key: row for key, row in self.rows.items() if key not in analysis.values}
        show_indices(costly, self.results, self.methods)

    def _add_group(self, grid: QGridLayout, group: str, indices: list[Index]) -> None:
        heading = label(group, "group")
        heading.setIndent(0)
        if grid.count():
            grid.setRowMinimumHeight(grid.rowCount(), 6)
        grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
        self.rows |= {index.key: IndexRow(index, grid) for index in indices}

    def _copy(self) -> None:
        self._is_copy_due = True
        self.results.want(self._copy, INDEX_METHODS)
        self._document.told.emit("The results will be copied as soon as they are all computed.")
        self._copy_when_current()

    def _forget_copy(self) -> None:
        self._is_copy_due = False
        self.results.want(self._copy, ())

    def _copy_when_current(self) -> None:
        if not self._is_copy_due or not all(map(self.results.is_current, INDEX_METHODS)):
            return
        self._forget_copy()
        outcomes = {method: self.results.latest(method) for method in INDEX_METHODS}
        analysis = self._document.analysis
        values = all_values(
            analysis, {method: each.result for method, each in outcomes.items() if each and not each.fault}
        )
        record = record_of(self._document.recording.name, analysis, values)
        QApplication.clipboard().setText(as_spreadsheet_text(record, self.locale().decimalPoint()))
        self._document.told.emit("The results are on the clipboard, ready to paste into a spreadsheet.")
