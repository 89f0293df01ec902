"""The Study window. It only assembles its parts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QProgressBar, QWidget

from tachoscope.gui.commands.action import add_menu, make_action
from tachoscope.gui.commands.files import FileCommands
from tachoscope.gui.commands.help import help_actions
from tachoscope.gui.document import Document
from tachoscope.gui.fitting_toolbar import FittingToolbar
from tachoscope.gui.keyboard import set_tab_order, tab_widget
from tachoscope.gui.plot.canvas import Canvas
from tachoscope.gui.plot.export import copy_plot, save_plot
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.status_bar import REMARK_MS
from tachoscope.gui.study.actions import StudyActions
from tachoscope.gui.study.files import StudyFiles
from tachoscope.gui.study.findings import FindingView, MakeFinding
from tachoscope.gui.study.row_commands import RowCommands
from tachoscope.gui.study.rows import RowTable
from tachoscope.gui.study.session import StudySession, file_of
from tachoscope.gui.widgets import Card, Choice, action_button, dropped_paths, label
from tachoscope.report.findings.papers import PAPERS, STUDY_INDICES, comparison
from tachoscope.study.protocols import protocol_names
from tachoscope.study.study import Row
from tachoscope.wording import counted

_GESTURES = {
    "Mouse": [
        ("Review a row", "Double click"),
        ("Type into many rows at once", "Select their cells, then type"),
        ("Copy or save any one plot", "Right click"),
    ]
}


class StudyWindow(QMainWindow):
    def __init__(self, main: QWidget, document: Document, reviews: FileCommands, preferences: Preferences) -> None:
        super().__init__()
        self._main, self._document, self._reviews, self._preferences = main, document, reviews, preferences
        self.session = StudySession(self, document)
        self.files = StudyFiles(self, self.session, preferences, reviews)
        self.editor = RowCommands(self, self.session, self.files, preferences)
        self.rows = RowTable(self.session)
        self.commands = StudyActions(self, self.session, self.files, self.editor, self.rows)
        self.protocol = Choice(
            "Protocol of the rows with an onset",
            on_choice=lambda key: self.session.change(replace(self.session.study, protocol=key)),
        )
        self._add_tabs()
        self._add_menus()
        self._add_toolbar()
        self._add_status_bar()
        set_tab_order(self.toolbar, self.tabs, self.statusBar())
        self.rows.setFocus()
        self.setAcceptDrops(True)
        if not self.restoreGeometry(preferences.layout("study")):
            self.resize(main.size())
            self.setWindowState(main.windowState() & Qt.WindowState.WindowMaximized)

        self.rows.opened.connect(self._review)
        self.commands.quit.triggered.connect(main.close)
        self.commands.copy_plot.triggered.connect(lambda: self._with_plot(copy_plot))
        self.commands.save_plot.triggered.connect(lambda: self._with_plot(save_plot))
        self.session.changed.connect(self._refresh)
        self.files.new()

    def bring_forward(self) -> None:
        self.protocol.set_items(protocol_names().items())
        self._refresh()
        self.show()
        self.raise_()
        self.activateWindow()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_paths(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        self.editor.add(dropped_paths(event.mimeData()))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.new())
        if event.isAccepted():
            self.session.worker.cancel()
            self._preferences.remember_layout("study", self.saveGeometry())

    def _add_tabs(self) -> None:
        self.index = Choice("Index to compare", ((key, index.title) for key, index in STUDY_INDICES.items()))
        self.index.show_value("mean_rr_ms")
        saving = action_button(self.commands.save_plot, with_text=True)
        comparing = FindingView(self.session, _comparing(self.index.currentData()), self.index, saving)
        self.index.activated.connect(lambda: comparing.show_finding(_comparing(self.index.currentData())))
        self.findings = {"comparison": comparing}
        self.tabs = tab_widget("Pages of the study")
        self.tabs.addTab(self.rows, "Recordings")
        self.tabs.addTab(comparing, "Compare an index")
        for key, (title, make) in PAPERS.items():
            self.findings[key] = FindingView(self.session, make)
            self.tabs.addTab(self.findings[key], title)
        card = Card()
        card.column.addWidget(self.tabs)
        self.setCentralWidget(card)

    def _add_menus(self) -> None:
        a, add = self.commands, partial(add_menu, self.menuBar())
        add(
            "&File",
            [a.new, a.open, a.examples.menuAction()],
            [a.save, a.save_as],
            [a.report, a.export, a.export_table, a.save_plot],
            [a.close, a.quit],
        )
        add("&Edit", [a.undo, a.redo], [a.copy_plot], [a.add_files, a.add_folder, a.fill, a.split], a.for_selection)
        pages = [
            make_action(self, self.tabs.tabText(at), f"Ctrl+{at + 1}", run=partial(self.tabs.setCurrentIndex, at))
            for at in range(self.tabs.count())
        ]
        add("&Analysis", [a.settings], [a.run, a.cancel], pages)
        add("&Help", help_actions(self, "studies", _GESTURES))

    def _add_toolbar(self) -> None:
        a, self.toolbar = self.commands, FittingToolbar()
        self.toolbar.add_buttons(a.open, a.save, a.undo, a.redo)
        for section in (
            [a.add_files, a.add_folder, a.fill, a.split],
            a.for_selection,
            [a.settings, a.export, a.report],
        ):
            self.toolbar.addSeparator()
            self.toolbar.add_buttons(*section, with_text=True)
        self._protocol_handles = [
            self.toolbar.addSeparator(),
            self.toolbar.addWidget(label("Onsets: ", "muted")),
            self.toolbar.addWidget(self.protocol),
        ]
        self.addToolBar(self.toolbar)

    def _add_status_bar(self) -> None:
        self._tally, self.progress = label(), QProgressBar(textVisible=False)
        self.progress.setMaximumWidth(200)
        buttons = (action_button(action, with_text=True) for action in (self.commands.run, self.commands.cancel))
        for widget in (self._tally, self.progress, *buttons):
            self.statusBar().addPermanentWidget(widget)
        self.session.told.connect(lambda remark: self.statusBar().showMessage(remark, REMARK_MS))

    def _with_plot(self, use: Callable[[Canvas], None]) -> None:
        """The plot with the focus, or else the page's first."""
        plots = [plot for plot in self.tabs.findChildren(Canvas) if plot.isVisible()]
        if plots:
            use(max(plots, key=Canvas.hasFocus))
        else:
            self.session.told.emit("This page has no plot.")

    def _review(self, row: Row) -> None:
        result = self.session.result_of(row)
        place = result.span if result else None
        if row.file == file_of(self._document.review):
            self._document.show_span(place)
        else:
            self._reviews.open(row.file, settings=self.session.study.settings, place=place)
        self._main.raise_()
        self._main.activateWindow()

    def _refresh(self) -> None:
        session = self.session
        rows, results = session.study.rows, session.finished
        failed_count = sum(bool(result.error) for result in results)
        failed = f" · {failed_count:,} failed" if failed_count else ""
        self._tally.setText(f"{len(results):,} of {counted(len(rows), 'row')} done{failed}  ")
        self.progress.setVisible(session.is_running)
        self.progress.setRange(0, len(rows))
        self.progress.setValue(len(results))
        for handle in self._protocol_handles:
            handle.setVisible(any(row.onset_s is not None for row in rows))
        self.protocol.show_value(session.study.protocol)
        self.setWindowTitle(f"{session.path.name if session.path else 'New study'}[*] – Tachoscope Study")
        self.setProperty("simulated", any(result.simulated for result in results))
        self.setWindowModified(session.has_unsaved_changes)


def _comparing(key: str) -> MakeFinding:
    return lambda design, _settings: comparison(design, key)
