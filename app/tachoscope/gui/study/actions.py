"""Every command of the Study window, with its name, icon and keys, and when it can be used."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from tachoscope.gui.commands.action import make_action
from tachoscope.gui.commands.settings import preset_title
from tachoscope.gui.study.files import StudyFiles
from tachoscope.gui.study.row_commands import RowCommands
from tachoscope.gui.study.rows import RowTable
from tachoscope.gui.study.session import StudySession
from tachoscope.study.example import EXAMPLE_STUDIES


class StudyActions(QObject):
    """An action made without a command is connected by the window."""

    def __init__(
        self, window: QWidget, session: StudySession, files: StudyFiles, editor: RowCommands, table: RowTable
    ) -> None:
        super().__init__(window)
        self._session, self._table = session, table
        make = partial(make_action, window)
        self.new = make("&New Study", "Ctrl+N", "", files.new)
        self.open = make("&Open Study or Table…", "Ctrl+O", "folder-open-outline", files.choose_and_open)
        self.examples = QMenu("Open a Simulated E&xample", window)
        for key, title in EXAMPLE_STUDIES.items():
            self.examples.addAction(title, partial(files.open_example, key))
        self.save = make("&Save Study", "Ctrl+S", "content-save-outline", files.save)
        self.save_as = make("Save Study &As…", "Ctrl+Shift+S", "", files.save_as)
        self.export_table = make("Export the Study &Table…", "", "", files.export_table)
        self.export = make("&Export Results…", "Ctrl+E", "file-export-outline", files.export_results, "Export")
        self.report = make("PDF &Report…", "Ctrl+P", "file-pdf-box", files.write_report, "Report")
        self.save_plot = make("Save &Plot As…", "", "image-outline", short="Save plot")
        self.close = make("&Close", "Ctrl+W", "", window.close)
        self.quit = make("&Quit", "Ctrl+Q")
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)

        self.undo = make("&Undo", "Ctrl+Z", "undo", session.undo)
        self.redo = make("&Redo", "Ctrl+Shift+Z Ctrl+Y", "redo", session.redo)
        self.copy_plot = make("&Copy Plot", "Ctrl+Shift+C", "content-copy")
        self.add_files = make("Add &Files…", "Ctrl+Shift+A", "file-plus-outline", editor.add_files, "Files")
        self.add_folder = make("Add a Fol&der…", "", "folder-plus-outline", editor.add_folder, "Folder")
        self.fill = make("Fill In from the File &Names…", "", "form-textbox", editor.fill_from_names, "From names")
        self.split = make("Rows Before and After an &Event…", "", "flag-outline", editor.split_at_event, "At an event")
        selected = table.selected_rows
        self.for_selection = [
            make("Re&view the Row", "Ctrl+R", "heart-pulse", table.open_selected, "Review"),
            make("Du&plicate Rows", "Ctrl+D", "content-duplicate", lambda: editor.duplicate(selected()), "Duplicate"),
            make("Re&move Rows", "Ctrl+Del", "trash-can-outline", lambda: editor.remove(selected()), "Remove"),
        ]

        self.settings = make("Se&ttings…", "Ctrl+,", "tune-variant", editor.edit_settings)
        self.settings.setMenuRole(QAction.MenuRole.PreferencesRole)
        self.run = make("&Run", "F5", "play-outline", session.resume)
        self.cancel = make("&Cancel", "Ctrl+.", "close-circle-outline", session.cancel)
        session.changed.connect(self._refresh)
        table.selectionModel().selectionChanged.connect(self._refresh)

    def _refresh(self) -> None:
        session, has_rows = self._session, bool(self._session.study.rows)
        conditions = {
            self.undo: session.can_undo,
            self.redo: session.can_redo,
            **dict.fromkeys([self.fill, self.split], has_rows),
            self.cancel: session.is_running,
            self.run: has_rows and not session.is_running,
            **dict.fromkeys([self.export, self.report], bool(session.finished) and not session.is_running),
            **dict.fromkeys(self.for_selection, bool(self._table.selected_rows())),
        }
        for action, is_enabled in conditions.items():
            action.setEnabled(is_enabled)
        self.settings.setIconText(preset_title(session.study.settings))
