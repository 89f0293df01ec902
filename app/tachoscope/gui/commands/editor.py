"""The editing commands, acting on the selection. A command that can do nothing says why."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from tachoscope.gui.document import Document
from tachoscope.model import beat_edits, span_edits
from tachoscope.model.edit import Edit
from tachoscope.model.selection import Selection
from tachoscope.recording import Ints, Label, Span

SNAP_RADIUS_S = 0.1
_CLEAR_OF_NEIGHBOUR = 0.25  # of the interval; keeps a beat added by key off the QRS complexes on either side


class Editor(QObject):
    decided = Signal(Selection)
    """A label, a deletion or the like was settled for this selection."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document

    def label(self, label: Label) -> None:
        selected = self._selected()
        self._decide(beat_edits.label_beats(self._document.state, selected, label), f"Already labelled {label.name}.")

    def delete(self) -> None:
        selected = self._selected()
        self._decide(beat_edits.delete_beats(self._document.state, selected), "Select a beat first.")

    def add_at(self, time_s: float, snap: bool = True) -> None:
        self._document.apply(None)
        edit = beat_edits.add_beat(self._document.state, self.snapped(time_s) if snap else time_s)
        self._apply(edit, "There is a beat at that peak already.")

    def add_nearby(self) -> None:
        """Adds the likeliest missed beat: in the dragged span, or else in the longer interval by the current beat."""
        from tachoscope.beats.snapping import strongest_peak  # brings in SciPy, which is slow to import

        self._document.apply(None)
        lead, beats = self._document.lead, self._document.state.beats
        if lead is None:
            return
        within = self._document.selection.span or self._widest_opening()
        neighbours_s = beat_edits.normal_neighbours_s(beats, within.start_s)
        speed = self._document.state.settings.heart_speed
        self.add_at(strongest_peak(lead.slowed(speed), within.scaled(speed), neighbours_s * speed) / speed, snap=False)

    def snapped(self, time_s: float, apart_from_s: float | None = None) -> float:
        """The QRS peak near a moment. `apart_from_s` is a beat whose own mark is not to be trusted."""
        from tachoscope.beats.snapping import snap_to_peak  # as above

        if (lead := self._document.lead) is None:
            return time_s
        neighbours_s = beat_edits.normal_neighbours_s(self._document.committed.beats, time_s, apart_from_s)
        speed = self._document.state.settings.heart_speed
        return snap_to_peak(lead.slowed(speed), time_s * speed, SNAP_RADIUS_S, neighbours_s * speed) / speed

    def snap(self) -> None:
        selected = self._selected()
        if len(selected) == 1:
            time_s = float(self._document.state.beats.times_s[selected[0]])
            shift_s = self.snapped(time_s, apart_from_s=time_s) - time_s
            self._apply(beat_edits.move_beats(self._document.state, selected, shift_s), "The beat is on its peak.")

    def move(self, shift_s: float) -> None:
        selected = self._selected()
        self._apply(beat_edits.move_beats(self._document.state, selected, shift_s), "The beat can move no further.")

    def split(self) -> None:
        selected = self._selected()
        self._decide(beat_edits.split_intervals(self._document.state, selected), "No interval here can be split.")

    def merge(self) -> None:
        selected = self._selected()
        self._decide(beat_edits.merge_intervals(self._document.state, selected), "There is no interval to merge with.")

    def exclude(self) -> None:
        spans = self._selected_spans()
        self._decide(span_edits.exclude_spans(self._document.state, spans), "That is excluded already.")

    def restore(self) -> None:
        """A dragged span is restored exactly; a selected beat restores the whole excluded span it touches."""
        spans = self._selected_spans()
        state = self._document.state
        if self._document.selection.span is None:
            spans = [exclusion for exclusion in state.excluded if any(map(exclusion.overlaps, spans))]
        self._decide(span_edits.restore_spans(state, spans), "The selection holds no excluded span.")

    def analyse_selection(self) -> None:
        if spans := self._selected_spans():
            self.analyse(Span(spans[0].start_s, spans[-1].end_s))

    def analyse(self, span: Span | None) -> None:
        self._document.apply(span_edits.set_analysis_span(self._document.committed, span))

    def set(self, **changes: object) -> None:
        state = self._document.committed
        self._document.apply(span_edits.change_settings(state, state.settings.changed(changes)))

    def _selected(self) -> Ints:
        self._document.apply(None)  # a key pressed during a drag acts on the beats as they were
        return self._document.selected

    def _selected_spans(self) -> list[Span]:
        self._document.apply(None)
        return self._document.selection.spans(self._document.state.beats)

    def _widest_opening(self) -> Span:
        document = self._document
        bounds_s = np.concatenate([[0.0], document.state.beats.times_s, [document.recording.duration_s]])
        here_s = document.ecg_window.centre_s if document.selection.current_s is None else document.selection.current_s
        closing = [np.searchsorted(bounds_s, here_s), np.searchsorted(bounds_s, here_s, "right")]
        index = max(np.clip(closing, 1, len(bounds_s) - 1), key=lambda at: bounds_s[at] - bounds_s[at - 1])
        start_s, end_s = max(bounds_s[index - 1], here_s - 5), min(bounds_s[index], here_s + 5)
        clearance_s = min(_CLEAR_OF_NEIGHBOUR * (end_s - start_s), 0.25)
        return Span(float(start_s + clearance_s), float(end_s - clearance_s))

    def _decide(self, edit: Edit | None, otherwise: str) -> None:
        selection = self._document.selection
        self._apply(edit, otherwise)
        if edit:
            self.decided.emit(selection)

    def _apply(self, edit: Edit | None, otherwise: str) -> None:
        if edit:
            self._document.apply(edit)
        else:
            self._document.told.emit(otherwise)
