"""The recovery journal: a review as it was opened, and one line for each step since.

A line is written as its step is taken, so that a kill loses nothing. Another thread then waits for it to reach the
disk, so that a power cut loses at most the moment before it.
"""

import contextlib
import json
import os
import shutil
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from tachoscope.atomic_file import sync_folder, write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.model.review import Review
from tachoscope.model.review_document import encode_review
from tachoscope.model.review_file import load_review
from tachoscope.model.review_json import Json, decode_edit, encode_edit

_BASE, _STEPS = "base.tacho", "steps.jsonl"
_SYNCER = ThreadPoolExecutor(1, "journal")


class Journal:
    """Raises `TachoscopeError` or `OSError` where it cannot write."""

    def __init__(self, folder: Path, review: Review) -> None:
        self.folder, self._review = folder, review
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(folder / _BASE, encode_review(review, folder / _BASE))
        self._next_undo, self._next_redo = review.next_undo, review.next_redo
        self._status: Json | None = None
        self._syncing: Future[None] | None = None
        self.keep_up()
        for made in (folder, *folder.parents[:2]):  # each holds a name that may be new
            sync_folder(made)

    def keep_up(self) -> None:
        """To be called after every edit, undo, redo and save."""
        review, step = self._review, self._new_step()
        status = {
            "name": review.state.recording.name,
            "unsaved": review.has_unsaved_changes,
            "path": review.path and str(review.path.resolve()),
            "sha256": review.file_sha256,
        }
        if step or status != self._status:
            with (self.folder / _STEPS).open("ab") as file:
                file.write(json.dumps(step | status).encode() + b"\n")
            self._next_undo, self._next_redo, self._status = review.next_undo, review.next_redo, status
            self._sync_soon()

    def _new_step(self) -> Json:
        """What happened since the last line, as the ends of the history tell it."""
        next_undo, next_redo = self._review.next_undo, self._review.next_redo
        if next_undo is self._next_undo:
            return {}
        if next_undo is None or (next_redo is not None and next_redo is self._next_undo):
            return {"step": "undo"}
        return {"step": "redo"} if next_undo is self._next_redo else {"step": "edit", "edit": encode_edit(next_undo)}

    def _sync_soon(self) -> None:
        """A sync that has not begun yet gives way to this one. One that failed raises here, a step late."""
        earlier = self._syncing
        if earlier and not earlier.cancel() and earlier.done():
            earlier.result()
        self._syncing = _SYNCER.submit(_sync, self.folder / _STEPS)


def _sync(path: Path) -> None:
    with path.open("r+b") as file:  # Windows syncs only a file that is open for writing
        os.fsync(file.fileno())


@dataclass(frozen=True)
class LeftWork:
    folder: Path
    name: str
    written_at: datetime


def left_work_in(folder: Path) -> LeftWork | None:
    """None if the journal holds nothing that was not saved."""
    try:
        last = _lines(folder)[-1]
        written_at = datetime.fromtimestamp((folder / _STEPS).stat().st_mtime)
    except (OSError, IndexError):
        return None
    return LeftWork(folder, str(last["name"]), written_at) if last["unsaved"] else None


def recover(folder: Path) -> Review:
    review, lines = load_review(folder / _BASE), _lines(folder)
    try:
        for line in lines:
            if "edit" in line:
                review.apply(decode_edit(line["edit"]))
            elif "step" in line:
                {"undo": review.undo, "redo": review.redo}[line["step"]]()
    except (KeyError, TypeError, ValueError) as error:
        raise TachoscopeError(f"The recovery journal is damaged. It was left in {folder}.") from error
    review.path, review.file_sha256 = lines[-1]["path"] and Path(lines[-1]["path"]), lines[-1]["sha256"]
    review.mark_unsaved()
    return review


def discard(folder: Path) -> None:
    _SYNCER.submit(lambda: None).result()  # Windows cannot delete a file that a sync still holds open
    with contextlib.suppress(OSError):
        (folder / _STEPS).unlink()  # first, so that a half-deleted journal is never offered
    shutil.rmtree(folder, ignore_errors=True)


def _lines(folder: Path) -> list[Json]:
    """A last line with no end was cut off by the kill, and its step was never shown."""
    lines = []
    for text in (folder / _STEPS).read_bytes().split(b"\n")[:-1]:
        try:
            line = json.loads(text)
        except ValueError:
            line = None
        if not isinstance(line, dict):
            break  # after a power cut the end of the file may hold anything
        lines.append(line)
    return lines
