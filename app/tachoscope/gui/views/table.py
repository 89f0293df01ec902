"""A plain read-only table."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from tachoscope.gui.theme import colours

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class _Rows(QAbstractTableModel):
    def __init__(self, table: "Table", headings: list[str]) -> None:
        super().__init__(table)
        self._table, self._headings = table, headings

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._table.row_count

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return (
            self._headings[section] if (orientation, role) == (Qt.Orientation.Horizontal, _Role.DisplayRole) else None
        )

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.DisplayRole:
            return self._table.cells_of(index.row())[index.column()]
        return (
            QColor(colours().disabled)
            if role == _Role.ForegroundRole and index.row() >= self._table.greyed_from
            else None
        )


class Table(QTableView):
    """Rows are made only as they come into sight."""

    def __init__(self, name: str, columns: dict[str, str], cells_of: Callable[[int], tuple[str, ...]]) -> None:
        """`columns` gives each heading a sample of its widest text; the column with none takes the rest."""
        super().__init__()
        self.cells_of, self.row_count, self.greyed_from, self.empty_text = cells_of, 0, 0, ""
        self._rows = _Rows(self, list(columns))
        self.setModel(self._rows)
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        for column, sample in enumerate(columns.values()):
            header.setSectionResizeMode(
                column, QHeaderView.ResizeMode.Fixed if sample else QHeaderView.ResizeMode.Stretch
            )
            if sample:
                header.resizeSection(column, self.fontMetrics().horizontalAdvance(sample) + 22)

    def show_rows(self, count: int, greyed_from: int | None = None) -> None:
        self._rows.beginResetModel()
        self.row_count, self.greyed_from = count, count if greyed_from is None else greyed_from
        self._rows.endResetModel()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.row_count:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().muted))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.empty_text)
