"""Opening, saving and exporting a study."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.commands.exports import write_in_background
from tachoscope.gui.commands.files import FileCommands
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.report import ReportDialog
from tachoscope.gui.dialogs.save_place import ask_where_to_save, documents_folder
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.recovery import data_folder
from tachoscope.gui.study.journal import recover_study
from tachoscope.gui.study.session import StudySession
from tachoscope.gui.worker import Worker
from tachoscope.model.journal import discard
from tachoscope.progress import Progress
from tachoscope.report.study_record import STUDY_WRITERS
from tachoscope.study.example import write_example_study
from tachoscope.study.study import Study
from tachoscope.study.study_file import SUFFIX, load_study, save_study, save_table

_EXPORTS = {".xlsx": "Workbook with all tables", ".csv": "CSV of the rows", ".json": "JSON"}


class StudyFiles(QObject):
    def __init__(self, window: QWidget, session: StudySession, preferences: Preferences, reviews: FileCommands) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences = window, session, preferences
        self._remember, self._recovery = reviews.remember, reviews.recovery
        session.changed.connect(self._keep_for_recovery)
        self._exporter, self._simulator = Worker(self), Worker(self)
        for worker in (self._exporter, self._simulator):
            worker.started.connect(lambda title: session.told.emit(f"{title}…"))

    @property
    def folder(self) -> Path:
        """Where a file dialog starts."""
        known = [self._session.path, *(row.file for row in self._session.study.rows), *self._preferences.recent_files]
        return next((path.parent for path in known if path), documents_folder())

    def release(self) -> bool:
        """Whether the open study may go. Asks about unsaved changes."""
        return not self._session.has_unsaved_changes or messages.offer_to_save(self._window, "the study", self.save)

    def new(self) -> bool:
        if is_free := self.release():
            self._session.load(Study(settings=self._preferences.default_settings), None)
        return is_free

    def choose_and_open(self) -> None:
        filters = f"Studies and study tables (*{SUFFIX} *.csv *.tsv *.txt);;All files (*)"
        if name := QFileDialog.getOpenFileName(self._window, "Open a Study", str(self.folder), filters)[0]:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        # It is read before the question, so that a bad file costs nothing, and again in case the answer saved to it.
        if self._attempt(f"{path.name} cannot be opened.", lambda: load_study(path)) and self.release():
            self._session.load(load_study(path), path)
            self._remember(path)

    def recover(self, folder: Path) -> None:
        """The old copy goes only if a new one holds its work."""
        try:
            self._session.load_recovered(*recover_study(folder))
        except TachoscopeError as error:
            messages.show_refusal(self._window, "The study cannot be recovered.", error)
            return
        if self._keep_for_recovery():
            discard(folder)

    def open_example(self, key: str) -> None:
        """Its files are made anew in the user's data folder, where a saved copy of the study can find them."""
        folder = data_folder() / "examples" / key
        self._simulator.start("Simulating", lambda _: write_example_study(folder, key), self.open)

    def save(self) -> bool:
        path = self._session.path
        return self._write(path) if path and path.suffix.lower() == SUFFIX else self.save_as()

    def save_as(self) -> bool:
        path = self._ask_where("Save Study", SUFFIX, {SUFFIX: "Tachoscope studies"})
        return path is not None and self._write(path)

    def export_table(self) -> None:
        if path := self._ask_where("Export the Study Table", ".csv", {".csv": "CSV"}):
            self._attempt("The table was not written.", lambda: save_table(self._session.study, path))

    def export_results(self) -> None:
        identifiers = messages.ask_for_identifiers(self._window, "the subjects and their files")
        if identifiers is not None and (path := self._ask_where("Export the Results", "-results.xlsx", _EXPORTS)):
            write, results = STUDY_WRITERS[path.suffix[1:].lower()], self._session.results()
            self._export(path, lambda _: write(results, identifiers=identifiers))

    def write_report(self) -> None:
        dialog = ReportDialog(self._window, None)
        if not dialog.ask():
            return
        options, then_open, results = dialog.options, dialog.then_open.isChecked(), self._session.results()

        def make(progress: Progress) -> bytes:
            from tachoscope.report.pdf.study import study_report  # Matplotlib is slow to import

            return study_report(results, options, progress)

        if path := self._ask_where("PDF Report", "-report.pdf", {".pdf": "PDF"}):
            self._export(path, make, then_open)

    def _keep_for_recovery(self) -> bool:
        session = self._session
        is_kept = self._recovery.keep_study(session.study if session.has_unsaved_changes else None, session.path)
        if not is_kept:
            session.told.emit("The study cannot be kept for recovery after a crash. Save often.")
        return is_kept

    def _export(self, path: Path, make: Callable[[Progress], bytes], then_open: bool = False) -> None:
        write_in_background(self._exporter, self._window, path, make, self._session.told.emit, then_open)

    def _write(self, path: Path) -> bool:
        study = self._session.study
        if not self._attempt("The study was not saved. It is still here.", lambda: save_study(study, path)):
            return self.save_as()
        self._session.mark_saved(path)
        self._remember(path)
        self._session.told.emit(f"Saved as {path.name}")
        return True

    def _attempt(self, headline: str, deed: Callable[[], object]) -> bool:
        try:
            deed()
        except TachoscopeError as error:
            messages.show_refusal(self._window, headline, error)
            return False
        return True

    def _ask_where(self, title: str, ending: str, kinds: dict[str, str]) -> Path | None:
        stem = self._session.path.stem if self._session.path else "study"
        return ask_where_to_save(self._window, title, self.folder / f"{stem}{ending}", kinds)
