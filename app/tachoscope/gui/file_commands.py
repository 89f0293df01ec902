"""Opening, saving and closing reviews, and detecting again. The open review is let go only when it is safe to."""

import importlib
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from platformdirs import user_cache_path
from PySide6.QtCore import QObject, QStandardPaths, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.save_place import ask_where_to_save
from tachoscope.gui.document import Document
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.worker import Worker
from tachoscope.model.automatic_step import detect_again
from tachoscope.model.edit import Edit
from tachoscope.model.opening import open_example, open_review
from tachoscope.model.review import Review
from tachoscope.model.review_file import SUFFIX, save_review
from tachoscope.model.settings import Settings
from tachoscope.progress import Progress
from tachoscope.recording import Span
from tachoscope.study.study_file import is_study

_REVIEW_FILTER = f"Tachoscope reviews (*{SUFFIX})"
# Formats are told by their content, so no extension is hidden at first.
_OPEN_FILTERS = f"All files (*);;WFDB records (*.hea);;{_REVIEW_FILTER}"


class FileCommands(QObject):
    about_to_open = Signal()
    saved_review_found = Signal(Path)
    study_chosen = Signal(Path)
    recent_files_changed = Signal()

    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self.worker = Worker(self)

    def choose_and_open(self) -> None:
        recent = self._preferences.recent_files
        folder = str(recent[0].parent) if recent else ""
        name, _ = QFileDialog.getOpenFileName(self._window, "Open a Recording or Review", folder, _OPEN_FILTERS)
        if name:
            self.open(Path(name))

    def open(
        self,
        path: Path,
        options: ReadOptions | None = None,
        redetect: bool = False,
        settings: Settings | None = None,
        place: Span | None = None,
    ) -> None:
        """`settings` are for a recording with no review yet; `place` is a stretch to turn to."""
        path, options = path.absolute(), options or ReadOptions()
        if is_study(path):
            self.study_chosen.emit(path)
            return
        work = partial(open_review, path, options, redetect, settings or self._preferences.default_settings)
        self.worker.start(
            f"Opening {path.name}",
            _with_methods_loaded(work),
            partial(self._take, place=place),
            partial(self._refuse, path, options, redetect),
        )

    def read_again(self) -> None:
        """Starts a new review of the open recording's file, read in another way."""
        if source := self._document.review.source:
            self._ask_how_to_read(source.path, source.options, False, None)

    def open_from_physionet(self) -> None:
        from tachoscope.formats.physionet import fetch_record  # nothing of the network is loaded until it is wanted
        from tachoscope.gui.dialogs.physionet import PhysioNetDialog

        dialog = PhysioNetDialog(self._window)
        if dialog.exec():
            name = "/".join(dialog.chosen)
            refuse = partial(self._report, f"{name} could not be fetched.")
            self.worker.start(f"Downloading {name}", partial(fetch_record, *dialog.chosen), self.open, refuse)
        dialog.deleteLater()

    def open_example(self) -> None:
        self.worker.start("Simulating", _with_methods_loaded(lambda _: open_example()), self._take)

    def close(self) -> None:
        if self.release():
            self.worker.cancel()
            self._document.open(None)

    def release(self) -> bool:
        """Whether the open review may go. Asks about unsaved edits."""
        self._document.apply(None)
        if not self._document.review.has_unsaved_changes:
            return True
        answer = messages.ask_to_save(self._window, f"your review of {self._document.recording.name}")
        return answer is False or (answer is True and self.save())

    def save(self) -> bool:
        path = self._document.review.path
        return self._write(path) if path else self.save_as()

    def save_as(self) -> bool:
        path = ask_where_to_save(self._window, "Save Review", self._suggested_path(), {SUFFIX: "Tachoscope reviews"})
        return path is not None and self._write(path)

    def detect_again(self, lead_alone: bool = False) -> None:
        document = self._document
        state, lead = document.committed, document.lead

        def take(edit: Edit | None) -> None:
            if document.committed is not state:
                self.detect_again(lead_alone)  # the user has edited meanwhile, and those edits must be kept too
            elif edit:
                document.apply(edit)
            else:
                document.told.emit("The beats and their labels came out the same.")

        work = partial(detect_again, state, document.review.done, lead.name if lead and lead_alone else None)
        self.worker.start("Finding beats", work, take, partial(self._report, "The beats were left as they are."))

    def forget_recent_files(self) -> None:
        self._preferences.recent_files = []
        self.recent_files_changed.emit()

    def _take(self, review: Review, place: Span | None = None) -> None:
        current = self._document.review
        had_unsaved_changes = current.has_unsaved_changes
        if not self.release():
            return
        if had_unsaved_changes and not current.has_unsaved_changes and review.path == current.path:
            return  # the file was read before it was saved just now, so what is open is the newer
        self.about_to_open.emit()
        self._document.open(review)
        self._document.show_span(place)
        if path := review.path or (review.source and review.source.path):
            self.remember(path)
        if review.path is None and review.source:
            saved = (self._preferences.review_of(review.source.path), review.source.path.with_suffix(SUFFIX))
            if found := next((path for path in saved if path and path.is_file()), None):
                self.saved_review_found.emit(found)

    def _refuse(self, path: Path, options: ReadOptions, redetect: bool, error: Exception) -> None:
        if isinstance(error, AmbiguousInput):
            self._ask_how_to_read(path, options, redetect, error)
        else:
            self._report(f"{path.name} cannot be opened.", error)

    def _ask_how_to_read(self, path: Path, options: ReadOptions, redetect: bool, doubt: AmbiguousInput | None) -> None:
        from tachoscope.gui.dialogs.import_options import ImportDialog  # brings in pyqtgraph

        dialog = ImportDialog(self._window, path, options, self._preferences.default_settings.heart_speed, doubt)
        if dialog.exec():
            self.open(path, dialog.options, redetect)
        dialog.deleteLater()

    def _report(self, headline: str, error: Exception) -> None:
        if not isinstance(error, TachoscopeError):
            raise error
        messages.show_problem(self._window, headline, str(error))

    def _write(self, path: Path) -> bool:
        review = self._document.review
        self._document.remember_place()
        try:
            save_review(review, path)
        except TachoscopeError as error:
            messages.show_problem(self._window, "The review was not saved. Your edits are still here.", str(error))
            return self.save_as()
        if review.source:
            self._preferences.remember_review(review.source.path, path)
        self.remember(path)
        self._document.history_changed.emit()
        self._document.told.emit(f"Saved as {path.name}")
        return True

    def remember(self, path: Path) -> None:
        self._preferences.recent_files = [path, *self._preferences.recent_files]
        self.recent_files_changed.emit()

    def _suggested_path(self) -> Path:
        review = self._document.review
        if review.path:
            return review.path
        folder = review.source and review.source.path.parent
        # A download's cache is no place for work: the system may empty it.
        if review.source and folder and os.access(folder, os.W_OK) and not folder.is_relative_to(user_cache_path()):
            return review.source.path.with_suffix(SUFFIX)
        documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
        return (documents if documents.is_dir() else Path.home()) / (Path(self._document.recording.name).stem + SUFFIX)


def _with_methods_loaded(work: Callable[[Progress], Review]) -> Callable[[Progress], Review]:
    """The panels need SciPy. Importing it on the worker spares the window a frozen second."""

    def load(progress: Progress) -> Review:
        review = work(progress)
        importlib.import_module("tachoscope.report.record")
        return review

    return load
