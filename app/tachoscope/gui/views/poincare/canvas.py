"""The Poincaré plot: its points, and what the mouse does on it."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QMenu

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.document import Document
from tachoscope.gui.plot.canvas import Gesture, Modifiers
from tachoscope.gui.plot.fitting import fitted_range_ms
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lasso import Lasso
from tachoscope.gui.plot.lines import draw_curve, pen
from tachoscope.gui.plot.markers import Marker, draw_markers, nearest_point
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.views import gestures, marks
from tachoscope.gui.views.poincare.density import paint_density
from tachoscope.gui.views.poincare.pairs import LEFT_OUT, Pairs, pairs_of
from tachoscope.gui.views.poincare.square import SquareCanvas, paint_ellipse, point_markers
from tachoscope.hrv.value import Unavailable
from tachoscope.model.selection import Selection
from tachoscope.recording import Bools, Floats
from tachoscope.wording import counted

_PICK_PX = 9
_EDGE_PX = 4
_TRAIL_POINTS = 8
_MOST_MARKERS = 12_000
_ZOOM_A_NOTCH = 1.2
_NARROWEST_MS, _WIDEST_MS = 5.0, 60_000.0
_CLOUD_NAMES = ("Increasing cloud", "Decreasing cloud", "Neutral cloud", "No cloud: the last point of a run")
_SIDE_NAMES = ("Above the line", "Below the line", "On the line")


class _Pan(Gesture):
    def __init__(self, canvas: "PoincareCanvas", start: QPointF) -> None:
        self._canvas, self._start, self._frame = canvas, start, canvas.frame

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        frame, shift = self._frame, (position - self._start) / self._frame.x_scale
        self._canvas.show_square(frame.left - shift.x(), frame.bottom + shift.y(), frame.right - frame.left)


class PoincareCanvas(SquareCanvas):
    def __init__(self, document: Document, actions: Actions) -> None:
        self._document, self._actions = document, actions
        self.all_pairs = self.pairs = pairs_of(document.analysis, by_side=False)
        self._is_fitted = True
        self._fitted_for: object = None
        self._reached_count: int | None = None
        self.legend_entries: list[tuple[Marker, str]] = []
        self._lasso: Lasso | None = None
        super().__init__("Poincaré plot", has_caption=True)
        self._points = self.add_layer(self._paint_points, cached=True)
        self._overlay = self.add_layer(self._paint_overlay)
        document.opened.connect(self._on_opened)
        document.results_changed.connect(self._take_pairs)
        document.view_changed.connect(self._on_view_changed)
        document.selection_changed.connect(self._overlay.update)
        document.playback.moved.connect(self._on_playback)
        document.history_changed.connect(self._on_history_changed)

    def fit(self) -> None:
        values_ms, is_used = np.concatenate([self.pairs.a_ms, self.pairs.b_ms]), np.tile(self.pairs.kinds < LEFT_OUT, 2)
        low_ms, high_ms = fitted_range_ms(values_ms[is_used], values_ms[~is_used])
        self.show_square(low_ms, low_ms, high_ms - low_ms)
        self._is_fitted = True
        self._remark_on_outsiders()

    def show_square(self, left_ms: float, bottom_ms: float, side_ms: float) -> None:
        self._is_fitted = False
        self.set_ranges(x=(left_ms, left_ms + side_ms), y=(bottom_ms, bottom_ms + side_ms))
        self._remark_on_outsiders()
        self.redraw()

    def zoom(self, factor: float, position: QPointF | None = None) -> None:
        frame = self.frame
        position = position or self._middle_px()
        side_ms = min(max((frame.right - frame.left) / factor, _NARROWEST_MS), _WIDEST_MS)
        scale = side_ms / (frame.right - frame.left)
        x_ms, y_ms = frame.x_at(position.x()), frame.y_at(position.y())
        self.show_square(x_ms - (x_ms - frame.left) * scale, y_ms - (y_ms - frame.bottom) * scale, side_ms)

    def legend(self) -> list[tuple[Marker, str]]:
        return self.legend_entries

    def click(self, position: QPointF, modifiers: Modifiers) -> None:
        if (index := self._beat_at(position)) is not None:
            gestures.click_beat(self._document, index, modifiers & Modifiers.ControlModifier)
            self._document.go_to(float(self._document.state.beats.times_s[index]))

    def double_click(self, position: QPointF, modifiers: Modifiers) -> None:
        if self._beat_at(position) is None:
            self.fit()

    def start_drag(self, position: QPointF, button: Qt.MouseButton, modifiers: Modifiers) -> Gesture | None:
        if (
            button != Qt.MouseButton.LeftButton
            or modifiers & Modifiers.ShiftModifier
            or not self.frame.rect.contains(position)
        ):
            return _Pan(self, position)
        kept = self._document.selected if modifiers & Modifiers.ControlModifier else self._document.selected[:0]

        def take(inside: Bools) -> None:
            selection = Selection.of(self._document.state.beats, np.concatenate([kept, self.pairs.beats[inside]]))
            self._document.select(selection)
            if selection.current_s is not None:
                self._document.go_to(selection.current_s)

        self._lasso = Lasso(position, *self._points_px(self.pairs), self._overlay.update, take)
        return self._lasso

    def hover(self, position: QPointF) -> None:
        point = nearest_point(position, *self._points_px(self.pairs), _PICK_PX)
        if point is None:
            return
        pairs = self.pairs
        values_ms = (pairs.a_ms[point], pairs.b_ms[point], pairs.next_ms[point])
        intervals = " → ".join(f"{value_ms:.0f}" for value_ms in values_ms if np.isfinite(value_ms))
        names = _SIDE_NAMES if self._document.view.colour_by_side else _CLOUD_NAMES
        kind = "Left out" if pairs.kinds[point] >= LEFT_OUT else names[pairs.kinds[point]]
        beat = marks.beat_hint(self._document.state.beats, pairs.beats[point]).partition("\n")[0]
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.show_hint(f"{intervals} ms\n{kind}\n{beat}", position)

    def scroll_wheel(self, position: QPointF, notches: QPointF, modifiers: Modifiers) -> None:
        self.zoom(_ZOOM_A_NOTCH ** notches.y(), position)

    def fill_context_menu(self, menu: QMenu, position: QPointF) -> None:
        gestures.select_for_menu(self._document, self._beat_at(position))
        self._actions.fill_beat_menu(menu)

    def _remark_on_outsiders(self) -> None:
        frame, a_ms, b_ms = self.frame, self.pairs.a_ms, self.pairs.b_ms
        count = np.count_nonzero(
            (a_ms < frame.left) | (a_ms > frame.right) | (b_ms < frame.bottom) | (b_ms > frame.top)
        )
        fate = "held at the edge" if self._is_fitted else "out of view"
        self.show_caption(f"{counted(int(count), 'point')} {fate}" if count else "")

    def _middle_px(self) -> QPointF:
        """The middle of the clouds if that is in sight, or else of the plot."""
        frame, mean_ms = self.frame, self._document.analysis.values["mean_rr_ms"]
        if isinstance(mean_ms, Unavailable):
            return frame.rect.center()
        middle = QPointF(frame.x_px(mean_ms), frame.y_px(mean_ms))
        return middle if frame.rect.contains(middle) else frame.rect.center()

    def _points_px(self, pairs: Pairs) -> tuple[Floats, Floats]:
        """Until the user zooms, a point beyond the scale waits at its edge, where it can be seen and clicked."""
        frame = self.frame
        x_px, y_px = frame.x_px(pairs.a_ms), frame.y_px(pairs.b_ms)
        if not self._is_fitted:
            return x_px, y_px
        return np.clip(x_px, _EDGE_PX, frame.width_px - _EDGE_PX), np.clip(y_px, _EDGE_PX, frame.height_px - _EDGE_PX)

    def _beat_at(self, position: QPointF) -> int | None:
        point = nearest_point(position, *self._points_px(self.pairs), _PICK_PX)
        return None if point is None else int(self.pairs.beats[point])

    def _paint_points(self, painter: QPainter, frame: Frame) -> None:
        drawn = self._drawn()
        x_px, y_px = self._points_px(drawn)
        size_px = 8 if len(x_px) < 120 else 7 if len(x_px) < 700 else 6 if len(x_px) < _MOST_MARKERS else 5
        markers, kinds = point_markers(size_px, self.pairs.counts()[LEFT_OUT]), drawn.kinds
        if len(x_px) > _MOST_MARKERS:
            # Cells no finer than the sampling grid, or the picture would fall apart into dots.
            cell_px = max(2.0, frame.x_scale * 1000 / (self._document.recording.rate_hz or 1000))
            if cell_px < 2 * size_px:
                lonely = paint_density(painter, frame, x_px, y_px, kinds, [each.colour for each in markers], cell_px)
                x_px, y_px, kinds = x_px[lonely], y_px[lonely], kinds[lonely]
        draw_markers(painter, frame, x_px, y_px, markers, kinds)
        if self._reached_count is not None:
            return
        paint_ellipse(painter, frame, self._document.analysis)
        if not len(self._document.analysis.points.starts):
            painter.setPen(QColor(colours().muted))
            text = "No points: the span holds no\ntwo successive normal intervals."
            painter.drawText(frame.rect, Qt.AlignmentFlag.AlignCenter, text)

    def _paint_overlay(self, painter: QPainter, frame: Frame) -> None:
        if self._reached_count is not None:
            self._paint_trail(painter, frame)
            return
        # A selected beat is marked even when its pair is left out and those are hidden.
        is_selected = np.zeros(len(self._document.state.beats), dtype=bool)
        is_selected[self._document.selected] = True
        selected = self.all_pairs[np.flatnonzero(is_selected[self.all_pairs.beats])]
        marks.paint_selected_points(
            painter, frame, *self._points_px(selected), marks.is_current(self._document, selected.beats)
        )
        if self._lasso:
            self._lasso.paint(painter)

    def _take_pairs(self) -> None:
        view = self._document.view
        self.all_pairs = pairs_of(self._document.analysis, view.colour_by_side)
        self.pairs = self.all_pairs if view.show_left_out else self.all_pairs[self.all_pairs.kinds < LEFT_OUT]
        self._remark_on_outsiders()
        self._points.update()

    def _on_playback(self) -> None:
        if (count := self._count_reached()) != self._reached_count:
            self._reached_count = count
            self._points.update()
            self._overlay.update()

    def _count_reached(self) -> int | None:
        """Of the beats that playback has passed."""
        now_s = self._document.playback.now_s
        return None if now_s is None else int(np.searchsorted(self._document.state.beats.times_s, now_s, "right"))

    def _drawn(self) -> Pairs:
        """During playback, the pairs whose following interval has ended."""
        return self.pairs if self._reached_count is None else self.pairs[self.pairs.beats + 2 < self._reached_count]

    def _paint_trail(self, painter: QPainter, frame: Frame) -> None:
        drawn = self._drawn()
        x_px, y_px = self._points_px(drawn[np.flatnonzero(drawn.kinds < LEFT_OUT)[-_TRAIL_POINTS:]])
        for age in range(1, len(x_px)):
            painter.setPen(pen(translucent(colours().text, 1 - age / _TRAIL_POINTS), 1.4))
            draw_curve(painter, x_px[::-1][age - 1 : age + 1], y_px[::-1][age - 1 : age + 1])
        marks.paint_selected_points(painter, frame, x_px[-1:], y_px[-1:], np.ones(len(x_px[-1:]), dtype=bool))

    def _on_opened(self) -> None:
        self._is_fitted, self._fitted_for = True, None
        self._on_view_changed()

    def _on_view_changed(self) -> None:
        self._take_pairs()
        self._refit()

    def _on_history_changed(self) -> None:
        self.cancel_gesture()
        self._refit()

    def _refit(self) -> None:
        """Another choice of points gets a new fit, unless the user has zoomed. An edit of beats never does."""
        state, view = self._document.state, self._document.view
        choice = (state.span, view.show_left_out, view.show_left_out or state.settings.correction)
        if self._is_fitted and choice != self._fitted_for:
            self._fitted_for = choice
            self.fit()
