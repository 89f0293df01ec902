"""A canvas whose x axis follows a `TimeWindow`, with panning, zooming and a scroll bar."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QScrollBar

from tachoscope.gui.plot.axes import Axis, TimeAxis
from tachoscope.gui.plot.canvas import Canvas, Gesture, Modifiers
from tachoscope.gui.time_window import TimeWindow

_ZOOM_A_NOTCH = 1.25
_PAGES_A_NOTCH = 0.15


class Pan(Gesture):
    def __init__(self, canvas: "TimeCanvas", start: QPointF) -> None:
        self._window, self._start = canvas.time_window, start
        self._start_s, self._px_a_second = self._window.span.start_s, canvas.frame.x_scale
        canvas.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        self._window.show(self._start_s - (position.x() - self._start.x()) / self._px_a_second)


class TimeCanvas(Canvas):
    def __init__(self, name: str, window: TimeWindow, y_axis: Axis, margin_px: float = 0) -> None:
        super().__init__(name, TimeAxis(), y_axis)
        self.time_window, self._margin_px = window, margin_px
        self._clock_s: float | None = None
        window.changed.connect(self.follow_window)

    def follow_window(self) -> None:
        span = self.time_window.span
        margin_s = span.duration_s * self._margin_px / max(self.frame.width_px - 2 * self._margin_px, 1)
        if self._clock_s != self.time_window.clock_at_zero_s:
            self._clock_s = self.time_window.clock_at_zero_s
            self.x_axis.set_clock(self._clock_s)
            self.redraw()
        self.set_ranges(x=(span.start_s - margin_s, span.end_s + margin_s))

    def area_resized(self) -> None:
        self.follow_window()

    def start_drag(self, position: QPointF, button: Qt.MouseButton, modifiers: Modifiers) -> Gesture | None:
        return Pan(self, position)

    def scroll_wheel(self, position: QPointF, notches: QPointF, modifiers: Modifiers) -> None:
        if abs(notches.x()) > abs(notches.y()):
            self.time_window.pan(-notches.x() * _PAGES_A_NOTCH)
        elif modifiers & Modifiers.ShiftModifier:
            self.time_window.pan(-notches.y() * _PAGES_A_NOTCH)
        else:
            self.time_window.zoom(_ZOOM_A_NOTCH ** notches.y(), self.frame.x_at(position.x()))


class TimeScrollBar(QScrollBar):
    """Counts in milliseconds, and shows only when there is somewhere to scroll to."""

    def __init__(self, name: str, window: TimeWindow) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self._window = window
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.valueChanged.connect(self._scroll)
        window.changed.connect(self.follow_window)

    def follow_window(self) -> None:
        span = self._window.span
        self.blockSignals(True)
        self.setRange(0, round((self._window.extent.end_s - span.duration_s) * 1000))
        self.setPageStep(round(span.duration_s * 1000))
        self.setSingleStep(self.pageStep() // 10)
        self.setValue(round(span.start_s * 1000))
        self.blockSignals(False)
        self.setVisible(self.maximum() > 0)

    def _scroll(self, start_ms: int) -> None:
        self._window.show(start_ms / 1000)
