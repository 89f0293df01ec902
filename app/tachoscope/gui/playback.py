"""Plays a recording: a moment that moves on in real time, and that the views follow."""

import time

from PySide6.QtCore import QObject, QTimer, Signal

from tachoscope.gui.time_window import TimeWindow
from tachoscope.recording import Span

_FRAME_MS = 25
_NOW_AT = 0.8  # of the view's width


class Playback(QObject):
    moved = Signal()
    changed = Signal()
    """It started, paused or ended."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.now_s: float | None = None
        """None while there is no playback."""
        self.speed = 1.0
        self._span = Span(0, 0)
        self._window: TimeWindow | None = None
        self._ticked_s = 0.0
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._tick)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def play(self, span: Span, window: TimeWindow, from_s: float | None = None) -> None:
        """Goes on from a pause; or else from `from_s`, or the span's start."""
        self._span, self._window, self._ticked_s = span, window, time.monotonic()
        for start_s in (self.now_s, from_s, span.start_s):
            if start_s is not None and span.start_s <= start_s < span.end_s:
                self.now_s = start_s
                break
        self._timer.start()
        self.changed.emit()
        self._tick()

    def pause(self) -> None:
        self._timer.stop()
        self.changed.emit()

    def end(self) -> None:
        if self.now_s is not None:
            self.now_s = None
            self.pause()
            self.moved.emit()

    def _tick(self) -> None:
        if self.now_s is None or self._window is None:
            return
        before_s, self._ticked_s = self._ticked_s, time.monotonic()
        self.now_s = min(self.now_s + self.speed * (self._ticked_s - before_s), self._span.end_s)
        self._window.show(self.now_s - _NOW_AT * self._window.span.duration_s)
        self.moved.emit()
        if self.now_s == self._span.end_s:
            self.pause()
