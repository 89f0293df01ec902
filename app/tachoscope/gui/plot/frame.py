"""The mapping between a plot's values and the pixels of its drawing area."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QRectF


@dataclass(frozen=True)
class Frame:
    """Each method takes a number or an array."""

    left: float
    right: float
    bottom: float
    top: float
    width_px: float
    height_px: float

    @property
    def x_scale(self) -> float:
        """Pixels to one unit."""
        return self.width_px / (self.right - self.left)

    @property
    def y_scale(self) -> float:
        return self.height_px / (self.top - self.bottom)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width_px, self.height_px)

    def x_px(self, x: Any) -> Any:
        return (x - self.left) * self.x_scale

    def y_px(self, y: Any) -> Any:
        return (self.top - y) * self.y_scale

    def x_at(self, x_px: Any) -> Any:
        return self.left + x_px / self.x_scale

    def y_at(self, y_px: Any) -> Any:
        return self.top - y_px / self.y_scale

    def band(self, start: float, end: float) -> QRectF:
        """The full height between two x values, cut a little outside the plot: Qt misdraws enormous shapes."""
        left_px, right_px = (min(max(self.x_px(x), -20), self.width_px + 20) for x in (start, end))
        return QRectF(left_px, 0, right_px - left_px, self.height_px)
