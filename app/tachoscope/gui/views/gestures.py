"""The clicks and drags that the ECG, the tachogram and the Poincaré plot have in common."""

from collections.abc import Callable

from PySide6.QtCore import QPointF

from tachoscope.gui.document import Document
from tachoscope.gui.plot.canvas import Canvas, Gesture, Modifiers
from tachoscope.model import beat_edits
from tachoscope.model.edit import Edit
from tachoscope.model.selection import Selection
from tachoscope.recording import Span


def click_beat(document: Document, index: int, modifiers: Modifiers) -> None:
    """Ctrl adds or removes the beat, and Shift extends the selection to it."""
    beats = document.state.beats
    if modifiers & Modifiers.ControlModifier:
        document.select(document.selection.toggled(beats, index))
    elif modifiers & Modifiers.ShiftModifier:
        document.select(document.selection.extended_to(beats, index))
    else:
        document.select(Selection.of(beats, [index]))


def select_for_menu(document: Document, index: int | None, time_s: float | None = None) -> None:
    """A right click inside the selection keeps it; anywhere else it selects the beat there."""
    span = document.selection.span
    inside_span = span is not None and time_s is not None and span.start_s <= time_s <= span.end_s
    if index is not None and not inside_span and index not in document.selected:
        document.select(Selection.of(document.state.beats, [index]))


class EditGesture(Gesture):
    """Previews an edit while the mouse moves, and makes it as one undo step on release."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._edit: Edit | None = None

    def edit_at(self, position: QPointF, modifiers: Modifiers) -> Edit | None:
        raise NotImplementedError

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        self._edit = self.edit_at(position, modifiers)
        self.document.preview(self._edit)

    def finish(self) -> None:
        self.document.apply(self._edit)

    def cancel(self) -> None:
        self.document.apply(None)


class MoveBeats(EditGesture):
    """Drags a beat, or the whole selection if the beat belongs to it."""

    def __init__(self, document: Document, index: int, shift_at: Callable[[QPointF, Modifiers], float]) -> None:
        super().__init__(document)
        if index not in document.selected:
            document.select(Selection.of(document.state.beats, [index]))
        self._indices, self._shift_at = document.selected, shift_at

    def edit_at(self, position: QPointF, modifiers: Modifiers) -> Edit | None:
        return beat_edits.move_beats(self.document.committed, self._indices, self._shift_at(position, modifiers))


class SelectSpan(Gesture):
    def __init__(self, document: Document, canvas: Canvas, start: QPointF) -> None:
        self._document, self._canvas, self._start = document, canvas, start

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        span = span_between(self._canvas, self._start, position, self._document.recording.extent)
        self._document.select(Selection.of_span(self._document.state.beats, span))

    def cancel(self) -> None:
        self._document.select(Selection())


def span_between(canvas: Canvas, start: QPointF, end: QPointF, extent: Span) -> Span:
    times_s = (min(max(canvas.frame.x_at(point.x()), extent.start_s), extent.end_s) for point in (start, end))
    return Span(*sorted(times_s))
