"""The Study window. It only assembles its parts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QProgressBar, QTabWidget, QWidget

from tachoscope.gui.commands.files import FileCommands
from tachoscope.gui.document import Document
from tachoscope.gui.icons import icon
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.study.commands import StudyCommands
from tachoscope.gui.study.findings import FindingView
from tachoscope.gui.study.rows import RowTable
from tachoscope.gui.study.session import StudySession
from tachoscope.gui.widgets import Card, Choice, action_button, label
from tachoscope.model.presets import PRESETS
from tachoscope.report.findings.papers import PAPERS, STUDY_INDICES, comparison
from tachoscope.study.example import EXAMPLE_STUDIES
from tachoscope.study.protocols import protocol_names
from tachoscope.study.study import Row
from tachoscope.wording import counted

_REMARK_MS = 6000


class StudyWindow(QMainWindow):
    def __init__(self, main: QWidget, document: Document, files: FileCommands, preferences: Preferences) -> None:
        super().__init__()
        self._main, self._document, self._files = main, document, files
        self.session = StudySession(self, document)
        self.commands = StudyCommands(self, self.session, preferences)
        self.rows = RowTable(self.session)
        self._key = "mean_rr_ms"
        self.index = Choice(
            "Index to compare", self._compare, ((key, index.title) for key, index in STUDY_INDICES.items())
        )
        self.index.show_value(self._key)
        self.protocol = Choice(
            "Protocol of the rows with an onset",
            lambda key: self.session.change(replace(self.session.study, protocol=key)),
        )
        self.findings = {
            "comparison": FindingView(self.session, lambda design, _: comparison(design, self._key), self.index)
        }
        self.tabs = QTabWidget()
        self.tabs.addTab(self.rows, "Recordings")
        self.tabs.addTab(self.findings["comparison"], "Compare an index")
        for key, (title, make) in PAPERS.items():
            self.findings[key] = FindingView(self.session, make)
            self.tabs.addTab(self.findings[key], title)
        card = Card()
        card.column.addWidget(self.tabs)
        self.setCentralWidget(card)
        self._tally, self.progress = label(), QProgressBar(textVisible=False)
        self.progress.setMaximumWidth(200)
        for widget in (self._tally, self.progress):
            self.statusBar().addPermanentWidget(widget)
        self._make_menus()
        self.setAcceptDrops(True)
        self.resize(main.size())
        self.setWindowState(main.windowState() & Qt.WindowState.WindowMaximized)

        self.rows.opened.connect(self._review)
        for signal in (self.rows.refused, self.commands.told):
            signal.connect(lambda remark: self.statusBar().showMessage(remark, _REMARK_MS))
        self.commands.file_used.connect(files.remember)
        self.session.changed.connect(self._refresh)
        self.rows.selectionModel().selectionChanged.connect(self._refresh)
        self.commands.new()

    def bring_forward(self, path: Path | None) -> None:
        self.protocol.set_items(protocol_names().items())
        self._refresh()
        self.show()
        self.raise_()
        self.activateWindow()
        if path:
            self.commands.open(path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.commands.add([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.commands.new())
        if event.isAccepted():
            self.session.worker.cancel()

    def _action(self, text: str, keys: str, picture: str, run: Callable[[], object], short: str = "") -> QAction:
        action = QAction(text, self, shortcut=QKeySequence(keys))
        if picture:
            action.setIcon(icon(picture))
        action.setIconText(short or action.iconText())
        action.triggered.connect(lambda: run())
        return action

    def _make_menus(self) -> None:
        make, commands, session, selected = self._action, self.commands, self.session, self.rows.selected_rows
        opening = make("&Open Study or Table…", "Ctrl+O", "folder-open-outline", commands.choose_and_open)
        saving = make("&Save Study", "Ctrl+S", "content-save-outline", commands.save)
        self.export = make("&Export Results…", "Ctrl+E", "file-export-outline", commands.export_results, "Export")
        self.report = make("PDF &Report…", "Ctrl+P", "file-pdf-box", commands.write_report, "Report")
        self.examples = QMenu("Open a Simulated E&xample", self)
        for key, title in EXAMPLE_STUDIES.items():
            self.examples.addAction(title, partial(commands.open_example, key))
        self.undo = make("&Undo", "Ctrl+Z", "undo", session.undo)
        self.redo = make("&Redo", "Ctrl+Shift+Z", "redo", session.redo)
        self.add_files = make("Add &Files…", "Ctrl+Shift+A", "file-plus-outline", commands.add_files, "Files")
        self.add_folder = make("Add a Fol&der…", "", "folder-plus-outline", commands.add_folder, "Folder")
        self.fill = make("Fill In from the File &Names…", "", "form-textbox", commands.fill_from_names, "From names")
        self.split = make(
            "Rows Before and After an &Event…", "", "flag-outline", commands.split_at_event, "At an event"
        )
        self._for_selection = [
            make(
                "Re&view the Row",
                "Ctrl+R",
                "heart-pulse",
                lambda: self._review(session.study.rows[selected()[0]]),
                "Review",
            ),
            make("Du&plicate Rows", "Ctrl+D", "content-duplicate", lambda: commands.duplicate(selected()), "Duplicate"),
            make("Re&move Rows", "Ctrl+Del", "trash-can-outline", lambda: commands.remove(selected()), "Remove"),
        ]
        self.settings = make("Se&ttings…", "Ctrl+,", "tune-variant", commands.edit_settings)
        self.run = make("&Run", "F5", "play-outline", session.resume)
        self.cancel = make("&Cancel", "Ctrl+.", "close-circle-outline", session.cancel)
        menus = {
            "&File": [
                make("&New Study", "Ctrl+N", "", commands.new),
                opening,
                self.examples.menuAction(),
                saving,
                make("Save Study &As…", "Ctrl+Shift+S", "", commands.save_as),
                make("Export the Study &Table…", "", "", commands.export_table),
                self.export,
                self.report,
                make("&Close", "Ctrl+W", "", self.close),
            ],
            "&Edit": [
                self.undo,
                self.redo,
                self.add_files,
                self.add_folder,
                self.fill,
                self.split,
                *self._for_selection,
            ],
            "&Analysis": [self.settings, self.run, self.cancel],
        }
        for title, actions in menus.items():
            self.menuBar().addMenu(title).addActions(actions)
        toolbar = self.addToolBar("Toolbar")
        toolbar.setMovable(False)
        toolbar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        for action in (opening, saving, self.undo):
            toolbar.addWidget(action_button(action))
        for section in (
            [self.add_files, self.add_folder, self.fill, self.split],
            self._for_selection,
            [self.settings, self.export, self.report],
        ):
            toolbar.addSeparator()
            for action in section:
                toolbar.addWidget(action_button(action, with_text=True))
        toolbar.addSeparator()
        self._protocol_handles = [toolbar.addWidget(label("Onsets: ", "muted")), toolbar.addWidget(self.protocol)]
        for action in (self.run, self.cancel):
            self.statusBar().addPermanentWidget(action_button(action, with_text=True))

    def _compare(self, key: str) -> None:
        self._key = key
        self.findings["comparison"].refresh()

    def _review(self, row: Row) -> None:
        review, result = self._document.review, self.session.result_of(row)
        place = result.span if result else None
        if row.file == (review.path.resolve() if review.path else review.source and review.source.path):
            self._document.show_span(place)
        else:
            self._files.open(row.file, settings=self.session.study.settings, place=place)
        self._main.raise_()
        self._main.activateWindow()

    def _refresh(self) -> None:
        session = self.session
        rows = session.study.rows
        results = [result for row in rows if (result := session.result_of(row))]
        is_running = bool(session.waiting) and not session.is_paused
        failed = f" · {sum(bool(result.error) for result in results)} failed" * any(result.error for result in results)
        self._tally.setText(f"{len(results):,} of {counted(len(rows), 'row')} done{failed}  ")
        self.progress.setVisible(is_running)
        self.progress.setRange(0, len(rows))
        self.progress.setValue(len(results))
        conditions = {
            self.undo: session.can_undo,
            self.redo: session.can_redo,
            **dict.fromkeys([self.fill, self.split], bool(rows)),
            self.cancel: is_running,
            self.run: bool(rows) and not is_running,
            **dict.fromkeys([self.export, self.report], bool(results) and not is_running),
            **dict.fromkeys(self._for_selection, bool(self.rows.selected_rows())),
        }
        for action, is_enabled in conditions.items():
            action.setEnabled(is_enabled)
        for handle in self._protocol_handles:
            handle.setVisible(any(row.onset_s is not None for row in rows))
        self.protocol.show_value(session.study.protocol)
        preset = session.study.settings.preset
        self.settings.setIconText("Settings" if preset == "standard" else PRESETS[preset].name.partition(":")[0])
        self.setWindowTitle(f"{session.path.name if session.path else 'New study'}[*] – Tachoscope Study")
        self.setProperty("simulated", any(result.simulated for result in results))
        self.setWindowModified(session.has_unsaved_changes)
