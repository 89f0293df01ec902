"""A plot area with two axes, layers that paint in pixels, and the mouse reduced to clicks, drags and hovers."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QFont,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QGraphicsItem, QGraphicsView, QMenu

from tachoscope.gui.icons import icon
from tachoscope.gui.plot.axes import PLOT_TEXT_SCALE, Axis
from tachoscope.gui.plot.export import copy_plot, save_plot
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.markers import Marker
from tachoscope.gui.theme import colours, theme
from tachoscope.gui.widgets import label, scaled_font

Modifiers = Qt.KeyboardModifier
_DRAG_THRESHOLD_PX = 3


class Gesture:
    """A drag under way. Positions are in the pixels of the drawing area."""

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """The button was released."""

    def cancel(self) -> None:
        """Escape was pressed, or something else changed the review."""


class Layer(QGraphicsItem):
    def __init__(self, canvas: "Canvas", paint: Callable[[QPainter, Frame], None]) -> None:
        super().__init__(canvas.box)
        self._canvas, self._paint = canvas, paint

    def boundingRect(self) -> QRectF:
        return self._canvas.box.rect()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.save()
        painter.setFont(self._canvas.plot_font)
        try:
            self._paint(painter, self._canvas.frame)
        finally:
            painter.restore()


class Canvas(pg.GraphicsView):
    """Subclasses add layers, and override the methods from `click` on."""

    def __init__(self, name: str, x_axis: Axis, y_axis: Axis) -> None:
        self.magnification, self._shows_focus = 1.0, False
        super().__init__(background=None)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAcceptDrops(False)  # a dropped file belongs to the window
        self.x_axis, self.y_axis = x_axis, y_axis
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.grid = pg.GraphicsLayout()
        self.grid.setContentsMargins(2, 2, 2, 0)
        self.grid.setSpacing(0)
        self.grid.addItem(y_axis, 0, 0)
        self.grid.addItem(self.box, 0, 1)
        self.grid.addItem(x_axis, 1, 1)
        self.setCentralItem(self.grid)
        x_axis.linkToView(self.box)
        y_axis.linkToView(self.box)

        self.hint = label(role="hint")
        self.hint.setParent(self)
        self.hint.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hint.hide()
        self._layers: list[Layer] = []
        self._press: tuple[QPointF, Qt.MouseButton] | None = None
        self._gesture: Gesture | None = None
        self.box.sigResized.connect(self._on_resized)
        theme().changed.connect(self._on_theme_changed)
        self._colour_axes()

    @property
    def frame(self) -> Frame:
        (left, right), (bottom, top) = self.box.viewRange()
        return Frame(left, right, bottom, top, max(self.box.width(), 1.0), max(self.box.height(), 1.0))

    @property
    def plot_font(self) -> QFont:
        return scaled_font(QApplication.font(), PLOT_TEXT_SCALE)

    @property
    def scene_size(self) -> QSizeF:
        """In the pixels that layers paint in."""
        return QSizeF(self.size()) / self.magnification

    def magnify(self, factor: float) -> None:
        """Type, lines and markers alike."""
        self.magnification = factor
        self.resizeEvent(None)

    def resizeEvent(self, event: object) -> None:
        self.setRange(QRectF(QPointF(), self.scene_size), padding=0, disableAutoPixel=False)

    def updateMatrix(self, propagate: bool = True) -> None:
        self.setSceneRect(self.range)
        self.setTransform(QTransform.fromScale(self.magnification, self.magnification))

    def paint_uncached(self, painter: QPainter) -> None:
        """For a file: a cached layer would arrive as a bitmap."""
        modes = {layer: layer.cacheMode() for layer in self._layers}
        for layer in modes:
            layer.setCacheMode(QGraphicsItem.CacheMode.NoCache)
        painter.save()
        QGraphicsView.render(self, painter, QRectF(self.rect()))
        painter.restore()
        for layer, mode in modes.items():
            layer.setCacheMode(mode)

    def legend(self) -> list[tuple[Marker, str]]:
        """What a saved copy of the plot needs under it."""
        return []

    def add_layer(self, paint: Callable[[QPainter, Frame], None], cached: bool = False) -> Layer:
        """A cached layer is painted again only after its own `update()` or the canvas's `redraw()`."""
        layer = Layer(self, paint)
        layer.setZValue(len(self._layers))
        if cached:
            layer.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self._layers.append(layer)
        return layer

    def set_ranges(self, x: tuple[float, float] | None = None, y: tuple[float, float] | None = None) -> None:
        before = self.frame
        self.box.setRange(xRange=x, yRange=y, padding=0)
        if self.frame != before:
            self.hint.hide()
            self.redraw()

    def redraw(self) -> None:
        for layer in self._layers:
            layer.update()

    def paint_grid(self, painter: QPainter, frame: Frame) -> None:
        """Faint lines at the ticks."""
        colour = QColor(colours().grid)
        for x in self.x_axis.ticks(frame.left, frame.right, frame.width_px):
            painter.fillRect(QRectF(round(frame.x_px(x)), 0, 1, frame.height_px), colour)
        for y in self.y_axis.ticks(frame.bottom, frame.top, frame.height_px):
            painter.fillRect(QRectF(0, round(frame.y_px(y)), frame.width_px, 1), colour)

    def widget_point(self, x: float, y: float) -> QPoint:
        """Where a pair of values lies on the widget."""
        frame = self.frame
        return ((self.box.scenePos() + QPointF(frame.x_px(x), frame.y_px(y))) * self.magnification).toPoint()

    def show_hint(self, text: str, position: QPointF) -> None:
        """Beside the pointer, at once; a tooltip would come late and stay behind."""
        self.hint.setText(text)
        self.hint.adjustSize()
        pointer, size = ((self.box.scenePos() + position) * self.magnification).toPoint(), self.hint.size()
        below = pointer.y() + 18
        self.hint.move(
            max(min(pointer.x() + 12, self.width() - size.width()), 0),
            below if below + size.height() <= self.height() else max(pointer.y() - 12 - size.height(), 0),
        )
        self.hint.show()

    def cancel_gesture(self) -> None:
        gesture, self._gesture, self._press = self._gesture, None, None
        self.hint.hide()
        if gesture:
            gesture.cancel()
            self.redraw()

    def click(self, position: QPointF, modifiers: Modifiers) -> None:
        """The left button went down and up inside the drawing area."""

    def double_click(self, position: QPointF, modifiers: Modifiers) -> None:
        self.click(position, modifiers)

    def start_drag(self, position: QPointF, button: Qt.MouseButton, modifiers: Modifiers) -> Gesture | None:
        return None

    def hover(self, position: QPointF) -> None:
        """May set the cursor and show a hint; both were reset just before."""

    def scroll_wheel(self, position: QPointF, notches: QPointF, modifiers: Modifiers) -> None:
        """One notch of a mouse wheel is 1; a touchpad gives fractions."""

    def fill_context_menu(self, menu: QMenu, position: QPointF) -> None:
        """What goes above the entries that copy and save the plot."""

    def area_resized(self) -> None:
        """The drawing area has a new size."""

    def restyle(self) -> None:
        """The theme has changed."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._press is None and event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._press = self._local(event.position()), event.button()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = self._local(event.position())
        self.hint.hide()
        if self._press and not event.buttons() & self._press[1]:
            self.cancel_gesture()  # the release went to a menu or a dialog
        if self._press is None:
            self.viewport().setCursor(Qt.CursorShape.ArrowCursor)
            if self.frame.rect.contains(position):
                self.hover(position)
            return
        start, button = self._press
        if self._gesture is None and (position - start).manhattanLength() > _DRAG_THRESHOLD_PX:
            self._gesture = self.start_drag(start, button, event.modifiers())
        if self._gesture:
            self._gesture.move(position, event.modifiers())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._press is None or event.button() != self._press[1]:
            return
        start, gesture, self._press, self._gesture = self._press[0], self._gesture, None, None
        if gesture:
            gesture.finish()
        elif event.button() == Qt.MouseButton.LeftButton and self.frame.rect.contains(start):
            self.click(start, event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        position = self._local(event.position())
        if event.button() == Qt.MouseButton.LeftButton and self.frame.rect.contains(position):
            self.cancel_gesture()
            self.double_click(position, event.modifiers())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._press is None:
            self.scroll_wheel(self._local(event.position()), QPointF(event.angleDelta()) / 120, event.modifiers())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.cancel_gesture()
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_context_menu(menu, self._local(QPointF(event.pos())))
        menu.addSeparator()
        menu.addAction(icon("content-copy"), "Copy Plot", lambda: copy_plot(self))
        menu.addAction(icon("image-outline"), "Save Plot As…", lambda: save_plot(self))
        menu.popup(event.globalPos())

    def focusInEvent(self, event: QFocusEvent) -> None:
        by_key = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        self._shows_focus = event.reason() in by_key
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._shows_focus = False
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._shows_focus:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().accent))
                painter.drawRect(self.viewport().rect().adjusted(0, 0, -1, -1))

    def leaveEvent(self, event: QEvent) -> None:
        self.hint.hide()

    def event(self, event: QEvent) -> bool:
        is_escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if is_escape and self._gesture:
            # Accepting the override keeps Escape from the window's own shortcut.
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                self.cancel_gesture()
            return True
        return bool(super().event(event))

    def _local(self, position: QPointF) -> QPointF:
        return position / self.magnification - self.box.scenePos()

    def _on_resized(self) -> None:
        for layer in self._layers:
            layer.prepareGeometryChange()
        self.area_resized()
        self.redraw()

    def _colour_axes(self) -> None:
        self.setBackground(colours().surface)
        self.x_axis.restyle()
        self.y_axis.restyle()

    def _on_theme_changed(self) -> None:
        self._colour_axes()
        self.restyle()
        self.redraw()
