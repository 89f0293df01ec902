"""The analysis span on the tachogram: a bar along the top, with an edge down each side."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from tachoscope.gui.document import Document
from tachoscope.gui.plot.canvas import Canvas, Modifiers
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.views.gestures import EditGesture
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.span_edits import set_analysis_span
from tachoscope.recording import Span
from tachoscope.wording import format_time

BAR_PX = 16
_EDGE_REACH_PX = 5
_HANDLE_PX = 7
_SHORTEST_SPAN_S = 1.0


def paint_span(painter: QPainter, frame: Frame, state: Snapshot) -> None:
    span, analysed = state.chosen_span, state.analysed_span
    for outside in (frame.band(frame.left, analysed.start_s), frame.band(span.end_s, frame.right)):
        if outside.width() > 0:
            painter.fillRect(outside, translucent(colours().window, 0.68))
    band = frame.band(span.start_s, span.end_s)
    bar = QRectF(band.left(), 0, band.width(), BAR_PX)
    painter.fillRect(bar, QColor(colours().accent_tint))
    painter.setPen(QColor(colours().accent))
    room = bar.intersected(frame.rect)
    length = ("" if analysed == span else "last ") + format_time(analysed.duration_s)
    for text in (f"Analysis span · {length}", length):
        if painter.fontMetrics().horizontalAdvance(text) < room.width() - 2 * _HANDLE_PX:
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, text)
            break
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colours().accent))
    for edge_px in (round(band.left()), round(band.right())):
        painter.drawRect(QRectF(edge_px, 0, 1, frame.height_px))
        painter.drawRoundedRect(QRectF(edge_px + 0.5 - _HANDLE_PX / 2, 0, _HANDLE_PX, BAR_PX), 2.5, 2.5)


def edge_at(frame: Frame, span: Span, position: QPointF) -> float | None:
    """The time of the edge under the pointer."""
    edge_s = min(span.start_s, span.end_s, key=lambda time_s: abs(frame.x_px(time_s) - position.x()))
    return edge_s if abs(frame.x_px(edge_s) - position.x()) <= _EDGE_REACH_PX else None


class DragSpan(EditGesture):
    """Resizes the span by an edge or moves it by its bar. On a free stretch of the bar it draws a new one."""

    def __init__(self, document: Document, canvas: Canvas, start: QPointF) -> None:
        super().__init__(document)
        self._canvas, self._span = canvas, document.state.chosen_span
        self._grip_s = canvas.frame.x_at(start.x())
        self._fixed_s: float | None = self._grip_s
        edge_s = edge_at(canvas.frame, self._span, start)
        if edge_s is not None:
            self._fixed_s = self._span.end_s if edge_s == self._span.start_s else self._span.start_s
        elif document.state.span and self._span.start_s < self._grip_s < self._span.end_s:
            self._fixed_s = None

    def edit_at(self, position: QPointF, modifiers: Modifiers) -> Edit | None:
        # Whole seconds, so that the span can be typed again or passed to --from and --to.
        time_s, end_s = self._canvas.frame.x_at(position.x()), self.document.recording.duration_s
        if self._fixed_s is None:
            length_s = self._span.duration_s
            start_s = max(min(round(self._span.start_s + time_s - self._grip_s), end_s - length_s), 0)
            span = Span(start_s, start_s + length_s)
        else:
            fixed_s = round(self._fixed_s) if self._fixed_s == self._grip_s else self._fixed_s
            low_s, high_s = sorted(min(max(edge_s, 0), end_s) for edge_s in (fixed_s, round(time_s)))
            low_s = min(low_s, end_s - _SHORTEST_SPAN_S)
            span = Span(low_s, max(high_s, low_s + _SHORTEST_SPAN_S))
        return set_analysis_span(self.document.committed, span)
