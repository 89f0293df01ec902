"""The commands that change a study: its rows and its settings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QWidget

from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.settings import SettingsDialog
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.study.around_event import AroundEventDialog
from tachoscope.gui.study.files import StudyFiles
from tachoscope.gui.study.name_pattern import NamePatternDialog
from tachoscope.gui.study.session import StudySession
from tachoscope.gui.worker import Worker
from tachoscope.study.around_event import rows_around
from tachoscope.study.file_names import recordings_in, rows_for
from tachoscope.study.study import Row
from tachoscope.study.study_file import is_study
from tachoscope.wording import counted

_MOST_PROBLEMS_SHOWN = 8


class RowCommands(QObject):
    def __init__(self, window: QWidget, session: StudySession, files: StudyFiles, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._session, self._files, self._preferences = window, session, files, preferences
        self._reader = Worker(self)
        self._reader.started.connect(lambda title: session.told.emit(f"{title}…"))

    def add_files(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self._window, "Add Recordings or Reviews", str(self._files.folder))
        self.add([Path(name) for name in names])

    def add_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(
            self._window, "Add a Folder of Recordings", str(self._files.folder)
        ):
            self.add([Path(name)])

    def add(self, paths: Sequence[Path]) -> None:
        if len(paths) == 1 and is_study(paths[0]):
            self._files.open(paths[0])
            return
        files = [file for path in paths for file in (recordings_in(path) if path.is_dir() else [path])]
        if paths and not files:
            self._session.told.emit("That folder holds no recordings.")
        self._session.set_rows([*self._session.study.rows, *rows_for(files)])

    def remove(self, positions: Sequence[int]) -> None:
        self._session.set_rows(row for at, row in enumerate(self._session.study.rows) if at not in positions)

    def duplicate(self, positions: Sequence[int]) -> None:
        """For a second stretch of the same file."""
        rows = list(self._session.study.rows)
        for position in sorted(positions, reverse=True):
            rows.insert(position, rows[position])
        self._session.set_rows(rows)

    def fill_from_names(self) -> None:
        dialog = NamePatternDialog(self._window, self._session.study.rows)
        if dialog.ask():
            self._session.set_rows(dialog.rows)

    def split_at_event(self) -> None:
        session, dialog, study = self._session, AroundEventDialog(self._window), self._session.study

        def take(found: tuple[list[Row], list[str]]) -> None:
            rows, problems = found
            if session.study.rows != study.rows:
                session.told.emit("The rows were changed meanwhile, so they were left as they are.")
                return
            session.set_rows(rows)
            session.told.emit("")
            if problems:
                headline = f"{counted(len(problems), 'file')} could not be divided at the event."
                messages.show_problem(self._window, headline, "\n".join(problems[:_MOST_PROBLEMS_SHOWN]))

        if dialog.ask():
            self._reader.start("Reading the events", partial(rows_around, study, dialog.plan), take)

    def edit_settings(self) -> None:
        dialog = SettingsDialog(self._window, self._session.study.settings, has_subject=True)
        if dialog.ask():
            if dialog.as_default.isChecked():
                self._preferences.default_settings = dialog.settings
            self._session.change(replace(self._session.study, settings=dialog.settings))
