"""The ECG plot: its scale, its layers and what the mouse does on it."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QMenu

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.gui.icons import icon
from tachoscope.gui.plot.axes import Axis
from tachoscope.gui.plot.canvas import Gesture, Modifiers
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_curve, pen
from tachoscope.gui.plot.time_canvas import TimeCanvas
from tachoscope.gui.theme import colours
from tachoscope.gui.views import gestures, marks
from tachoscope.gui.views.ecg import beat_layer, paper
from tachoscope.gui.views.ecg.beat_layer import LANE_PX
from tachoscope.gui.views.ecg.traces import Traces
from tachoscope.gui.views.playback_marks import paint_playback
from tachoscope.model.selection import Selection
from tachoscope.recording import Floats, Span

_GRAB_PX = 9
_CLICK_PX = 22
_MAGNET_PX = 3
_HEADROOM = 1.15  # ectopic beats are often taller than the usual ones
_BASELINE_SLACK = 0.12  # of the height; the paper follows a wandering baseline only beyond this


class _VoltageAxis(Axis):
    gain = 10.0

    def step(self, extent: float, size_px: float) -> float:
        """Ticks lie on every second bold line of the paper."""
        return 10 / self.gain

    def tickStrings(self, values: list[float], _scale: Any, step: float) -> list[str]:
        return [f"{round(value / step) * step:z.5g}".replace("-", "−") for value in values]


class _Lift(Gesture):
    """Dragging the voltage axis moves the trace up and down."""

    def __init__(self, canvas: "EcgCanvas", start: QPointF) -> None:
        self._canvas, self._offset_px = canvas, canvas.lift_px + start.y()

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        self._canvas.lift_px = self._offset_px - position.y()
        self._canvas.rescale()


class EcgCanvas(TimeCanvas):
    rescaled = Signal()

    def __init__(self, document: Document, editor: Editor, actions: Actions) -> None:
        self._document, self._editor, self._actions = document, editor, actions
        self._baseline: float | None = None
        self._standard_duration_s: float | None = None
        self._notches = 0.0
        self.lift_px = 0.0
        super().__init__("ECG", document.ecg_window, _VoltageAxis("left", "Voltage (mV)"))
        self.traces = Traces(document, self)
        self.add_layer(paper.paint_paper, cached=True)
        self._selection = self.add_layer(lambda painter, frame: beat_layer.paint_selection(painter, frame, document))
        self.add_layer(lambda painter, frame: marks.paint_exclusions(painter, frame, document.state))
        self.add_layer(lambda painter, frame: marks.paint_events(painter, frame, document.recording.markers, LANE_PX))
        self.add_layer(self._paint_trace, cached=True)
        self._beats = self.add_layer(self._paint_beats)
        playing = self.add_layer(lambda painter, frame: paint_playback(painter, frame, document))
        document.playback.moved.connect(playing.update)
        self.traces.changed.connect(self._on_trace_changed)
        document.opened.connect(self._on_opened)
        document.view_changed.connect(self._on_view_changed)
        document.intervals_changed.connect(self._beats.update)
        document.selection_changed.connect(self._selection.update)
        document.history_changed.connect(self.cancel_gesture)

    @property
    def gain_choices(self) -> list[float]:
        below, above = self.traces.raw.usual_reach if self.traces.raw else (0, 1)
        return paper.gain_choices(above - below)

    @property
    def gain(self) -> float:
        """Millimetres to one unit: the user's choice, or else the largest at which the trace fits."""
        choices = self.gain_choices
        if self._document.view.gain in choices or not self.traces.raw:
            return self._document.view.gain or choices[0]
        below, above = self.traces.raw.usual_reach
        fitting = [
            gain
            for gain in choices
            if _HEADROOM * (above - below) * gain * paper.PX_A_MM <= self.frame.height_px - LANE_PX
        ]
        return max(fitting, default=choices[0])

    def step_gain(self, steps: int) -> None:
        choices = self.gain_choices
        self._document.set_view(gain=choices[min(max(choices.index(self.gain) + steps, 0), len(choices) - 1)])

    def show_standard_speed(self) -> None:
        window, wanted_s = self.time_window, self.frame.width_px / (paper.STANDARD_SPEED_MM_S * paper.PX_A_MM)
        window.zoom(window.span.duration_s / wanted_s, self._document.selection.current_s)
        self._standard_duration_s = window.span.duration_s  # a very narrow panel or short recording allows no other

    def shown_values(self, times_s: Floats) -> Floats:
        """The trace as drawn, inverted if it is."""
        trace = self.traces.shown
        return self._sign * trace.values_at(times_s) if trace else np.full(len(times_s), np.nan)

    def follow_window(self) -> None:
        super().follow_window()
        self.rescale()

    def rescale(self) -> None:
        trace, frame = self.traces.shown, self.frame
        if trace is None:
            return
        self.y_axis.gain = self.gain
        px_a_unit = self.gain * paper.PX_A_MM
        height = frame.height_px / px_a_unit
        found = trace.baseline(self.time_window.span)
        if found is not None:
            slack = _BASELINE_SLACK * height
            self._baseline = found if self._baseline is None else min(max(self._baseline, found - slack), found + slack)
        middle = np.clip(sum(trace.usual_reach) / 2, -0.35 * height, 0.35 * height)
        centre = self._sign * ((self._baseline or 0.0) + middle) + (LANE_PX / 2 - self.lift_px) / px_a_unit
        self.set_ranges(y=(centre - height / 2, centre + height / 2))
        self.rescaled.emit()

    def area_resized(self) -> None:
        standard_s = self._standard_duration_s
        if standard_s and np.isclose(self.time_window.span.duration_s, standard_s):
            start_s = self.time_window.span.start_s
            self.show_standard_speed()
            self.time_window.show(start_s)
        super().area_resized()

    def click(self, position: QPointF, modifiers: Modifiers) -> None:
        index = self._beat_near(position, _CLICK_PX)
        if index is not None:
            gestures.click_beat(self._document, index, modifiers)
        elif not modifiers:
            self._document.select(Selection(current_s=self.frame.x_at(position.x())))

    def double_click(self, position: QPointF, modifiers: Modifiers) -> None:
        time_s = self.frame.x_at(position.x())
        if not beat_layer.has_room_for_labels(self._document.state.beats, self.frame):
            self._document.go_to(time_s)
        elif self._beat_near(position, _MAGNET_PX) is None:
            self._editor.add_at(time_s, snap=not modifiers & Modifiers.AltModifier)

    def start_drag(self, position: QPointF, button: Qt.MouseButton, modifiers: Modifiers) -> Gesture | None:
        if position.x() < 0:
            return _Lift(self, position)
        if button == Qt.MouseButton.LeftButton and self.frame.rect.contains(position):
            index = self._grabbed_beat(position)
            if index is not None and not modifiers & Modifiers.ShiftModifier:
                return self._move_beat(index, position)
            if position.y() < LANE_PX or modifiers & Modifiers.ShiftModifier:
                return gestures.SelectSpan(self._document, self, position)
        return super().start_drag(position, button, modifiers)

    def hover(self, position: QPointF) -> None:
        index = self._grabbed_beat(position)
        if index is not None:
            self.viewport().setCursor(Qt.CursorShape.SizeHorCursor)
            self.show_hint(marks.beat_hint(self._document.state.beats, index), position)
        elif position.y() < LANE_PX:
            self.viewport().setCursor(Qt.CursorShape.IBeamCursor)
        elif hint := marks.place_hint(self._document.state, self.frame, position.x()):
            self.show_hint(hint, position)

    def scroll_wheel(self, position: QPointF, notches: QPointF, modifiers: Modifiers) -> None:
        if not modifiers & Modifiers.ControlModifier:
            super().scroll_wheel(position, notches, modifiers)
            return
        self._notches += notches.y()
        if steps := int(self._notches):
            self._notches -= steps
            self.step_gain(steps)

    def fill_context_menu(self, menu: QMenu, position: QPointF) -> None:
        time_s = self.frame.x_at(position.x())
        gestures.select_for_menu(self._document, self._beat_near(position, self.frame.width_px), time_s)
        menu.addAction(icon("plus-circle-outline"), "Add Beat Here", lambda: self._editor.add_at(time_s))
        menu.addSeparator()
        self._actions.fill_beat_menu(menu)

    @property
    def _sign(self) -> int:
        return -1 if self._document.view.inverted else 1

    def _move_beat(self, index: int, start: QPointF) -> Gesture:
        from_s = float(self._document.state.beats.times_s[index])

        def shift_at(position: QPointF, modifiers: Modifiers) -> float:
            to_s = from_s + (position.x() - start.x()) / self.frame.x_scale
            if not modifiers & Modifiers.AltModifier:
                peak_s = self._editor.snapped(to_s, apart_from_s=from_s)
                if abs(peak_s - to_s) * self.frame.x_scale <= _MAGNET_PX:
                    to_s = peak_s
            return to_s - from_s

        return gestures.MoveBeats(self._document, index, shift_at)

    def _beat_near(self, position: QPointF, within_px: float) -> int | None:
        beats, frame = self._document.state.beats, self.frame
        if not len(beats):
            return None
        index = beats.nearest(frame.x_at(position.x()))
        return index if abs(frame.x_px(beats.times_s[index]) - position.x()) <= within_px else None

    def _grabbed_beat(self, position: QPointF) -> int | None:
        """A beat is held by its label or its dot, or anywhere along its line once selected. Elsewhere a drag pans."""
        beats, index = self._document.state.beats, self._beat_near(position, _GRAB_PX)
        if index is None or not beat_layer.has_room_for_labels(beats, self.frame):
            return None
        dot_px = self.frame.y_px(self.shown_values(beats.times_s[index : index + 1])[0])
        held = position.y() < LANE_PX or abs(position.y() - dot_px) <= _GRAB_PX or index in self._document.selected
        return index if held else None

    def _paint_trace(self, painter: QPainter, frame: Frame) -> None:
        if trace := self.traces.shown:
            times_s, values = trace.outline(
                Span(frame.left, frame.right), round(frame.width_px * self.devicePixelRatioF())
            )
            is_sparse = len(times_s) < 4 * frame.width_px and frame.x_scale > 40
            painter.setPen(pen(colours().trace, 1.1 if is_sparse else 1.0))
            draw_curve(painter, frame.x_px(times_s), frame.y_px(self._sign * values.astype(np.float64)))

    def _paint_beats(self, painter: QPainter, frame: Frame) -> None:
        beats = self._document.state.beats
        has_dots = beat_layer.has_room_for_labels(beats, frame)
        times_s = beats.times_s[beat_layer.beats_in_sight(beats, frame) if has_dots else slice(0)]
        beat_layer.paint_beats(painter, frame, self._document, frame.y_px(self.shown_values(times_s)))

    def _on_opened(self) -> None:
        self.lift_px = 0.0
        self.show_standard_speed()
        self.time_window.show(0.0)
        self.follow_window()

    def _on_trace_changed(self) -> None:
        self._baseline = None
        if trace := self.traces.shown:
            unit = trace.lead.unit
            self.y_axis.setLabel("Voltage (mV)" if unit == "mV" else "Uncalibrated")
        self._on_view_changed()

    def _on_view_changed(self) -> None:
        self.rescale()
        self.redraw()
