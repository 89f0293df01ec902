"""The walk through the suspects. While the user is at one, a decision moves on to the next."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.model import beat_edits, span_edits
from tachoscope.model.edit import Edit
from tachoscope.model.repairs import accept_all_repairs
from tachoscope.model.selection import Selection
from tachoscope.model.suspects import Suspect, Suspects
from tachoscope.recording import Label, Origin

_BEATS_AROUND_IN_TACHOGRAM = 60


class SuspectQueue(QObject):
    changed = Signal()

    def __init__(self, document: Document, editor: Editor) -> None:
        super().__init__(document)
        self._document = document
        self.by_effect = False
        self.suspects = Suspects(document.committed)
        self.position: int | None = None
        """Of the suspect that the user is at."""
        self._visited: Selection | None = None
        self._last_left: tuple[Selection | None, int, float] = (None, 0, 0.0)
        self._decisions: list[Edit] = []
        document.history_changed.connect(self._on_history_changed)
        document.selection_changed.connect(self._on_selection_changed)
        editor.decided.connect(self._move_on)

    @property
    def current(self) -> Suspect | None:
        return None if self.position is None else self.suspects[self.position]

    @property
    def why_empty(self) -> str:
        state = self._document.committed
        if not (state.beats.origins == Origin.FILE).any():
            return "No suspect is left in the analysis span."
        command = "Detect Again" if state.recording.kind == "ecg" else "Label Again"
        return f"The file's own beats hold no suspect in the analysis span. Beats ▸ {command} gives a second opinion."

    def set_order(self, by_effect: bool) -> None:
        self.by_effect = by_effect
        self._rebuild()

    def step(self, direction: int) -> None:
        count, here_s = len(self.suspects), self._document.selection.current_s
        if not count:
            self._document.told.emit(self.why_empty)
        elif self.position is not None:
            self.visit((self.position + direction) % count)
        elif self.by_effect or here_s is None:
            self.visit(0 if direction > 0 else count - 1)
        else:
            self.visit((int(np.searchsorted(self.suspects.times_s, here_s)) - (direction < 0)) % count)

    def visit(self, position: int) -> None:
        document, suspect = self._document, self.suspects[position]
        beats = document.committed.beats
        if span := suspect.exclusion:
            self._visited = Selection.of_span(beats, span)
            middle_s = span.start_s + min(span.duration_s / 2, document.ecg_window.span.duration_s / 4)
        else:
            self._visited, middle_s = Selection.of(beats, [suspect.beat or 0]), suspect.time_s
        self.position = position
        document.select(self._visited)
        document.go_to(middle_s)
        if not document.recording.leads:
            near_s = _BEATS_AROUND_IN_TACHOGRAM * document.recording.duration_s / max(len(beats), 1)
            document.tachogram_window.centre_on(middle_s, min(document.tachogram_window.span.duration_s, 2 * near_s))
        document.told.emit(suspect.reason + (f". Proposed: {suspect.repair.text.lower()}." if suspect.repair else ""))
        self.changed.emit()

    def accept(self, with_repair: bool = True) -> None:
        """Takes the label, the exclusion or the proposed repair as it stands."""
        suspect, state, selection = self.current, self._document.committed, self._document.selection
        if suspect is None:
            return
        if suspect.repair and with_repair:
            self._document.apply(suspect.repair.edit(state))
        elif suspect.exclusion:
            self._document.apply(span_edits.accept_exclusion(suspect.exclusion))
        elif suspect.beat is not None:
            self._document.apply(beat_edits.label_beats(state, [suspect.beat], Label(state.beats.labels[suspect.beat])))
        self._move_on(selection)

    def accept_all_repairs(self) -> None:
        self._document.apply(accept_all_repairs(self._document.committed))

    def _rebuild(self) -> None:
        self._leave()
        self.suspects = Suspects(self._document.committed, self.by_effect)
        self.changed.emit()

    def _leave(self) -> None:
        if self.position is not None:
            self._last_left = (self._visited, self.position, float(self.suspects.times_s[self.position]))
        self.position = self._visited = None

    def _on_history_changed(self) -> None:
        if self.suspects.state is self._document.committed:
            return
        self._rebuild()
        if self._decisions and self._document.review.next_redo is self._decisions[-1]:
            # A decision was undone: the user wants to see that suspect again.
            edit = self._decisions.pop()
            places_s = [*edit.beats_removed.times_s, *(span.start_s for span in edit.exclusions_removed)]
            if len(again := np.flatnonzero(np.isin(self.suspects.times_s, places_s))):
                self.visit(int(again[0]))

    def _on_selection_changed(self) -> None:
        if self.position is not None and self._document.selection is not self._visited:
            self._leave()
            self.changed.emit()

    def _move_on(self, decided_on: Selection) -> None:
        selection, position, time_s = self._last_left
        if decided_on is not selection or self.position is not None:
            return
        self._last_left = (None, 0, 0.0)
        self._decisions += filter(None, [self._document.review.next_undo])
        if not len(self.suspects):
            self._document.told.emit("That was the last suspect in the analysis span.")
            return
        following = position if self.by_effect else int(np.searchsorted(self.suspects.times_s, time_s, "right"))
        self.visit(following % len(self.suspects))
