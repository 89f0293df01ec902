"""Opening and closing reviews. The open review is let go only when it is safe to."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.gui.commands.saver import Saver
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.save_place import documents_folder
from tachoscope.gui.document import Document
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.recovery import Recovery
from tachoscope.gui.worker import Worker, after_next_paint
from tachoscope.gui.workspace_loader import WorkspaceLoader
from tachoscope.model import journal
from tachoscope.model.opening import Unlabelled, begin_opening, open_example
from tachoscope.model.review import Review
from tachoscope.model.review_file import SUFFIX
from tachoscope.model.settings import Settings
from tachoscope.model.source import Source, with_trace
from tachoscope.progress import Progress
from tachoscope.recording import Recording, Span
from tachoscope.study.study_file import is_study

# Formats are told by their content, so no extension is hidden at first.
_OPEN_FILTERS = f"All files (*);;WFDB records (*.hea);;Tachoscope reviews (*{SUFFIX})"
_SHOWN_MEANWHILE_ABOVE_S = 3600
"""A shorter ECG is labelled in about the time that it would take to draw it twice."""
_CLOCK_SHOWN_ABOVE_S = 4 * 3600
_Ready = tuple[Review, journal.Journal | None]


class FileCommands(QObject):
    saved_review_found = Signal(Path)
    study_chosen = Signal(Path)
    study_left = Signal(Path)
    """The user wants the unsaved study in this folder back."""
    recent_files_changed = Signal()

    def __init__(self, window: QWidget, document: Document, preferences: Preferences, panels: WorkspaceLoader) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences, self._panels = window, document, preferences, panels
        self.worker = Worker(self, thread_count=2)
        self.saver = Saver(window, document)
        self.recovery = Recovery(self, document)
        self.saver.saved.connect(self._on_saved)
        self.worker.abandoned.connect(document.end_provisional)

    def choose_and_open(self) -> None:
        if path := self._choose("Open a Recording or Review"):
            self.open(path)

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
        refuse = partial(self._refuse, path, options, redetect)

        def go_on(opened: Review | Unlabelled) -> None:
            if isinstance(opened, Review):
                self.show(f"Opening {path.name}", lambda _: opened, place, refuse)
                return
            finish: Callable[[Progress], Review] = opened.finish
            if opened.recording.leads and opened.recording.duration_s > _SHOWN_MEANWHILE_ABOVE_S:
                self._document.show_provisionally(opened.bare_review())
                finish = after_next_paint(finish)
            self.show(f"Finding the beats of {path.name}", finish, place, refuse)

        def work(chosen: Settings, progress: Progress) -> Review | Unlabelled:
            opened = begin_opening(path, options, redetect, chosen, progress)
            self._panels.wait(progress)
            return opened

        chosen = settings or self._preferences.default_settings
        self.worker.start(f"Opening {path.name}", partial(work, chosen), go_on, refuse)

    def show(
        self,
        title: str,
        make: Callable[[Progress], Review],
        place: Span | None = None,
        refuse: Callable[[Exception], None] | None = None,
        then: Callable[[], object] | None = None,
    ) -> None:
        """Makes a review and its journal on the worker, and then puts it in the place of the open one."""

        def work(progress: Progress) -> _Ready:
            review = make(progress)
            self._panels.wait(progress)
            if review.path is None and review.state.recording.duration_s > _CLOCK_SHOWN_ABOVE_S:
                review.view = replace(review.view, show_clock=review.state.recording.start_time is not None)
            _ = review.analysis
            return review, self.recovery.prepare(review)

        self.worker.start(
            title,
            work,
            partial(self._take, place, then),
            refuse or partial(messages.show_refusal, self._window, f"{title} failed."),
        )

    def read_again(self) -> None:
        """Starts a new review of the open recording's file, read in another way."""
        if source := self._document.review.source:
            self._ask_how_to_read(source.path, source.options, False, None)

    def open_from_physionet(self) -> None:
        from tachoscope.formats.physionet import fetch_record  # nothing of the network is loaded until it is wanted
        from tachoscope.gui.dialogs.physionet import PhysioNetDialog

        dialog = PhysioNetDialog(self._window)
        if dialog.ask():
            name = "/".join(dialog.chosen)
            refuse = partial(messages.show_refusal, self._window, f"{name} could not be fetched.")
            self.worker.start(f"Downloading {name}", partial(fetch_record, *dialog.chosen), self.open, refuse)

    def open_example(self) -> None:
        self.show("Simulating", lambda _: open_example())

    def offer_left_work(self) -> bool:
        """The newest review and the newest study that the user wants back. Whether there was such a review."""
        reviews, studies = self.recovery.left_work()
        if review := self._choose_left(reviews):
            self.show("Recovering", lambda _: journal.recover(review), then=partial(self.recovery.supersede, review))
        if study := self._choose_left(studies):
            self.study_left.emit(study)
        return review is not None

    def locate_source(self) -> None:
        document, source = self._document, self._document.review.source
        if source is None or not (path := self._choose(f"Where Is {source.path.name}?")):
            return
        state = document.committed

        def take(found: tuple[Recording, Source]) -> None:
            if found[0].missing_trace:
                advice = "Its content differs, so the saved beats would not fit it. Choose the original file."
                messages.show_problem(self._window, f"{path.name} is not the recording of this review.", advice)
                return
            document.review.relink(*found)
            document.review.mark_unsaved()
            self.recovery.switch_to(self.recovery.prepare(document.review))
            document.open(document.review)

        work = partial(with_trace, state.recording, source, [path], state.settings.heart_speed)
        self.worker.start(f"Reading {path.name}", lambda _: work(), take)

    def close(self) -> None:
        self.worker.cancel()
        if self.saver.release():
            self.recovery.switch_to(None)
            self._document.open(None)

    def remember(self, path: Path) -> None:
        self._preferences.recent_files = [path, *self._preferences.recent_files]
        self.recent_files_changed.emit()

    def forget_recent_files(self) -> None:
        self._preferences.recent_files = []
        self.recent_files_changed.emit()

    def _choose_left(self, left: list[journal.LeftWork]) -> Path | None:
        for work in left:
            question = f"Tachoscope stopped on {work.written_at:%Y-%m-%d at %H:%M} with unsaved edits of {work.name}."
            answer = messages.ask_which(self._window, question, ["Recover", "Discard"], "Decide Later")
            if answer == 0:
                return work.folder
            if answer == 1:
                journal.discard(work.folder)
        return None

    def _choose(self, title: str) -> Path | None:
        recent = self._preferences.recent_files
        folder = recent[0].parent if recent else documents_folder()
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(folder), _OPEN_FILTERS)
        return Path(name) if name else None

    def _take(self, place: Span | None, then: Callable[[], object] | None, ready: _Ready) -> None:
        document, (review, new_journal) = self._document, ready
        if document.is_provisional:
            document.remember_place()
            review.view = replace(document.view, current_beat_s=None, show_clock=review.view.show_clock)
            if document.covered_review.has_unsaved_changes:
                document.end_provisional()  # it must be on show to be asked about
        had_unsaved_changes = document.review.has_unsaved_changes
        may_go = self.saver.release()
        # If it was saved just now to the file that was read, what is open is the newer.
        is_outdated = (
            had_unsaved_changes and not document.review.has_unsaved_changes and review.path == document.review.path
        )
        if not may_go or is_outdated:
            if new_journal:
                journal.discard(new_journal.folder)
            return
        self.recovery.switch_to(new_journal)
        document.open(review)
        document.show_span(place)
        if new_journal is None:
            self.recovery.failed.emit("the journal could not be started")
        if then:
            then()
        if path := review.path or (review.source and review.source.path):
            self.remember(path)
        if review.path is None and review.source and then is None:
            saved = (self._preferences.review_of(review.source.path), review.source.path.with_suffix(SUFFIX))
            if found := next((path for path in saved if path and path.is_file()), None):
                self.saved_review_found.emit(found)

    def _refuse(self, path: Path, options: ReadOptions, redetect: bool, error: Exception) -> None:
        self._document.end_provisional()
        if isinstance(error, AmbiguousInput):
            self._ask_how_to_read(path, options, redetect, error)
        else:
            messages.show_refusal(self._window, f"{path.name} cannot be opened.", error)

    def _ask_how_to_read(self, path: Path, options: ReadOptions, redetect: bool, doubt: AmbiguousInput | None) -> None:
        from tachoscope.gui.dialogs.import_options import ImportDialog  # brings in pyqtgraph

        dialog = ImportDialog(self._window, path, options, self._preferences.default_settings.heart_speed, doubt)
        if dialog.ask():
            self.open(path, dialog.options, redetect)

    def _on_saved(self, path: Path) -> None:
        if source := self._document.review.source:
            self._preferences.remember_review(source.path, path)
        self.remember(path)
