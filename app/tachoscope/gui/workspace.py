"""Lays out the panels of an open review."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QVBoxLayout, QWidget

from tachoscope.gui.actions import Actions
from tachoscope.gui.document import Document
from tachoscope.gui.editor import Editor
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.views.ecg.panel import EcgPanel
from tachoscope.gui.views.history import HistoryPanel
from tachoscope.gui.views.notices import Notices
from tachoscope.gui.views.poincare.panel import PoincarePanel
from tachoscope.gui.views.summary import SummaryPanel
from tachoscope.gui.views.tachogram.panel import TachogramPanel
from tachoscope.gui.widgets import Card

_GAP_PX = 6
# Shares of the height for the ECG, the tachogram and the tabs.
_HEIGHTS = {"with_ecg": [395, 280, 325], "without_ecg": [0, 560, 440]}


class Workspace(QWidget):
    def __init__(self, document: Document, editor: Editor, actions: Actions, preferences: Preferences) -> None:
        super().__init__()
        self._document, self._preferences = document, preferences
        self.notices = Notices(document)
        self.ecg = EcgPanel(document, editor, actions)
        self.tachogram = TachogramPanel(document, editor, actions)
        self.poincare = PoincarePanel(document, actions)
        self.summary, self.history = SummaryPanel(document), HistoryPanel(document)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.summary, "Summary")
        self.tabs.addTab(self.history, "History")
        results = Card()
        results.column.setContentsMargins(6, 0, 3, 3)
        results.column.addWidget(self.tabs)

        self._rows = _splitter(Qt.Orientation.Vertical, self.ecg, self.tachogram, results)
        self._columns = _splitter(Qt.Orientation.Horizontal, self._rows, self.poincare)
        if not self._columns.restoreState(preferences.layout("columns")):
            self._columns.setSizes([6850, 3150])
        self._rows.splitterMoved.connect(lambda: preferences.remember_layout(self._rows_name(), self._rows.saveState()))
        self._columns.splitterMoved.connect(lambda: preferences.remember_layout("columns", self._columns.saveState()))
        column = QVBoxLayout(self)
        column.setContentsMargins(_GAP_PX, _GAP_PX, _GAP_PX, 0)
        column.setSpacing(_GAP_PX)
        column.addWidget(self.notices)
        column.addWidget(self._columns, 1)
        document.opened.connect(self._on_opened)

    def _rows_name(self) -> str:
        return "with_ecg" if self._document.recording.leads else "without_ecg"

    def _on_opened(self) -> None:
        if not self._rows.restoreState(self._preferences.layout(self._rows_name())):
            self._rows.setSizes([10 * share for share in _HEIGHTS[self._rows_name()]])
        (self.ecg if self._document.recording.leads else self.tachogram).canvas.setFocus()


def _splitter(orientation: Qt.Orientation, *widgets: QWidget) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=_GAP_PX)
    for widget in widgets:
        splitter.addWidget(widget)
    return splitter
