"""Lays out the panels of an open review."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.gui.plot.canvas import Canvas
from tachoscope.gui.plot.export import copy_plot, save_plot
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.teaching.bars import GuideBar, PlaybackBar
from tachoscope.gui.teaching.presentation import Magnifier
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
    def __init__(self, document: Document, actions: Actions, preferences: Preferences) -> None:
        super().__init__()
        self._document, self._preferences, self._enlarge = document, preferences, actions.enlarge
        self.notices = Notices(document, actions)
        self.guide, self.playback_bar = GuideBar(), PlaybackBar(document, actions.play, actions.stop_playing)
        self._magnifier: Magnifier | None = None
        self.presented: QWidget | None = None
        self._rows, self._columns = map(_splitter, (Qt.Orientation.Vertical, Qt.Orientation.Horizontal))
        self._columns.addWidget(self._rows)
        column = QVBoxLayout(self)
        column.setContentsMargins(_GAP_PX, _GAP_PX, _GAP_PX, 0)
        column.setSpacing(_GAP_PX)
        for bar in (self.guide, self.playback_bar, self.notices):
            column.addWidget(bar)
        column.addWidget(self._columns, 1)

    def add_panels(self, editor: Editor, actions: Actions) -> Iterator[None]:
        """One at each step, and from the outside in: Qt styles a widget's children anew whenever it is moved."""
        document, preferences = self._document, self._preferences
        self.ecg = EcgPanel(document, editor, actions)
        self._rows.addWidget(self.ecg)
        yield
        self.tachogram = TachogramPanel(document, editor, actions)
        self._rows.addWidget(self.tachogram)
        yield
        self.poincare = PoincarePanel(document, actions)
        self._columns.addWidget(self.poincare)
        yield
        self.tabs = Tabs(document, actions)
        self._rows.addWidget(self.tabs)
        yield from self.tabs.add_panels(document, editor, actions)

        self._arrange_columns()
        actions.reset_layout.triggered.connect(self._reset_layout)
        self._rows.splitterMoved.connect(
            lambda: preferences.remember_layout(self._arrangement(), self._rows.saveState())
        )
        self._columns.splitterMoved.connect(lambda: preferences.remember_layout("columns", self._columns.saveState()))
        self.tabs.pages.currentChanged.connect(self._arrange)
        actions.enlarge.toggled.connect(self._arrange)
        document.opened.connect(self._on_opened)
        actions.present.toggled.connect(self._present)
        actions.next_panel.triggered.connect(self._go_to_next_panel)
        actions.copy_plot.triggered.connect(lambda: copy_plot(self._plot_in_use()))
        actions.save_plot.triggered.connect(lambda: save_plot(self._plot_in_use()))
        for tab in actions.tabs.values():
            tab.triggered.connect(lambda: self._show_alone(self.tabs) if self.presented else None)

    @property
    def reading_order(self) -> list[QWidget]:
        return [self.guide, self.playback_bar, self.notices, self.ecg, self.tachogram, self.poincare, self.tabs]

    def _panels(self) -> list[QWidget]:
        always: list[QWidget] = [self.tachogram, self.poincare, self.tabs]
        return [self.ecg, *always] if self._document.recording.leads else always

    def _panel_in_use(self) -> QWidget:
        focused = self.window().focusWidget()
        return self.presented or next(
            (panel for panel in self._panels() if focused and panel.isAncestorOf(focused)), self.poincare
        )

    def _plot_in_use(self) -> Canvas:
        """The one with the focus, or else the first of the panel in use."""
        plots = [each for each in self._panel_in_use().findChildren(Canvas) if each.isVisible()]
        return max(plots, key=Canvas.hasFocus, default=self.poincare.canvas)

    def _go_to_next_panel(self) -> None:
        panels = [each for each in self._panels() if self.presented or each.isVisible()]
        panel = panels[(panels.index(self._panel_in_use()) + 1) % len(panels)]
        if self.presented:
            self._show_alone(panel)
        entry = self.tabs.pages.tabBar() if panel is self.tabs else panel.findChildren(Canvas)[0]
        entry.setFocus(Qt.FocusReason.TabFocusReason)

    def _present(self, is_on: bool) -> None:
        if self._magnifier:
            self._magnifier.restore()
        self._magnifier = Magnifier([self.guide, self.playback_bar, self._columns]) if is_on else None
        self._show_alone(self._panel_in_use() if is_on else None)

    def _show_alone(self, panel: QWidget | None) -> None:
        self.presented = panel
        self._arrange()

    def _reset_layout(self) -> None:
        self._preferences.forget_layouts()
        self._enlarge.setChecked(False)
        self._arrange_columns()
        self._arrange()

    def _arrange_columns(self) -> None:
        if not self._columns.restoreState(self._preferences.layout("columns")):
            self._columns.setSizes([6850, 3150])

    def _arrangement(self) -> str:
        if self._enlarge.isChecked():
            return "enlarged"
        tab = "charts" if self.tabs.shows_charts else "table"
        return f"ecg_and_{tab}" if self._document.recording.leads else tab

    def _arrange(self) -> None:
        name = self._arrangement()
        self.tachogram.canvas.offer_stages(self.tabs.pages.currentWidget() is self.tabs.stages)
        alone = self.ecg if self._document.is_provisional else self.presented  # the other panels need beats
        if name == "enlarged" and not alone and self._panel_in_use() is self.ecg:
            self.tachogram.canvas.setFocus()  # or the keys would go to the next text field
        for panel in (self.ecg, self.tachogram, self.tabs, self.poincare):
            panel.setVisible(panel is alone if alone else panel is not self.ecg or name.startswith("ecg"))
        self._rows.setVisible(alone is not self.poincare)
        if not self._rows.restoreState(self._preferences.layout(name)):
            self._rows.setSizes([10 * share for share in _HEIGHTS[name]])

    def _on_opened(self) -> None:
        self._enlarge.setChecked(False)
        self.guide.hide()
        if self.presented not in (None, *self._panels()):
            self.presented = self.tachogram
        self._arrange()
        (self.ecg if self._document.recording.leads else self.tachogram).canvas.setFocus()


def _splitter(orientation: Qt.Orientation) -> QSplitter:
    return QSplitter(orientation, childrenCollapsible=False, handleWidth=_GAP_PX)
