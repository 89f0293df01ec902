"""The recovery journal: a review as it was opened, and one line for each step since, written as it is taken."""

import contextlib
import json
import shutil
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.model.review import Review
from tachoscope.model.review_file import load_review, review_bytes
from tachoscope.model.review_json import Json, decode_edit, encode_edit

_BASE, _STEPS = "base.tacho", "steps.jsonl"


class Journal:
    """Raises `TachoscopeError` or `OSError` where it cannot write."""

    def __init__(self, folder: Path, review: Review) -> None:
        self.folder, self._review = folder, review
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(folder / _BASE, review_bytes(review, folder / _BASE))
        self._last = (review.next_undo, review.next_redo)
        self._place: Json | None = None
        self.keep_up()

    def keep_up(self) -> None:
        """To be called after every edit, undo, redo and save."""
        review = self._review
        line: Json = {}
        if review.next_undo is not self._last[0]:
            if review.next_redo is not None and review.next_redo is self._last[0]:
                line = {"step": "undo"}
            elif review.next_undo is self._last[1]:
                line = {"step": "redo"}
            elif review.next_undo:
                line = {"step": "edit", "edit": encode_edit(review.next_undo)}
        place = {
            "name": review.state.recording.name,
            "unsaved": review.has_unsaved_changes,
            "path": review.path and str(review.path.resolve()),
            "sha256": review.file_sha256,
        }
        if line or place != self._place:
            with (self.folder / _STEPS).open("ab") as file:
                file.write(json.dumps(line | place).encode() + b"\n")
            self._last, self._place = (review.next_undo, review.next_redo), place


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
    with contextlib.suppress(OSError):
        (folder / _STEPS).unlink()  # first, so that a half-deleted journal is never offered
    shutil.rmtree(folder, ignore_errors=True)


def _lines(folder: Path) -> list[Json]:
    """A last line with no end was cut off by the kill, and its step was never shown."""
    lines = []
    for text in (folder / _STEPS).read_bytes().split(b"\n")[:-1]:
        try:
            lines.append(json.loads(text))
        except ValueError:
            break  # after a power cut the end of the file may hold anything
    return lines
