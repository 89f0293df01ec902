"""The presentation mode: one panel fills the screen, in large type and with thick lines."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from tachoscope.gui.plot.canvas import Canvas

_PLOT_MAGNIFICATION = 1.7
_TEXT_MAGNIFICATION = 1.45


class Magnifier:
    """Enlarges some widgets with all that is in them, until `restore`."""

    def __init__(self, widgets: Sequence[QWidget]) -> None:
        self._widgets = widgets
        self._widths_px: dict[QWidget, int] = {}
        for widget in widgets:
            widget.setStyleSheet(f"QWidget {{ font-size: {widget.font().pointSizeF() * _TEXT_MAGNIFICATION:.1f}pt; }}")
            for child in widget.findChildren(QWidget):
                if child.minimumWidth() == child.maximumWidth():  # sized for its text
                    self._widths_px[child] = child.minimumWidth()
                    child.setFixedWidth(round(child.minimumWidth() * _TEXT_MAGNIFICATION))
        self._magnify_plots(_PLOT_MAGNIFICATION)

    def restore(self) -> None:
        for widget in self._widgets:
            widget.setStyleSheet("")
        for child, width_px in self._widths_px.items():
            child.setFixedWidth(width_px)
        self._magnify_plots(1.0)

    def _magnify_plots(self, factor: float) -> None:
        for widget in self._widgets:
            for canvas in widget.findChildren(Canvas):
                canvas.magnify(factor)
