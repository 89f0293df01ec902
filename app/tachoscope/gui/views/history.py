"""The edits in order: the audit trail."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from tachoscope.gui.document import Document
from tachoscope.gui.theme import colours
from tachoscope.model.edit import Edit
from tachoscope.recording import Origin

_Index = QModelIndex | QPersistentModelIndex
_HEADINGS = ("Step", "When", "By", "Edit")
_ROOT = QModelIndex()


class _Steps(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.edits: list[Edit] = []
        self.done_count = 0
        document.history_changed.connect(self._refresh)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.edits)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return (
            _HEADINGS[section]
            if (orientation, role) == (Qt.Orientation.Horizontal, Qt.ItemDataRole.DisplayRole)
            else None
        )

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        edit, is_undone = self.edits[index.row()], index.row() >= self.done_count
        if role == Qt.ItemDataRole.DisplayRole:
            maker = "Hand" if edit.origin == Origin.MANUAL else "Tachoscope"
            name = f"{edit.name} (undone)" if is_undone else edit.name
            return (index.row() + 1, edit.made_at[:19].replace("T", " "), maker, name)[index.column()]
        return QColor(colours().disabled) if role == Qt.ItemDataRole.ForegroundRole and is_undone else None

    def _refresh(self) -> None:
        review = self._document.review
        self.beginResetModel()
        self.edits, self.done_count = [*review.done, *reversed(review.undone)], len(review.done)
        self.endResetModel()


class HistoryPanel(QTableView):
    """A double click on a step goes to the place it changed."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._steps = _Steps(document)
        self.setModel(self._steps)
        self.setAccessibleName("Edit history")
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setStretchLastSection(True)
        for column, sample in enumerate(("00000", "0000-00-00 00:00:00", "Tachoscope")):
            header.resizeSection(column, self.fontMetrics().horizontalAdvance(sample) + 24)
        self.activated.connect(self._visit)
        self._steps.modelReset.connect(lambda: self.scrollTo(self._steps.index(self._steps.done_count - 1, 0)))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._steps.edits:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().muted))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, "Nothing has been edited yet.")

    def _visit(self, index: QModelIndex) -> None:
        edit = self._steps.edits[index.row()]
        spans = (*edit.exclusions_added, *edit.exclusions_removed)
        places_s = [*edit.beats_added.times_s[:1], *edit.beats_removed.times_s[:1], *(span.start_s for span in spans)]
        if places_s:
            self._document.go_to(float(places_s[0]))
