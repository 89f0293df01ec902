"""Saving the open review, and asking about it before it is let go."""

import os
from functools import partial
from pathlib import Path

from platformdirs import user_cache_path
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.save_place import ask_where_to_save, documents_folder
from tachoscope.gui.document import Document
from tachoscope.gui.worker import run_while_painting
from tachoscope.model.review_file import SUFFIX, ChangedElsewhere, write_review


class Saver(QObject):
    saved = Signal(Path)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document

    def release(self) -> bool:
        """Whether the open review may go. Asks about unsaved edits."""
        self._document.apply(None)
        what = f"your review of {self._document.recording.name}"
        return not self._document.review.has_unsaved_changes or messages.offer_to_save(self._window, what, self.save)

    def save(self) -> bool:
        path = self._document.review.path
        return self._write(path) if path else self.save_as()

    def save_as(self) -> bool:
        path = ask_where_to_save(
            self._window, "Save Review", self.suggested_path(SUFFIX), {SUFFIX: "Tachoscope reviews"}
        )
        return path is not None and self._write(path)

    def suggested_path(self, ending: str) -> Path:
        """Beside the review or its recording, if that is a place for work."""
        review = self._document.review
        known = review.path or (review.source and review.source.path)
        # The system may empty a download's cache.
        if known and os.access(known.parent, os.W_OK) and not known.is_relative_to(user_cache_path()):
            return known.with_name(known.stem + ending)
        return documents_folder() / (Path(known or self._document.recording.name).stem + ending)

    def _write(self, path: Path, over_changes: bool = False) -> bool:
        self._document.remember_place()
        review = self._document.review
        written = review.copy()
        try:
            review.file_sha256 = run_while_painting(partial(write_review, written, path, over_changes))
        except ChangedElsewhere as error:
            answer = messages.ask_which(
                self._window, f"{error}\n\nReplacing it loses those changes.", ["Save a Copy…", "Replace"]
            )
            return self.save_as() if answer == 0 else answer == 1 and self._write(path, over_changes=True)
        except TachoscopeError as error:
            messages.show_refusal(self._window, "The review was not saved. Your edits are still here.", error)
            return self.save_as()
        review.mark_saved(path, written)
        self._document.history_changed.emit()
        self._document.told.emit(f"Saved as {path.name}")
        self.saved.emit(path)
        return True
