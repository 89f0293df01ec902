"""The main window. It only assembles its parts."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.commands.files import FileCommands
from tachoscope.gui.commands.settings import edit_settings
from tachoscope.gui.dialogs.recording_info import RecordingInfo
from tachoscope.gui.document import Document
from tachoscope.gui.keyboard import set_tab_order
from tachoscope.gui.menus import MenuBar
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.status_bar import StatusBar
from tachoscope.gui.teaching.teacher import Teacher
from tachoscope.gui.toolbar import Toolbar
from tachoscope.gui.views.welcome import WelcomePage
from tachoscope.gui.widgets import dropped_paths
from tachoscope.gui.worker import Worker
from tachoscope.gui.workspace_loader import WorkspaceLoader

if TYPE_CHECKING:
    from tachoscope.gui.study.window import StudyWindow
    from tachoscope.gui.workspace import Workspace

_FULL_SCREEN = Qt.WindowState.WindowFullScreen
_FIRST_SIZE = QSize(1500, 920)


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.document = Document(self)
        self.editor = Editor(self.document)
        self.files = FileCommands(self, self.document, preferences, WorkspaceLoader(self, self._build_workspace()))
        self.commands = Actions(self, self.document, self.editor, self.files)
        self.toolbar = Toolbar(self.document, self.editor, self.commands)
        self.status = StatusBar(self.document, self.files.worker, self.commands.exports.worker)
        self.teacher = Teacher(self, self.document, self.files, self.commands, self._built_workspace)
        menus = MenuBar(self, self.commands, self.document, self.editor, self.files, preferences, self.teacher)
        self.welcome = WelcomePage(self.commands, menus.lessons, self.files.open)
        self.workspace: Workspace | None = None
        self.study_window: StudyWindow | None = None
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self.setMenuBar(menus)
        self.addToolBar(self.toolbar)
        self.setCentralWidget(self._pages)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(preferences.layout("window")):
            room = self.screen().availableSize()
            self.resize(room.boundedTo(_FIRST_SIZE))
            if room.height() < _FIRST_SIZE.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)

        self.commands.settings.triggered.connect(lambda: edit_settings(self, self.document, self.files, preferences))
        self.commands.info.triggered.connect(lambda: RecordingInfo(self, self.document).show())
        self.commands.study.triggered.connect(self._show_study)
        self.files.study_chosen.connect(lambda path: self._show_study().files.open(path))
        self.files.study_left.connect(lambda folder: self._show_study().files.recover(folder))
        self.files.recovery.failed.connect(self._warn_of_no_journal)
        self.commands.present.toggled.connect(self._present)
        self.commands.select_nothing.triggered.connect(lambda: self.commands.present.setChecked(False))
        self.files.saved_review_found.connect(self._offer_saved_review)
        self.files.recent_files_changed.connect(self._show_recent)
        self.document.opened.connect(self._show_page)
        self.document.history_changed.connect(self._show_title)
        self._show_recent()
        self._show_title()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.acceptProposedAction()
            self.files.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.files.worker.cancel()
        if not self.files.saver.release() or (self.study_window and not self.study_window.close()):
            event.ignore()
            return
        self.files.recovery.close()
        self.document.playback.end()
        self.commands.present.setChecked(False)
        self._preferences.remember_layout("window", self.saveGeometry())
        for window in filter(None, (self, self.study_window)):
            for worker in window.findChildren(Worker):
                worker.shut_down()

    def _build_workspace(self) -> Iterator[None]:
        from tachoscope.gui.workspace import Workspace  # brings in pyqtgraph; the welcome page need not wait

        workspace = Workspace(self.document, self.commands, self._preferences)
        self._pages.addWidget(workspace)
        yield from workspace.add_panels(self.editor, self.commands)
        self.workspace = workspace
        workspace.notices.added.connect(self._set_tab_order)
        self._set_tab_order()

    def _set_tab_order(self) -> None:
        set_tab_order(self.welcome, self.toolbar, *self._built_workspace().reading_order, self.status)

    def _built_workspace(self) -> "Workspace":
        assert self.workspace is not None, "no review has been opened yet"
        return self.workspace

    def _show_study(self) -> "StudyWindow":
        if self.study_window is None:
            from tachoscope.gui.study.window import StudyWindow  # brings in pyqtgraph and SciPy

            self.study_window = StudyWindow(self, self.document, self.files, self._preferences)
        self.study_window.bring_forward()
        return self.study_window

    def _present(self, is_on: bool) -> None:
        self.setWindowState(self.windowState() | _FULL_SCREEN if is_on else self.windowState() & ~_FULL_SCREEN)
        self.status.setVisible(not is_on)
        self._show_page()

    def _show_page(self) -> None:
        if not self.document.is_open:
            self.commands.present.setChecked(False)
        self.toolbar.setVisible(self.document.is_open and not self.commands.present.isChecked())
        self.setProperty("simulated", self.document.recording.simulated)
        self._pages.setCurrentWidget(self.workspace if self.workspace and self.document.is_open else self.welcome)

    def _show_title(self) -> None:
        review, recording = self.document.review, self.document.recording
        name = review.path.name if review.path else recording.name
        if recording.simulated and "simulated" not in name.lower():
            name += " (simulated)"
        self.setWindowTitle(f"{name}[*] – Tachoscope" if self.document.is_open else "Tachoscope[*]")
        file = review.path or (review.source and review.source.path)
        self.setWindowFilePath(str(file or ""))  # macOS shows the file's icon in the title
        self.setWindowModified(review.has_unsaved_changes)

    def _show_recent(self) -> None:
        self.welcome.show_recent(self._preferences.recent_files)

    def _warn_of_no_journal(self, cause: str) -> None:
        if self.workspace:
            self.workspace.notices.add(
                f"Edits cannot be kept for recovery after a crash ({cause}). Save often.", is_warning=True
            )

    def _offer_saved_review(self, path: Path) -> None:
        if self.workspace:
            text = f"This recording has a saved review, {path.name}."
            self.workspace.notices.add(text, button=("Open the Review", partial(self.files.open, path)))


def _dropped_file(data: QMimeData) -> Path | None:
    """Of a record's several files, the header."""
    return min(dropped_paths(data), key=lambda path: path.suffix != ".hea", default=None)
