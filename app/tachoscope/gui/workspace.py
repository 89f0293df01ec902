"""Lays out the panels of an open review."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from tachoscope.gui.actions import Actions
from tachoscope.gui.document import Document
from tachoscope.gui.editor import Editor
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.views.ecg.panel import EcgPanel
from tachoscope.gui.views.notices import Notices
from tachoscope.gui.views.poincare.panel import PoincarePanel
from tachoscope.gui.views.tabs import Tabs
from tachoscope.gui.views.tachogram.panel import TachogramPanel

_GAP_PX = 6
# Shares of the height for the ECG, the tachogram and the tabs. The user's own are remembered for each arrangement.
_HEIGHTS = {
    "ecg_and_table": [395, 280, 325],
    "ecg_and_charts": [290, 220, 490],
    "table": [0, 560, 440],
    "charts": [0, 400, 600],
    "enlarged": [0, 210, 790],
}


class Workspace(QWidget):
    def __init__(self, document: Document, editor: Editor, actions: Actions, preferences: Preferences) -> None:
        super().__init__()
        self._document, self._preferences, self._enlarge = document, preferences, actions.enlarge
        self.notices = Notices(document, actions)
        self.ecg = EcgPanel(document, editor, actions)
        self.tachogram = TachogramPanel(document, editor, actions)
        self.poincare = PoincarePanel(document, actions)
        self.tabs = Tabs(document, editor, actions)

        self._rows = _splitter(Qt.Orientation.Vertical, self.ecg, self.tachogram, self.tabs)
        self._columns = _splitter(Qt.Orientation.Horizontal, self._rows, self.poincare)
        if not self._columns.restoreState(preferences.layout("columns")):
            self._columns.setSizes([6850, 3150])
        column = QVBoxLayout(self)
        column.setContentsMargins(_GAP_PX, _GAP_PX, _GAP_PX, 0)
        column.setSpacing(_GAP_PX)
        column.addWidget(self.notices)
        column.addWidget(self._columns, 1)

        self._rows.splitterMoved.connect(
            lambda: preferences.remember_layout(self._arrangement(), self._rows.saveState())
        )
        self._columns.splitterMoved.connect(lambda: preferences.remember_layout("columns", self._columns.saveState()))
        self.tabs.pages.currentChanged.connect(self._arrange)
        actions.enlarge.toggled.connect(self._arrange)
        document.opened.connect(self._on_opened)

    def _arrangement(self) -> str:
        if self._enlarge.isChecked():
            return "enlarged"
        return ("ecg_and_" if self._document.recording.leads else "") + (
            "charts" if self.tabs.shows_charts else "table"
        )

    def _arrange(self) -> None:
        name = self._arrangement()
        self.tachogram.canvas.offer_stages(self.tabs.pages.currentWidget() is self.tabs.stages)
        self.ecg.setVisible(name.startswith("ecg"))
        if not self._rows.restoreState(self._preferences.layout(name)):
            self._rows.setSizes([10 * share for share in _HEIGHTS[name]])

    def _on_opened(self) -> None:
        self._enlarge.setChecked(False)
        self._arrange()
        (self.ecg if self._document.recording.leads else self.tachogram).canvas.setFocus()


def _splitter(orientation: Qt.Orientation, *widgets: QWidget) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=_GAP_PX)
    for widget in widgets:
        splitter.addWidget(widget)
    return splitter
