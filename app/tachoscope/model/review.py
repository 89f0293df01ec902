"""A review: the current snapshot, the history of edits that led to it, and results that follow every change."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tachoscope.model.analysis import Analysis, analyse
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.source import Source
from tachoscope.recording import Recording


@dataclass(frozen=True)
class ViewState:
    """Where the user was looking. It is saved with the review, but is no edit."""

    lead: str | None = None
    gain: float | None = None
    inverted: bool = False
    filtered: bool = False
    start_s: float | None = None
    end_s: float | None = None
    current_beat_s: float | None = None
    colour_by_side: bool = False
    show_left_out: bool = True
    show_clock: bool = False
    clock_at_start_s: float | None = None
    """Seconds after midnight at time 0, as the user gave it for a file that does not."""


class Review:
    def __init__(
        self,
        state: Snapshot,
        source: Source | None = None,
        done: Sequence[Edit] = (),
        undone: Sequence[Edit] = (),
        path: Path | None = None,
        view: ViewState | None = None,
        is_scratch: bool = False,
    ) -> None:
        """The edits of a scratch review, as in a lesson, may be dropped without asking."""
        self._is_scratch = is_scratch
        self.source = source
        self.path = path
        """The review file, once there is one."""
        self.file_sha256: str | None = None
        """Of that file as it was last read or written here."""
        self.view = view or ViewState()
        self._committed = state
        self._shown = state
        self._done = list(done)
        self._undone = list(undone)
        self._last_saved_edit: object = self.next_undo
        self._analysis: Analysis | None = None

    @property
    def state(self) -> Snapshot:
        """What to show: it includes the preview of a gesture under way."""
        return self._shown

    @property
    def committed(self) -> Snapshot:
        """What edits are made against, and what is saved."""
        return self._committed

    @property
    def analysis(self) -> Analysis:
        if self._analysis is None or self._analysis.state is not self._shown:
            self._analysis = analyse(self._shown)
        return self._analysis

    @property
    def done(self) -> tuple[Edit, ...]:
        """The audit trail, oldest first."""
        return tuple(self._done)

    @property
    def undone(self) -> tuple[Edit, ...]:
        """The edits that can be redone, the next one last."""
        return tuple(self._undone)

    @property
    def next_undo(self) -> Edit | None:
        return self._done[-1] if self._done else None

    @property
    def next_redo(self) -> Edit | None:
        return self._undone[-1] if self._undone else None

    @property
    def has_unsaved_changes(self) -> bool:
        return self.next_undo is not self._last_saved_edit and not (self._is_scratch and self.path is None)

    def copy(self) -> "Review":
        """For another thread to read."""
        twin = Review(self._committed, self.source, self._done, self._undone, self.path, self.view)
        twin.file_sha256 = self.file_sha256
        return twin

    def mark_saved(self, path: Path, written: "Review | None" = None) -> None:
        """`written` is the copy that went into the file."""
        self.path = path
        self._last_saved_edit = (written or self).next_undo

    def mark_unsaved(self) -> None:
        self._last_saved_edit = object()

    def relink(self, recording: Recording, source: Source) -> None:
        """The same recording, found again."""
        self.source = source
        self._committed = self._shown = replace(self._committed, recording=recording)

    def preview(self, edit: Edit | None) -> None:
        """Shows an edit's outcome without entering it in the history. None ends the preview."""
        self._shown = edit.applied_to(self._committed) if edit else self._committed

    def apply(self, edit: Edit) -> None:
        self._commit(edit)
        self._done.append(edit)
        self._undone.clear()

    def undo(self) -> None:
        if self._done:
            self._commit(self._done[-1].reversed())
            self._undone.append(self._done.pop())

    def redo(self) -> None:
        if self._undone:
            self._commit(self._undone[-1])
            self._done.append(self._undone.pop())

    def _commit(self, edit: Edit) -> None:
        self._committed = self._shown = edit.applied_to(self._committed)
