"""Every index of the catalogue, in its group."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from tachoscope.gui.document import Document
from tachoscope.gui.views.index_text import index_tooltip
from tachoscope.gui.widgets import label
from tachoscope.hrv.catalogue import GROUPS, INDICES, Index
from tachoscope.hrv.value import Value

_COLUMN_COUNT = 3


class IndexRow:
    def __init__(self, index: Index, grid: QGridLayout) -> None:
        self._index = index
        self._shown: Value | None = None
        self.value = label()
        self.value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.value.setAccessibleName(index.name)
        self.cells: tuple[QLabel, ...] = (label(index.name), self.value, label(index.unit, "muted"))
        position = grid.rowCount()
        for column, cell in enumerate(self.cells):
            grid.addWidget(cell, position, column)

    def show_value(self, value: Value) -> None:
        if value != self._shown:
            self._shown = value
            self.value.setText(self._index.format(value))
            text = index_tooltip(self._index, value)
            for cell in self.cells:
                cell.setToolTip(text)


class SummaryPanel(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows: dict[str, IndexRow] = {}
        self.warnings = label(role="warning")
        self.warnings.setWordWrap(True)
        columns = QHBoxLayout()
        columns.setSpacing(26)
        grids = [QGridLayout() for _ in range(_COLUMN_COUNT)]
        for group, indices in GROUPS.items():
            self._add_group(min(grids, key=QGridLayout.rowCount), group, indices)
        for grid in grids:
            grid.setVerticalSpacing(2)
            grid.setColumnStretch(1, 1)
            grid.setRowStretch(grid.rowCount(), 1)
            columns.addLayout(grid, 1)
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(6, 6, 10, 6)
        layout.addWidget(self.warnings)
        layout.addLayout(columns, 1)
        self.setWidget(page)
        self.setWidgetResizable(True)
        document.results_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _add_group(self, grid: QGridLayout, group: str, indices: list[Index]) -> None:
        heading = label(group, "group")
        heading.setIndent(0)
        if grid.count():
            grid.setRowMinimumHeight(grid.rowCount(), 6)
        grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
        self.rows |= {index.key: IndexRow(index, grid) for index in indices}

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        analysis = self._document.analysis
        self.warnings.setText("\n".join(analysis.warnings))
        self.warnings.setVisible(bool(analysis.warnings))
        for key in INDICES:
            self.rows[key].show_value(analysis.values[key])
