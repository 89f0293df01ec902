"""The intervals on the tachogram: those in use as a line, and what the correction left out or replaced."""

import numpy as np
from PySide6.QtGui import QPainter

from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_curve, draw_segments, pen
from tachoscope.gui.plot.markers import Marker, draw_markers
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.views.marks import left_out_markers
from tachoscope.hrv.intervals import Fate, Intervals
from tachoscope.recording import Beats, Floats, Origin

_EDGE_PX = 4


def replaced_marker(size_px: float) -> Marker:
    return Marker("diamond", colours().accent, size_px)


def by_hand_marker() -> Marker:
    return Marker("up", colours().text, 7)


def height_px(frame: Frame, rr_ms: Floats, top_px: float) -> Floats:
    """An interval beyond the scale waits at its edge, where it can still be seen and clicked."""
    return np.clip(frame.y_px(rr_ms), top_px + _EDGE_PX, frame.height_px - _EDGE_PX)


def paint_intervals(painter: QPainter, frame: Frame, beats: Beats, intervals: Intervals, top_px: float) -> None:
    """`intervals` are those of all the beats."""
    start, stop = np.searchsorted(intervals.end_times_s, [frame.left, frame.right])
    sight = slice(max(start - 1, 0), stop + 1)
    shown, closing = intervals[sight], beats[1:][sight]
    if not len(shown):
        return
    x_px = frame.x_px(shown.end_times_s)
    measured_px, corrected_px = (
        height_px(frame, shown.measured_ms, top_px),
        height_px(frame, shown.corrected_ms, top_px),
    )
    spacing_px = frame.width_px / len(shown)
    size_px = float(np.clip(3.5 + spacing_px, 4, 7).round())
    kept, replaced = shown.fates == Fate.KEPT, shown.fates == Fate.REPLACED
    dropped = replaced | (shown.fates == Fate.LEFT_OUT)

    if spacing_px > 2:
        painter.setPen(pen(translucent(colours().muted, 0.35)))
        draw_segments(painter, x_px[replaced], measured_px[replaced], x_px[replaced], corrected_px[replaced])
    draw_markers(
        painter,
        frame,
        x_px[dropped],
        measured_px[dropped],
        left_out_markers(size_px, int(dropped.sum())),
        closing.labels[dropped],
    )
    joined = shown.is_used[:-1] & shown.is_used[1:]
    painter.setPen(pen(translucent(colours().trace, 0.75)))
    draw_curve(painter, x_px, corrected_px, joined)
    dotted = kept if spacing_px > 3 else kept & ~np.append(joined, False) & ~np.append(False, joined)
    dot = Marker("circle", colours().trace, min(spacing_px / 4 + 2, 5) // 1)
    draw_markers(painter, frame, x_px[dotted], measured_px[dotted], [dot])
    draw_markers(painter, frame, x_px[replaced], corrected_px[replaced], [replaced_marker(size_px)])

    by_hand_px = x_px[closing.origins == Origin.MANUAL]
    draw_markers(painter, frame, by_hand_px, np.full(len(by_hand_px), frame.height_px - 3), [by_hand_marker()])
