"""The intervals on the tachogram: those in use as a line, and what the correction left out or replaced."""

import numpy as np
from PySide6.QtGui import QPainter

from tachoscope.gui.plot.fitting import fitted_range_ms
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_curve, draw_segments, pen
from tachoscope.gui.plot.markers import Marker, draw_markers
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.views.marks import left_out_markers
from tachoscope.hrv.intervals import Fate
from tachoscope.model.analysis import intervals_in
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Floats, Ints, Origin, Span

_EDGE_PX = 4
_DENSE_INTERVALS_A_PIXEL = 3


def replaced_marker(size_px: float) -> Marker:
    return Marker("diamond", colours().accent, size_px)


def by_hand_marker() -> Marker:
    return Marker("up", colours().text, 7)


def height_px(frame: Frame, rr_ms: Floats, top_px: float) -> Floats:
    """An interval beyond the scale waits at its edge, where it can still be seen and clicked."""
    return np.clip(frame.y_px(rr_ms), top_px + _EDGE_PX, frame.height_px - _EDGE_PX)


class IntervalLayer:
    """All intervals of a snapshot, sorted once by how they are drawn, so that panning a day costs little."""

    def __init__(self, state: Snapshot) -> None:
        _, self.intervals = intervals_in(state, state.recording.extent)
        fates, self._labels = self.intervals.fates, state.beats.labels[1:]
        others = np.flatnonzero(fates)
        self.replaced = others[fates[others] == Fate.REPLACED]
        self.unused_count = len(others) - len(self.replaced)
        self._dropped = others[fates[others] != Fate.GAP]
        self._line_ms = self.intervals.corrected_ms.copy()
        self._line_ms[others[fates[others] != Fate.REPLACED]] = np.nan
        self.by_hand_s = state.beats.times_s[state.beats.origins == Origin.MANUAL.value]

    def fitted_range_ms(self, span: Span) -> tuple[float, float]:
        start, stop = np.searchsorted(self.intervals.end_times_s, [span.start_s, span.end_s + 1e-9])
        line_ms = self._line_ms[start:stop]
        some_ms = line_ms[:: 1 + len(line_ms) // 2000]
        others_ms = self.intervals.measured_ms[_within(self._dropped, start, stop)]
        if len(some_ms := some_ms[~np.isnan(some_ms)]):
            others_ms = np.append(others_ms, [np.fmin.reduce(line_ms), np.fmax.reduce(line_ms)])
        return fitted_range_ms(some_ms, others_ms)

    def paint(self, painter: QPainter, frame: Frame, top_px: float) -> None:
        times_s = self.intervals.end_times_s
        first, last = np.searchsorted(times_s, [frame.left, frame.right])
        start, stop = max(first - 1, 0), min(last + 1, len(times_s))
        spacing_px = frame.width_px / max(stop - start, 1)
        size_px = float(np.clip(3.5 + spacing_px, 4, 7).round())

        def place(which: Ints | slice, rr_ms: Floats) -> tuple[Floats, Floats]:
            return frame.x_px(times_s[which]), height_px(frame, rr_ms[which], top_px)

        dropped, replaced = _within(self._dropped, start, stop), _within(self.replaced, start, stop)
        if spacing_px > 2:
            painter.setPen(pen(translucent(colours().muted, 0.35)))
            draw_segments(painter, *place(replaced, self.intervals.measured_ms), *place(replaced, self._line_ms))
        markers = left_out_markers(size_px, len(dropped))
        draw_markers(painter, frame, *place(dropped, self.intervals.measured_ms), markers, self._labels[dropped])
        painter.setPen(pen(translucent(colours().trace, 0.75)))
        if spacing_px * _DENSE_INTERVALS_A_PIXEL < 1:
            self._paint_ranges(painter, frame, top_px)
        else:
            x_px, y_px = place(slice(start, stop), self._line_ms)
            draw_curve(painter, x_px, y_px)
            is_blank = np.isnan(np.pad(y_px, 1, constant_values=np.nan))
            dotted = (is_blank[:-2] & is_blank[2:]) | (spacing_px > 3)
            draw_markers(
                painter,
                frame,
                x_px[dotted],
                y_px[dotted],
                [Marker("circle", colours().trace, min(spacing_px / 4 + 2, 5) // 1)],
            )
        draw_markers(painter, frame, *place(replaced, self._line_ms), [replaced_marker(size_px)])
        by_hand_px = frame.x_px(self.by_hand_s)
        draw_markers(painter, frame, by_hand_px, np.full(len(by_hand_px), frame.height_px - 3), [by_hand_marker()])

    def _paint_ranges(self, painter: QPainter, frame: Frame, top_px: float) -> None:
        """Each column of pixels from its shortest interval to its longest."""
        columns_px = np.arange(int(frame.width_px) + 1)
        edges = np.searchsorted(self.intervals.end_times_s, frame.x_at(columns_px))
        filled = np.flatnonzero(np.diff(edges))
        if len(filled):
            line_ms = self._line_ms[: edges[-1]]
            lows, highs = (
                height_px(frame, each.reduceat(line_ms, edges[filled]), top_px) for each in (np.fmin, np.fmax)
            )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            draw_segments(painter, filled, lows, filled, highs - 0.5)


def _within(indices: Ints, start: int, stop: int) -> Ints:
    return indices[slice(*np.searchsorted(indices, [start, stop]))]
