"""Keeps the open review's journal, and finds the journals of windows that did not close."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path
from PySide6.QtCore import QLockFile, QObject, Signal

from tachoscope.errors import TachoscopeError
from tachoscope.gui.document import Document
from tachoscope.model.journal import Journal, LeftWork, discard, left_work_in
from tachoscope.model.review import Review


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

    def left_work(self) -> list[LeftWork]:
        """The newest first. Journals with nothing unsaved are cleared away."""
        found: list[LeftWork] = []
        for folder in sorted(self._root.glob("*/")):
            if folder != self._folder and self._claim(folder):
                journals = {each: left_work_in(each) for each in folder.glob("*/")}
                found += filter(None, journals.values())
                for spent in (
                    [each for each, work in journals.items() if not work] if any(journals.values()) else [folder]
                ):
                    discard(spent)
        return sorted(found, key=lambda work: work.written_at, reverse=True)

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
