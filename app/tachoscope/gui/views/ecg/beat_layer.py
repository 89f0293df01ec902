"""The beats on the ECG: a dot on each peak and, in the lane above, each label and RR interval."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from tachoscope.gui.document import Document
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_segments, pen
from tachoscope.gui.plot.markers import Marker, draw_markers
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.views.marks import is_current, paint_selected_span
from tachoscope.hrv.intervals import Fate
from tachoscope.model.analysis import intervals_in
from tachoscope.recording import Beats, Floats, Label, Origin, Span

LANE_PX = 22
_CHIP_PX = 16
_CENTRED = Qt.AlignmentFlag.AlignCenter


def beats_in_sight(beats: Beats, frame: Frame) -> slice:
    """With one more on each side, whose interval reaches in."""
    inside = beats.inside(Span(frame.left, frame.right))
    return slice(max(inside.start - 1, 0), min(inside.stop + 1, len(beats)))


def has_room_for_labels(beats: Beats, frame: Frame) -> bool:
    sight = beats_in_sight(beats, frame)
    return (sight.stop - sight.start) * (_CHIP_PX + 1) <= frame.width_px


def paint_selection(painter: QPainter, frame: Frame, document: Document) -> None:
    paint_selected_span(painter, frame, document)
    beats, selected = document.state.beats, document.selected
    width_px = 14 if has_room_for_labels(beats, frame) else 2
    for indices, opacity, least_px in ((selected, 0.25, 0), (selected[is_current(document, selected)], 0.35, 6)):
        x_px = np.unique(np.round(frame.x_px(beats.times_s[indices])))
        x_px = x_px[(x_px > -width_px) & (x_px < frame.width_px + width_px)]
        painter.setPen(pen(translucent(colours().selection, opacity), max(width_px, least_px)))
        draw_segments(painter, x_px, 0, x_px, frame.height_px)


def paint_beats(painter: QPainter, frame: Frame, document: Document, peak_px: Floats) -> None:
    """`peak_px` is the height of the trace at each beat in sight, where there is room for their labels."""
    beats = document.state.beats[beats_in_sight(document.state.beats, frame)]
    painter.fillRect(QRectF(0, 0, frame.width_px, LANE_PX), translucent(colours().surface, 0.92))
    if not has_room_for_labels(document.state.beats, frame):
        _paint_ticks(painter, frame, beats)
        return
    x_px = frame.x_px(beats.times_s)
    dots = [Marker("circle", colour, 6, rim=colours().paper) for colour in colours().labels]
    draw_markers(painter, frame, x_px, peak_px, dots, beats.labels)
    if len(beats) > 1:
        _paint_intervals(painter, frame, document, beats)
    for x, label, origin in zip(x_px, beats.labels, beats.origins, strict=True):
        _paint_label(painter, x, Label(label), Origin(origin))


def _paint_label(painter: QPainter, x_px: float, label: Label, origin: Origin) -> None:
    """A label set by hand is solid, and one accepted by hand is framed; any other is tinted, or bare if normal."""
    chip = QRectF(round(x_px) - _CHIP_PX / 2, (LANE_PX - _CHIP_PX) / 2, _CHIP_PX, _CHIP_PX)
    colour = colours().labels[label]
    by_hand, is_confirmed = origin == Origin.MANUAL, origin == Origin.CONFIRMED
    if by_hand or is_confirmed or label != Label.N:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(colour, 1.2) if is_confirmed else Qt.PenStyle.NoPen)
        painter.setBrush(translucent(colour, 1.0 if by_hand else 0.18))
        painter.drawRoundedRect(chip, 4, 4)
    font = painter.font()
    font.setBold(True)
    painter.setFont(font)
    painter.setPen(QColor(colours().surface if by_hand else colour))
    painter.drawText(chip, _CENTRED, label.name)


def _paint_intervals(painter: QPainter, frame: Frame, document: Document, beats: Beats) -> None:
    """Intervals that the analysis does not use as measured stand in brackets."""
    _, intervals = intervals_in(document.state, Span(beats.times_s[0], beats.times_s[-1]))
    x_px = frame.x_px(beats.times_s)
    for left_px, right_px, rr_ms, fate in zip(x_px, x_px[1:], intervals.measured_ms, intervals.fates, strict=False):
        text = f"{rr_ms:.0f}" if fate == Fate.KEPT else f"({rr_ms:.0f})"
        left_px, right_px = max(left_px + _CHIP_PX / 2, 0), min(right_px - _CHIP_PX / 2, frame.width_px)
        room_px = right_px - left_px
        if fate == Fate.KEPT and room_px > 60:
            text += " ms"
        if fate != Fate.GAP and painter.fontMetrics().horizontalAdvance(text) <= room_px:
            painter.setPen(QColor(colours().text if fate == Fate.KEPT else colours().muted))
            painter.drawText(QRectF(left_px, 0, room_px, LANE_PX), _CENTRED, text)


def _paint_ticks(painter: QPainter, frame: Frame, beats: Beats) -> None:
    """From afar, only the beats that are not normal."""
    for label in (Label.Q, Label.S, Label.V):
        x_px = np.round(frame.x_px(beats.times_s[np.flatnonzero(beats.labels == label.value)]))
        columns_px = x_px[np.diff(x_px, prepend=-np.inf) > 0]
        painter.setPen(pen(colours().labels[label]))
        draw_segments(painter, columns_px, 5, columns_px, LANE_PX - 5)
