"""The commands that move the selection and the view."""

import numpy as np
from PySide6.QtCore import QObject

from tachoscope.gui.document import Document
from tachoscope.model.selection import Selection
from tachoscope.recording import Floats, Label

ZOOM_STEP = 1.6


class Navigator(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document

    def step(self, direction: int, extend: bool = False) -> None:
        beats = self._document.state.beats
        index = self._next_among(beats.times_s, direction)
        if index is not None:
            selection = self._document.selection.extended_to(beats, index) if extend else Selection.of(beats, [index])
            self._document.select(selection)
            for window in (self._document.ecg_window, self._document.tachogram_window):
                window.reveal(float(beats.times_s[index]))

    def step_abnormal(self, direction: int) -> None:
        beats = self._document.state.beats
        abnormal = np.flatnonzero(beats.labels != Label.N)
        position = self._next_among(beats.times_s[abnormal], direction)
        if position is None:
            self._document.told.emit(f"No S, V or Q beat {'follows' if direction > 0 else 'comes before'}.")
        else:
            self._document.go_to_beat(int(abnormal[position]))

    def step_marker(self, direction: int) -> None:
        markers = self._document.recording.markers
        position = self._next_among(np.array([marker.time_s for marker in markers]), direction)
        if position is None:
            self._document.told.emit(f"No event marker {'follows' if direction > 0 else 'comes before'}.")
        else:
            self._document.select(Selection(current_s=markers[position].time_s))
            self._document.go_to(markers[position].time_s)
            self._document.told.emit(f"Event marker: {markers[position].text}")

    def step_within_selection(self, direction: int) -> None:
        """Visits the selected beats one by one, round and round, and keeps them all selected."""
        beats, selected = self._document.state.beats, self._document.selected
        if not len(selected):
            return
        times_s = beats.times_s[selected]
        position = _next_from(times_s, self._document.selection.current_s or 0.0, direction) % len(selected)
        self._document.select(Selection.of(beats, selected, int(selected[position])))
        self._document.go_to(float(times_s[position]))
        self._document.told.emit(f"Selected beat {position + 1:,} of {len(selected):,}")

    def go_to_end(self, last: bool) -> None:
        if count := len(self._document.state.beats):
            self._document.go_to_beat(count - 1 if last else 0)

    def select_analysed(self) -> None:
        state = self._document.state
        self._document.select(Selection.of_span(state.beats, state.analysed_span))

    def select_nothing(self) -> None:
        self._document.apply(None)
        self._document.select(Selection(current_s=self._document.selection.current_s))

    def zoom(self, steps: int) -> None:
        self._document.editing_window.zoom(ZOOM_STEP**steps, self._document.selection.current_s)

    def show_next_lead(self) -> None:
        leads = self._document.recording.leads
        self._document.set_view(lead=leads[(leads.index(self._document.lead) + 1) % len(leads)].name, gain=None)

    def _next_among(self, times_s: Floats, direction: int) -> int | None:
        """From the current beat or, where the user has scrolled away from it, from what is on show."""
        shown = self._document.editing_window.span
        from_s = self._document.selection.current_s
        if from_s is None or not shown.start_s <= from_s <= shown.end_s:
            from_s = shown.start_s - 1e-9 if direction > 0 else shown.end_s + 1e-9
        position = _next_from(times_s, from_s, direction)
        return position if 0 <= position < len(times_s) else None


def _next_from(times_s: Floats, from_s: float, direction: int) -> int:
    return int(np.searchsorted(times_s, from_s, "right") if direction > 0 else np.searchsorted(times_s, from_s) - 1)
