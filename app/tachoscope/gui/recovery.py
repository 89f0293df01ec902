"""Keeps the journals of the open review and study, and finds the journals of windows that did not close."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import QLockFile, QObject, Signal

from tachoscope.errors import TachoscopeError
from tachoscope.gui.document import Document
from tachoscope.gui.study.journal import keep_study, left_study_in
from tachoscope.model.journal import Journal, LeftWork, discard, left_work_in
from tachoscope.model.review import Review
from tachoscope.study.study import Study

_STUDY_FOLDER = "study"


def data_folder() -> Path:
    return Path(os.environ.get("TACHOSCOPE_HOME") or user_data_path("Tachoscope", appauthor=False))


class Recovery(QObject):
    """Each window has a folder of journals, and a lock that the system frees when its process dies."""

    failed = Signal(str)

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._root = data_folder() / "recovery"
        self._folder = self._root / secrets.token_hex(8)
        self._locks: dict[Path, QLockFile] = {}
        self._journal: Journal | None = None
        self._kept_study: tuple[Study | None, Path | None] | None = None
        try:
            self._root.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._claim(self._folder)
        except OSError:
            pass  # it shows when the first journal cannot be written
        document.history_changed.connect(self._keep_up)

    def prepare(self, review: Review) -> Journal | None:
        """Writes the review as it stands, which takes a moment: any thread may call this. None if that fails."""
        try:
            return Journal(self._folder / secrets.token_hex(8), review)
        except (OSError, TachoscopeError):
            return None

    def switch_to(self, journal: Journal | None) -> None:
        """The journal so far is no longer needed."""
        previous, self._journal = self._journal, journal
        if previous:
            discard(previous.folder)

    def supersede(self, recovered: Path) -> None:
        """The old journal goes only if a new one holds its work."""
        if self._journal:
            discard(recovered)

    def keep_study(self, study: Study | None, path: Path | None) -> bool:
        """None once there is no unsaved study. Whether it is safe from a crash."""
        if (study, path) == self._kept_study:
            return True
        self._kept_study = None
        try:
            if study is None:
                discard(self._folder / _STUDY_FOLDER)
            else:
                keep_study(self._folder / _STUDY_FOLDER, study, path)
        except (OSError, TachoscopeError):
            return False
        self._kept_study = study, path
        return True

    def left_work(self) -> tuple[list[LeftWork], list[LeftWork]]:
        """The reviews and the studies, each newest first. Journals with nothing unsaved are cleared away."""
        found: list[LeftWork] = []
        for folder in sorted(self._root.glob("*/")):
            if folder != self._folder and self._claim(folder):
                found += _unsaved_in(folder)
        found.sort(key=lambda work: work.written_at, reverse=True)
        studies = [work for work in found if work.folder.name == _STUDY_FOLDER]
        return [work for work in found if work not in studies], studies

    def close(self) -> None:
        self._journal = None
        discard(self._folder)
        for lock in self._locks.values():
            lock.unlock()

    def _claim(self, folder: Path) -> bool:
        lock = self._locks.setdefault(folder, QLockFile(f"{folder}.lock"))
        lock.setStaleLockTime(0)  # only a dead owner frees it, however long ago it was taken
        return lock.isLocked() or lock.tryLock(0)

    def _keep_up(self) -> None:
        try:
            if self._journal:
                self._journal.keep_up()
        except OSError as error:
            self._journal = None
            self.failed.emit(error.strerror or "")


def _unsaved_in(window_folder: Path) -> list[LeftWork]:
    found = []
    for folder in window_folder.glob("*/"):
        if work := left_work_in(folder) or left_study_in(folder):
            found.append(work)
        else:
            discard(folder)
    if not found:
        discard(window_folder)
    return found
