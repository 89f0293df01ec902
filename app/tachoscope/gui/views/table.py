"""A plain table of text, with editable columns if asked for."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from tachoscope.gui.theme import colours
from tachoscope.gui.widgets import tooltip

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_FIGURE = re.compile(r"[\d\s.,<()+−–%]*")
_ROOT = QModelIndex()
_SURE_TO_FIT = 24  # characters


class _Rows(QAbstractTableModel):
    def __init__(self, table: "Table", headings: list[str]) -> None:
        super().__init__(table)
        self._table, self.headings = table, headings

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._table.row_count

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == _Role.TextAlignmentRole and section in self._table.numeric_columns:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return self.headings[section] if (orientation, role) == (Qt.Orientation.Horizontal, _Role.DisplayRole) else None

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if role in (_Role.DisplayRole, _Role.EditRole):
            return self._table.cached_cells(index.row())[index.column()]
        if role == _Role.ToolTipRole:
            text = self.data(index)
            return tooltip(
                self._table.tip_of(index.row(), index.column()) or (text if len(text) > _SURE_TO_FIT else "")
            )
        if role == _Role.TextAlignmentRole and index.column() in self._table.numeric_columns:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.DecorationRole:
            colour = self._table.swatch_of(index.row(), index.column())
            return QColor(colour) if colour else None
        if role == _Role.ForegroundRole and index.row() >= self._table.greyed_from:
            return QColor(colours().disabled)
        return None

    def flags(self, index: _Index) -> Qt.ItemFlag:
        is_editable = index.column() in self._table.editable_columns
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if is_editable else Qt.ItemFlag.NoItemFlags)

    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        self._table.cell_edited.emit(index.row(), index.column(), str(value).strip())
        return True


class _Editors(QStyledItemDelegate):
    """A drop-down list for a column with choices."""

    def __init__(self, table: "Table") -> None:
        super().__init__(table)
        self._table = table

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: _Index) -> QWidget:
        if not (choices := self._table.editable_columns[index.column()]):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(choices)
        box.activated.connect(lambda: self._take(box))
        return box

    def _take(self, box: QComboBox) -> None:
        self.commitData.emit(box)
        self.closeEditor.emit(box)


class Table(QTableView):
    """Rows are made only as they come into sight."""

    cell_edited = Signal(int, int, str)

    def __init__(
        self,
        name: str,
        columns: Mapping[str, str] | None = None,
        cells_of: Callable[[int], tuple[str, ...]] = lambda _: (),
    ) -> None:
        """Without columns, it waits for `show_texts`."""
        super().__init__()
        self.cells_of, self.empty_text = cells_of, ""
        self.row_count = self.greyed_from = 0
        self.editable_columns: dict[int, list[str]] = {}
        """With the texts to choose from; none for free text."""
        self._cache: dict[int, tuple[str, ...]] = {}
        self.numeric_columns: set[int] = set()
        self.tip_of: Callable[[int, int], str] = lambda _row, _column: ""
        self.swatch_of: Callable[[int, int], str] = lambda _row, _column: ""
        self._rows = _Rows(self, [])
        self.setItemDelegate(_Editors(self))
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
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        self._set_columns(list((columns or {}).items()))

    def _set_columns(self, pairs: list[tuple[str, str]]) -> None:
        """Each heading with a sample of its widest text; a column with none takes the rest."""
        header = self.horizontalHeader()
        self._rows.beginResetModel()
        self._rows.headings, self.row_count = [heading for heading, _ in pairs], 0
        self._rows.endResetModel()
        for column, sample in enumerate(sample for _, sample in pairs):
            header.setSectionResizeMode(
                column, QHeaderView.ResizeMode.Fixed if sample else QHeaderView.ResizeMode.Stretch
            )
            if sample:
                header.resizeSection(column, self.fontMetrics().horizontalAdvance(sample) + 22)

    def show_rows(self, count: int, greyed_from: int | None = None) -> None:
        """With as many rows as before, the selection stays."""
        self._cache.clear()
        self.greyed_from = count if greyed_from is None else greyed_from
        if count != self.row_count:
            self._rows.beginResetModel()
            self.row_count = count
            self._rows.endResetModel()
        self.viewport().update()

    def show_texts(self, texts: list[list[str]]) -> None:
        """A header and its rows, in columns that fit them."""
        header, *rows = texts
        columns = list(zip(*texts, strict=True))
        self._set_columns(
            [(column[0], max(column, key=self.fontMetrics().horizontalAdvance)[:60] or " ") for column in columns]
        )
        self.numeric_columns = {at for at, column in enumerate(columns) if all(map(_FIGURE.fullmatch, column[1:]))}
        self.cells_of = lambda position: tuple(rows[position])
        self.show_rows(len(rows) if header else 0)

    def cached_cells(self, position: int) -> tuple[str, ...]:
        """Qt asks for each cell of a row in turn."""
        if position not in self._cache:
            self._cache[position] = self.cells_of(position)
        return self._cache[position]

    def selected_rows(self) -> list[int]:
        return sorted({index.row() for index in self.selectedIndexes()})

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.row_count:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().muted))
                painter.drawText(
                    self.viewport().rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text
                )
