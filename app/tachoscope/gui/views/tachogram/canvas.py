"""The tachogram plot and what the mouse does on it."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QMenu

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.gui.plot.axes import Axis
from tachoscope.gui.plot.canvas import Gesture, Modifiers
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import pen
from tachoscope.gui.plot.markers import nearest_point
from tachoscope.gui.plot.time_canvas import TimeCanvas
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.views import gestures, marks
from tachoscope.gui.views.playback_marks import paint_playback
from tachoscope.gui.views.tachogram import interval_layer, span_bar, stage_lane
from tachoscope.gui.views.tachogram.span_bar import BAR_PX
from tachoscope.hrv.intervals import Fate
from tachoscope.model.selection import Selection
from tachoscope.recording import Span

_PICK_PX = 8
_FLAT_BOX_PX = 14
_ROOMY_PX = 5  # points this far apart can be dragged without being selected first
_FATE_REMARKS = {Fate.LEFT_OUT: ", left out", Fate.GAP: ", across missing data"}


class _SelectBox(gestures.SelectSpan):
    """A level drag selects a span of time; one that opens into a box selects the points inside it."""

    def __init__(self, document: Document, canvas: "TachogramCanvas", start: QPointF) -> None:
        super().__init__(document, canvas, start)
        self._tachogram = canvas

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        box = QRectF(self._start, position).normalized()
        self._tachogram.dragged_box = box if box.height() > _FLAT_BOX_PX else None
        if self._tachogram.dragged_box is None:
            super().move(position, modifiers)
            return
        x_px, y_px = self._tachogram.points_px()
        within_time = (x_px >= box.left()) & (x_px <= box.right())
        inside = within_time & (y_px >= box.top()) & (y_px <= box.bottom())
        if np.array_equal(inside, within_time):
            super().move(position, modifiers)
        else:
            self._document.select(Selection.of(self._document.state.beats, np.flatnonzero(inside) + 1))

    def finish(self) -> None:
        self._tachogram.dragged_box = None
        self._document.selection_changed.emit()

    def cancel(self) -> None:
        self._tachogram.dragged_box = None
        super().cancel()


class TachogramCanvas(TimeCanvas):
    def __init__(self, document: Document, editor: Editor, actions: Actions) -> None:
        self._document, self._editor, self._actions = document, editor, actions
        self.layer = interval_layer.IntervalLayer(document.state)
        self.dragged_box: QRectF | None = None
        self.top_px, self._offers_stages = BAR_PX, False
        super().__init__("Tachogram", document.tachogram_window, Axis("left", "RR (ms)"), margin_px=6)
        self._data = self.add_layer(self._paint_data, cached=True)
        self._overlay = self.add_layer(self._paint_overlay)
        playing = self.add_layer(lambda painter, frame: paint_playback(painter, frame, document))
        document.playback.moved.connect(playing.update)
        document.opened.connect(self._on_opened)
        document.intervals_changed.connect(self._on_intervals_changed)
        for signal in (
            document.span_changed,
            document.stages_changed,
            document.selection_changed,
            document.ecg_window.changed,
        ):
            signal.connect(self._overlay.update)
        document.history_changed.connect(self.cancel_gesture)
        document.stages_changed.connect(self._make_room_for_stages)
        document.stages_changed.connect(self._data.update)

    def offer_stages(self, is_offered: bool) -> None:
        """The lane for drawing stages shows while there are any, or while it is offered."""
        self._offers_stages = is_offered
        self._make_room_for_stages()

    def points_px(self) -> tuple[np.ndarray, np.ndarray]:
        """Of every interval, drawn or not. Point k stands for beat k + 1, which closes it."""
        frame, intervals = self.frame, self.layer.intervals
        return frame.x_px(intervals.end_times_s), interval_layer.height_px(frame, intervals.measured_ms, self.top_px)

    def follow_window(self) -> None:
        super().follow_window()
        low_ms, high_ms = self.layer.fitted_range_ms(self.time_window.span)
        self.set_ranges(
            y=(low_ms, high_ms + (high_ms - low_ms) * self.top_px / max(self.frame.height_px - self.top_px, 1))
        )

    def click(self, position: QPointF, modifiers: Modifiers) -> None:
        index = self._beat_at(position)
        if position.y() >= self.top_px and index is not None:
            gestures.click_beat(self._document, index, modifiers)
            self._document.go_to(float(self._document.state.beats.times_s[index]))

    def double_click(self, position: QPointF, modifiers: Modifiers) -> None:
        if position.y() < BAR_PX:
            self._editor.analyse(None)
        elif position.y() < self.top_px and (stage := stage_lane.stage_at(self.frame, self._document.state, position)):
            self._editor.analyse(stage)

    def start_drag(self, position: QPointF, button: Qt.MouseButton, modifiers: Modifiers) -> Gesture | None:
        if button != Qt.MouseButton.LeftButton or not 0 <= position.y() <= self.frame.height_px:
            return super().start_drag(position, button, modifiers)
        if BAR_PX <= position.y() < self.top_px:
            return stage_lane.DragStage(self._document, self, position)
        if not modifiers & Modifiers.ShiftModifier:
            if (index := self._grabbed_beat(position)) is not None:
                px_a_second = self.frame.y_scale * 1000
                return gestures.MoveBeats(self._document, index, lambda to, _: (position.y() - to.y()) / px_a_second)
            if position.y() < BAR_PX or self._is_on_edge(position):
                return span_bar.DragSpan(self._document, self, position)
        return _SelectBox(self._document, self, position)

    def hover(self, position: QPointF) -> None:
        state, cursor = self._document.state, Qt.CursorShape
        if BAR_PX <= position.y() < self.top_px:
            self.viewport().setCursor(stage_lane.cursor_at(self.frame, state, position))
            return
        if self._grabbed_beat(position) is not None:
            self.viewport().setCursor(cursor.SizeVerCursor)
        elif self._is_on_edge(position):
            self.viewport().setCursor(cursor.SplitHCursor)
            return
        elif position.y() < BAR_PX:
            self.viewport().setCursor(cursor.OpenHandCursor if state.span else cursor.IBeamCursor)
            return
        point = nearest_point(position, *self.points_px(), _PICK_PX)
        if point is not None:
            fate = Fate(self.layer.intervals.fates[point])
            remark = _FATE_REMARKS.get(fate, "")
            if fate == Fate.REPLACED:
                remark = f", replaced by {self.layer.intervals.corrected_ms[point]:.0f} ms"
            beat = marks.beat_hint(state.beats, point + 1)
            self.show_hint(f"RR {self.layer.intervals.measured_ms[point]:.0f} ms{remark}\n{beat}", position)
        elif hint := marks.place_hint(state, self.frame, position.x()):
            self.show_hint(hint, position)

    def fill_context_menu(self, menu: QMenu, position: QPointF) -> None:
        gestures.select_for_menu(self._document, self._beat_at(position), self.frame.x_at(position.x()))
        self._actions.fill_beat_menu(menu)

    def _beat_at(self, position: QPointF) -> int | None:
        """That of the point under the pointer, or else the nearest in time."""
        point = nearest_point(position, *self.points_px(), _PICK_PX)
        if point is not None:
            return point + 1
        beats = self._document.state.beats
        return beats.nearest(self.frame.x_at(position.x())) if len(beats) else None

    def _grabbed_beat(self, position: QPointF) -> int | None:
        """Where there is an ECG, beats are moved on that."""
        if self._document.recording.leads or position.y() < self.top_px:
            return None
        x_px, y_px = self.points_px()
        selected = self._document.selected
        selected = selected[selected > 0]
        if len(selected) == 1 and nearest_point(position, x_px[selected - 1], y_px[selected - 1], _PICK_PX) == 0:
            return int(selected[0])
        point = nearest_point(position, x_px, y_px, _PICK_PX / 2)
        in_sight = self._document.state.beats.inside(self.time_window.span)
        is_roomy = (in_sight.stop - in_sight.start) * _ROOMY_PX <= self.frame.width_px
        return point + 1 if point is not None and is_roomy else None

    def _is_on_edge(self, position: QPointF) -> bool:
        return span_bar.edge_at(self.frame, self._document.state.chosen_span, position) is not None

    def _paint_data(self, painter: QPainter, frame: Frame) -> None:
        self.paint_grid(painter, frame)
        marks.paint_exclusions(painter, frame, self._document.state)
        marks.paint_events(painter, frame, stage_lane.events_beside_stages(self._document.state), self.top_px)
        self.layer.paint(painter, frame, self.top_px)

    def _paint_overlay(self, painter: QPainter, frame: Frame) -> None:
        document = self._document
        span_bar.paint_span(painter, frame, document.state)
        if self.top_px > BAR_PX:
            stage_lane.paint_stages(painter, frame, document.state)
        marks.paint_selected_span(painter, frame, document)
        if document.recording.leads:
            self._paint_ecg_window(painter, frame, document.ecg_window.span)
        selected = document.selected
        selected = selected[selected > 0] if document.selection.span is None else selected[:0]
        x_px = frame.x_px(self.layer.intervals.end_times_s[selected - 1])
        y_px = interval_layer.height_px(frame, self.layer.intervals.measured_ms[selected - 1], self.top_px)
        marks.paint_selected_points(painter, frame, x_px, y_px, marks.is_current(document, selected))
        if self.dragged_box:
            painter.setPen(pen(colours().text, dashed=True))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.dragged_box)

    def _paint_ecg_window(self, painter: QPainter, frame: Frame, window: Span) -> None:
        band = frame.band(window.start_s, window.end_s).adjusted(-1, self.top_px + 1, 1, -1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen(translucent(colours().text, 0.55)))
        painter.setBrush(translucent(colours().text, 0.08))
        painter.drawRect(band)

    def _make_room_for_stages(self) -> None:
        top_px = BAR_PX + stage_lane.LANE_PX * (self._offers_stages or bool(self._document.state.stages))
        if top_px != self.top_px:
            self.top_px = top_px
            self.follow_window()

    def _on_opened(self) -> None:
        self._on_intervals_changed()
        self.follow_window()

    def _on_intervals_changed(self) -> None:
        self.layer = interval_layer.IntervalLayer(self._document.state)
        self._data.update()
