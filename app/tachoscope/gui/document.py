"""The open review as the window sees it: every change passes through here and is announced by its own signal."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from tachoscope.gui.playback import Playback
from tachoscope.gui.time_window import TimeWindow
from tachoscope.hrv.value import Value
from tachoscope.model.analysis import Analysis
from tachoscope.model.edit import Edit
from tachoscope.model.review import Review, ViewState
from tachoscope.model.selection import Selection
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import NO_BEATS, Ints, Lead, Origin, Recording, Span

_READABLE_ECG_S = 30.0


@dataclass(frozen=True)
class LastStep:
    name: str
    values_before: dict[str, Value]


class Document(QObject):
    opened = Signal()
    intervals_changed = Signal()
    """The beats, the excluded spans or the settings."""
    span_changed = Signal()
    stages_changed = Signal()
    results_changed = Signal()
    """Follows any of the above, during a drag too."""
    history_changed = Signal()
    """An edit was made, undone or redone, or the review was saved."""
    selection_changed = Signal()
    view_changed = Signal()
    preset_chosen = Signal(str)
    told = Signal(str)
    """A passing remark for the status bar."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.review = _nothing()
        self.is_open = False
        self._covered: tuple[Review, bool] | None = None
        self.selection = Selection()
        self.last_step: LastStep | None = None
        self.playback = Playback(self)
        self.ecg_window = TimeWindow(self, shortest_s=0.3)
        self.tachogram_window = TimeWindow(self, shortest_s=4.0)
        self.view_changed.connect(self._set_clocks)
        self._before_preview: tuple[dict[str, Value], Selection, LastStep | None] | None = None

    @property
    def state(self) -> Snapshot:
        return self.review.state

    @property
    def committed(self) -> Snapshot:
        return self.review.committed

    @property
    def analysis(self) -> Analysis:
        return self.review.analysis

    @property
    def recording(self) -> Recording:
        return self.review.state.recording

    @property
    def view(self) -> ViewState:
        return self.review.view

    @property
    def lead(self) -> Lead | None:
        """The lead on show."""
        return self.recording.lead(self.view.lead) if self.recording.leads else None

    @property
    def editing_window(self) -> TimeWindow:
        """That of the view in which beats are edited."""
        return self.ecg_window if self.recording.leads else self.tachogram_window

    @property
    def clock_at_start_s(self) -> float | None:
        """The user's, or else the file's."""
        given_s = self.view.clock_at_start_s
        return self.recording.clock_at_start_s if given_s is None else given_s

    @property
    def shown_clock_s(self) -> float | None:
        return self.clock_at_start_s if self.view.show_clock else None

    @property
    def selected(self) -> Ints:
        return self.selection.indices(self.state.beats)

    @property
    def is_provisional(self) -> bool:
        """Whether an ECG is on show whose beats are still being found. It can be looked at, but not edited."""
        return self._covered is not None

    @property
    def covered_review(self) -> Review:
        """The review that is really open."""
        return self._covered[0] if self._covered else self.review

    def show_provisionally(self, review: Review) -> None:
        self.apply(None)
        self.remember_place()
        self._covered = self._covered or (self.review, self.is_open)
        self._show(review)

    def end_provisional(self) -> None:
        if self._covered:
            review, was_open = self._covered
            self.open(review if was_open else None)

    def open(self, review: Review | None) -> None:
        self._covered = None
        self._show(review)

    def _show(self, review: Review | None) -> None:
        self.playback.end()
        self.review, self.is_open = review or _nothing(), review is not None
        self.last_step = self._before_preview = None
        view, beats = self.view, self.state.beats
        self.selection = Selection()
        if view.current_beat_s is not None and len(beats):
            self.selection = Selection.of(beats, [beats.nearest(view.current_beat_s)])
        for window in (self.ecg_window, self.tachogram_window):
            window.reset(self.recording.extent)
        self.opened.emit()
        if view.start_s is not None and view.end_s is not None:
            self.editing_window.show(view.start_s, view.end_s - view.start_s)
        for signal in (
            self.intervals_changed,
            self.stages_changed,
            self.results_changed,
            self.history_changed,
            self.selection_changed,
        ):
            signal.emit()
        self.view_changed.emit()

    def set_view(self, **changes: Any) -> None:
        if (view := replace(self.view, **changes)) != self.view:
            self.review.view = view
            self.view_changed.emit()

    def remember_place(self) -> None:
        """The panels show this place already, so they are not told."""
        span, beat_s = self.editing_window.span, self.selection.current_s
        self.review.view = replace(self.view, start_s=span.start_s, end_s=span.end_s, current_beat_s=beat_s)

    def select(self, selection: Selection) -> None:
        self.selection = selection
        self.selection_changed.emit()

    def go_to(self, time_s: float) -> None:
        """Takes the ECG to a moment, close enough to read it."""
        too_wide = self.ecg_window.span.duration_s > _READABLE_ECG_S
        self.ecg_window.centre_on(time_s, _READABLE_ECG_S / 3 if too_wide else None)
        self.tachogram_window.reveal(time_s)

    def show_span(self, span: Span | None) -> None:
        """Selects a part of the recording and turns to it."""
        if span and span != self.recording.extent:
            self.select(Selection.of_span(self.state.beats, span))
            self.ecg_window.show(span.start_s)
            self.tachogram_window.centre_on((span.start_s + span.end_s) / 2, 2 * span.duration_s)

    def go_to_beat(self, index: int) -> None:
        self.select(Selection.of(self.state.beats, [index]))
        self.go_to(float(self.state.beats.times_s[index]))

    def preview(self, edit: Edit | None) -> None:
        """Shows what a gesture would do if it ended now."""
        if self.is_provisional:
            return
        self._before_preview = self._before_preview or (self.analysis.values, self.selection, self.last_step)
        values, self.selection, last_step = self._before_preview
        self.last_step = LastStep(edit.name, values) if edit else last_step
        if edit is None:
            self._before_preview = None
        self._change(lambda: self.review.preview(edit), edit)

    def apply(self, edit: Edit | None) -> None:
        """Ends any preview. None is an edit that changes nothing."""
        if edit and self.is_provisional:
            self.told.emit("Editing starts as soon as the beats are found.")
        elif edit:
            self._step(edit.name, lambda: self.review.apply(edit), edit)
        elif self._before_preview:
            self.preview(None)

    def undo(self) -> None:
        if edit := self.review.next_undo:
            self._step(f"Undo: {edit.name}", self.review.undo, edit.reversed())

    def redo(self) -> None:
        if edit := self.review.next_redo:
            self._step(f"Redo: {edit.name}", self.review.redo, edit)

    def _set_clocks(self) -> None:
        for window in (self.ecg_window, self.tachogram_window):
            window.set_clock(self.shown_clock_s)

    def _step(self, name: str, action: Callable[[], None], edit: Edit) -> None:
        self.last_step = LastStep(name, self._before_preview[0] if self._before_preview else self.analysis.values)
        self._before_preview = None
        self._change(action, edit)
        self.history_changed.emit()
        self.told.emit(name)

    def _change(self, action: Callable[[], None], edit: Edit | None) -> None:
        before = self.state
        action()
        after = self.state
        if edit and edit.origin == Origin.MANUAL and edit.changes_beats:
            self.selection = self.selection.after(edit)
        if after.beats is not before.beats or (after.excluded, after.settings) != (before.excluded, before.settings):
            self.intervals_changed.emit()
        if after.span != before.span:
            self.span_changed.emit()
        if after.stages != before.stages:
            self.stages_changed.emit()
        self.results_changed.emit()
        self.selection_changed.emit()


def _nothing() -> Review:
    """Stands in while no file is open, so that no view needs a case for that."""
    return Review(Snapshot(Recording("", "rr", 1.0), NO_BEATS))
