"""The stretch of time that a view shows."""

from PySide6.QtCore import QObject, Signal

from tachoscope.recording import Span


class TimeWindow(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, shortest_s: float) -> None:
        super().__init__(parent)
        self._shortest_s = shortest_s
        self.extent = self.span = Span(0.0, 1.0)
        self.clock_at_zero_s: float | None = None

    @property
    def centre_s(self) -> float:
        return (self.span.start_s + self.span.end_s) / 2

    def reset(self, extent: Span) -> None:
        self.extent = self.span = extent

    def set_clock(self, clock_at_zero_s: float | None) -> None:
        if clock_at_zero_s != self.clock_at_zero_s:
            self.clock_at_zero_s = clock_at_zero_s
            self.changed.emit()

    def show(self, start_s: float, duration_s: float | None = None) -> None:
        """As near to this as the recording allows."""
        duration_s = self._allowed(self.span.duration_s if duration_s is None else duration_s)
        start_s = max(min(start_s, self.extent.end_s - duration_s), self.extent.start_s)
        span = Span(start_s, min(start_s + duration_s, self.extent.end_s))
        if span != self.span:
            self.span = span
            self.changed.emit()

    def show_all(self) -> None:
        self.show(self.extent.start_s, self.extent.duration_s)

    def pan(self, pages: float) -> None:
        self.show(self.span.start_s + pages * self.span.duration_s)

    def zoom(self, factor: float, fixed_s: float | None = None) -> None:
        """Above 1 shows less. The moment `fixed_s` stays where it is on the screen."""
        if fixed_s is None or not self.span.start_s <= fixed_s <= self.span.end_s:
            fixed_s = self.centre_s
        duration_s = self._allowed(self.span.duration_s / factor)
        self.show(fixed_s - (fixed_s - self.span.start_s) * duration_s / self.span.duration_s, duration_s)

    def centre_on(self, time_s: float, duration_s: float | None = None) -> None:
        duration_s = self._allowed(duration_s or self.span.duration_s)
        self.show(time_s - duration_s / 2, duration_s)

    def reveal(self, time_s: float) -> None:
        """Moves only if the moment is out of sight or at the very edge."""
        if abs(time_s - self.centre_s) > 0.45 * self.span.duration_s:
            self.centre_on(time_s)

    def _allowed(self, duration_s: float) -> float:
        return min(max(duration_s, self._shortest_s), self.extent.duration_s)
