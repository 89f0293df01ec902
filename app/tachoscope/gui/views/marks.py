"""How beats, the selection and excluded spans look, the same in every view."""

from collections.abc import Iterable
from itertools import compress

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from tachoscope.beats.reasons import Reason
from tachoscope.gui.document import Document
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_segments, pen
from tachoscope.gui.plot.markers import Marker, draw_markers
from tachoscope.gui.theme import colours, translucent
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Beats, Bools, Event, Exclusion, Floats, Label, Origin, Span, overlapping
from tachoscope.wording import format_time

_LABEL_SHAPES = ("circle", "diamond", "square", "house")
_GAP_REASON = "No data"
_ROOM_AN_EVENT_PX = 30


def left_out_markers(size_px: float, count: int = 1) -> list[Marker]:
    """Hollow, by label. An interval that ends on a normal beat is grey. A crowd is paler, so as not to shout."""
    tones = (colours().muted, *colours().labels[1:])
    return [
        Marker(shape, tone, size_px, outline_px=1.0, opacity=0.55 if count > 150 else 1.0)
        for shape, tone in zip(_LABEL_SHAPES, tones, strict=True)
    ]


def paint_selected_points(painter: QPainter, frame: Frame, x_px: Floats, y_px: Floats, is_current: Bools) -> None:
    draw_markers(painter, frame, x_px[~is_current], y_px[~is_current], [Marker("circle", colours().selection, 9, 1.6)])
    for ring in (Marker("circle", colours().text, 15, 4.0), Marker("circle", colours().selection, 15, 2.6)):
        draw_markers(painter, frame, x_px[is_current], y_px[is_current], [ring])


def paint_selected_span(painter: QPainter, frame: Frame, document: Document) -> None:
    if span := document.selection.span:
        painter.fillRect(frame.band(span.start_s, span.end_s), translucent(colours().selection, 0.2))


def paint_exclusions(painter: QPainter, frame: Frame, state: Snapshot) -> None:
    """Hatched, and named where there is room. Those made by hand are hatched the other way."""
    shown = Span(frame.left, frame.right)
    for exclusion in _exclusions_and_gaps(state):
        if not exclusion.overlaps(shown):
            continue
        band = frame.band(exclusion.start_s, exclusion.end_s)
        band.setWidth(max(band.width(), 1.0))
        by_hand = exclusion.origin == Origin.MANUAL
        hatch = Qt.BrushStyle.FDiagPattern if by_hand else Qt.BrushStyle.BDiagPattern
        painter.fillRect(band, translucent(colours().muted, 0.16))
        painter.fillRect(band, QBrush(translucent(colours().muted, 0.35), hatch))
        room = band.intersected(frame.rect).adjusted(0, 0, 0, -3)
        if room.width() > painter.fontMetrics().horizontalAdvance(exclusion.reason) + 8:
            painter.setPen(QColor(colours().text))
            painter.drawText(room, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter, exclusion.reason)


def paint_events(painter: QPainter, frame: Frame, events: Iterable[Event], top_px: float) -> None:
    """A line at each event marker, with its text where there is room before the next. A crowd gets short ticks."""
    events = [event for event in events if frame.left <= event.time_s <= frame.right]
    x_px = np.round(frame.x_px(np.array([event.time_s for event in events])))
    columns_px = np.unique(x_px)
    is_crowded = len(columns_px) > frame.width_px / _ROOM_AN_EVENT_PX
    painter.setPen(pen(translucent(colours().warning, 0.7), dashed=not is_crowded))
    draw_segments(painter, columns_px, top_px, columns_px, top_px + 4 if is_crowded else frame.height_px)
    metrics = painter.fontMetrics()
    for position in np.flatnonzero((rooms_px := np.diff(x_px, append=frame.width_px) - 6) > 36):
        text = metrics.elidedText(
            " ".join(events[position].text.split()), Qt.TextElideMode.ElideRight, int(rooms_px[position])
        )
        box = QRectF(x_px[position] + 1, top_px, metrics.horizontalAdvance(text) + 5, metrics.height())
        painter.fillRect(box, translucent(colours().warning_tint, 0.85))
        painter.setPen(QColor(colours().warning))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def place_hint(state: Snapshot, frame: Frame, x_px: float) -> str:
    """For the event markers or else the excluded span under the pointer."""
    time_s = frame.x_at(x_px)
    near = [event for event in state.recording.markers if abs(event.time_s - time_s) * frame.x_scale <= 3]
    if near:
        return "\n".join(f"{format_time(event.time_s)}  {event.text[:80]}" for event in near[:5])
    for span in _exclusions_and_gaps(state):
        if span.start_s < time_s < span.end_s:
            return f"{span.reason}: {format_time(span.start_s, 1)} to {format_time(span.end_s, 1)}"
    return ""


def beat_hint(beats: Beats, index: int) -> str:
    label, origin = Label(beats.labels[index]), Origin(beats.origins[index])
    lines = [f"{label.name}, {label.meaning}, at {format_time(beats.times_s[index], 3)}"]
    if origin == Origin.MANUAL:
        lines.append("Edited by hand")
    elif origin == Origin.CONFIRMED:
        lines.append("Accepted by hand")
    elif origin == Origin.FILE:
        lines.append("From the file" + (f", marked {beats.symbols[index]}" if beats.symbols[index] else ""))
    else:
        lines.append(f"Labelled automatically, {beats.confidences_pct[index]} % sure")
        lines += [reason.text for reason in Reason if reason and reason == beats.reasons[index]]
    return "\n".join(lines)


def is_current(document: Document, indices: np.ndarray) -> Bools:
    return np.asarray(document.state.beats.times_s[indices] == document.selection.current_s)


def _exclusions_and_gaps(state: Snapshot) -> list[Exclusion]:
    ends_s = np.array([(gap.start_s, gap.end_s) for gap in state.recording.gaps]).reshape(-1, 2)
    gaps = compress(state.recording.gaps, ~overlapping(ends_s[:, 0], ends_s[:, 1], state.excluded))
    return [*state.excluded, *(Exclusion(gap.start_s, gap.end_s, _GAP_REASON, Origin.FILE) for gap in gaps)]
