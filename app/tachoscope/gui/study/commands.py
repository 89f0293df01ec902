"""What the Study window's menus do."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.commands.exports import write_in_background
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.report import ReportDialog
from tachoscope.gui.dialogs.save_place import ask_where_to_save
from tachoscope.gui.dialogs.settings import SettingsDialog
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.recovery import data_folder
from tachoscope.gui.study.around_event import AroundEventDialog
from tachoscope.gui.study.name_pattern import NamePatternDialog
from tachoscope.gui.study.session import StudySession
from tachoscope.gui.worker import Worker
from tachoscope.progress import Progress
from tachoscope.report.study_record import STUDY_WRITERS
from tachoscope.study.around_event import rows_around
from tachoscope.study.example import write_example_study
from tachoscope.study.file_names import recordings_in, rows_for
from tachoscope.study.study import Row, Study
from tachoscope.study.study_file import SUFFIX, is_study, load_study, save_study, save_table
from tachoscope.wording import counted

_EXPORTS = {".xlsx": "Workbook with all tables", ".csv": "CSV of the rows", ".json": "JSON"}


class StudyCommands(QObject):
    told = Signal(str)
    file_used = Signal(Path)

    def __init__(self, window: QWidget, session: StudySession, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences = window, session, preferences
        self._exporter, self._reader = Worker(self), Worker(self)
        for worker in (self._exporter, self._reader):
            worker.started.connect(lambda title: self.told.emit(f"{title}…"))

    def release(self) -> bool:
        """Whether the open study may go. Asks about unsaved changes."""
        if not self._session.has_unsaved_changes:
            return True
        answer = messages.ask_to_save(self._window, "the study")
        return answer is False or (answer is True and self.save())

    def new(self) -> bool:
        if is_free := self.release():
            self._session.load(Study(settings=self._preferences.default_settings), None)
        return is_free

    def choose_and_open(self) -> None:
        filters = f"Studies and study tables (*{SUFFIX} *.csv *.tsv *.txt);;All files (*)"
        if name := QFileDialog.getOpenFileName(self._window, "Open a Study", str(self._folder()), filters)[0]:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        # It is read before the question, so that a bad file costs nothing, and again in case the answer saved to it.
        if self._attempt(f"{path.name} cannot be opened.", lambda: load_study(path)) and self.release():
            self._session.load(load_study(path), path)
            self.file_used.emit(path)

    def save(self) -> bool:
        path = self._session.path
        return self._write(path) if path and path.suffix.lower() == SUFFIX else self.save_as()

    def save_as(self) -> bool:
        path = ask_where_to_save(self._window, "Save Study", self._suggestion(SUFFIX), {SUFFIX: "Tachoscope studies"})
        return path is not None and self._write(path)

    def export_table(self) -> None:
        if path := ask_where_to_save(self._window, "Export the Study Table", self._suggestion(".csv"), {".csv": "CSV"}):
            self._attempt("The table was not written.", lambda: save_table(self._session.study, path))

    def export_results(self) -> None:
        path = ask_where_to_save(self._window, "Export the Results", self._suggestion("-results.xlsx"), _EXPORTS)
        if path is None:
            return
        results = self._session.results()
        write_in_background(
            self._exporter,
            self._window,
            path,
            lambda _: STUDY_WRITERS[path.suffix[1:].lower()](results),
            self.told.emit,
        )

    def write_report(self) -> None:
        dialog = ReportDialog(self._window, None)
        accepted, options, results = dialog.exec(), dialog.options, self._session.results()
        dialog.deleteLater()

        def make(progress: Progress) -> bytes:
            from tachoscope.report.pdf.study import study_report  # Matplotlib is slow to import

            return study_report(results, options, progress)

        if accepted and (
            path := ask_where_to_save(self._window, "PDF Report", self._suggestion("-report.pdf"), {".pdf": "PDF"})
        ):
            write_in_background(self._exporter, self._window, path, make, self.told.emit)

    def open_example(self, key: str) -> None:
        """Its files are made anew in the user's data folder, where a saved copy of the study can find them."""
        folder = data_folder() / "examples" / key
        self._reader.start("Simulating", lambda _: write_example_study(folder, key), self.open)

    def add_files(self) -> None:
        self.add(
            list(
                map(
                    Path,
                    QFileDialog.getOpenFileNames(self._window, "Add Recordings or Reviews", str(self._folder()))[0],
                )
            )
        )

    def add_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, "Add a Folder of Recordings", str(self._folder())):
            self.add([Path(name)])

    def add(self, paths: Sequence[Path]) -> None:
        if len(paths) == 1 and is_study(paths[0]):
            self.open(paths[0])
            return
        files = [file for path in paths for file in (recordings_in(path) if path.is_dir() else [path])]
        if paths and not files:
            self.told.emit("That folder holds no recordings.")
        self._session.set_rows([*self._session.study.rows, *rows_for(files)])

    def remove(self, positions: Sequence[int]) -> None:
        self._session.set_rows(row for at, row in enumerate(self._session.study.rows) if at not in positions)

    def duplicate(self, positions: Sequence[int]) -> None:
        """For a second stretch of the same file."""
        self._session.set_rows(
            copy for at, row in enumerate(self._session.study.rows) for copy in [row] * (1 + (at in positions))
        )

    def fill_from_names(self) -> None:
        dialog = NamePatternDialog(self._window, self._session.study.rows)
        if dialog.exec():
            self._session.set_rows(dialog.rows)
        dialog.deleteLater()

    def split_at_event(self) -> None:
        dialog, study = AroundEventDialog(self._window), self._session.study

        def take(found: tuple[list[Row], list[str]]) -> None:
            rows, problems = found
            if self._session.study.rows != study.rows:
                self.told.emit("The rows were changed meanwhile, so they were left as they are.")
                return
            self._session.set_rows(rows)
            self.told.emit("")
            if problems:
                headline = f"{counted(len(problems), 'file')} could not be divided at the event."
                messages.show_problem(self._window, headline, "\n".join(problems[:8]))

        if dialog.exec():
            self._reader.start("Reading the events", partial(rows_around, study, dialog.plan), take)
        dialog.deleteLater()

    def edit_settings(self) -> None:
        dialog = SettingsDialog(self._window, self._session.study.settings, has_subject=True)
        if dialog.exec():
            self._session.change(replace(self._session.study, settings=dialog.settings))
            if dialog.as_default.isChecked():
                self._preferences.default_settings = dialog.settings
        dialog.deleteLater()

    def _write(self, path: Path) -> bool:
        if not self._attempt(
            "The study was not saved. It is still here.", lambda: save_study(self._session.study, path)
        ):
            return self.save_as()
        self._session.mark_saved(path)
        self.file_used.emit(path)
        self.told.emit(f"Saved as {path.name}")
        return True

    def _attempt(self, headline: str, deed: Callable[[], object]) -> bool:
        try:
            deed()
        except TachoscopeError as error:
            messages.show_problem(self._window, headline, str(error))
            return False
        return True

    def _folder(self) -> Path:
        known = [
            *filter(None, [self._session.path]),
            *(row.file for row in self._session.study.rows),
            *self._preferences.recent_files,
        ]
        return known[0].parent if known else Path.home()

    def _suggestion(self, ending: str) -> Path:
        return self._folder() / f"{self._session.path.stem if self._session.path else 'study'}{ending}"
