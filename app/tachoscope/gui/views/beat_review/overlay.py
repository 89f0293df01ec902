"""A group's beats drawn on top of each other. A box picks those that pass through it."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from tachoscope.gui.document import Document
from tachoscope.gui.plot.axes import Axis
from tachoscope.gui.plot.canvas import Canvas, Gesture, Modifiers
from tachoscope.gui.plot.frame import Frame
from tachoscope.gui.plot.lines import draw_curve, pen
from tachoscope.gui.theme import colours
from tachoscope.model.gallery import OFFSETS_S, Gallery, Tile
from tachoscope.model.selection import Selection
from tachoscope.recording import Floats, Samples

_TYPICAL_DRAWN, _STRAYS_DRAWN = 700, 300
_MOST_HIGHLIGHTED = 60
_CLICK_PX = 4


class _Box(Gesture):
    def __init__(self, overlay: "Overlay", start: QPointF) -> None:
        self._overlay, self._start = overlay, start
        self._adds = False

    def move(self, position: QPointF, modifiers: Modifiers) -> None:
        self._adds = bool(modifiers & Modifiers.ControlModifier)
        self._overlay.show_box(QRectF(self._start, position).normalized())

    def finish(self) -> None:
        if box := self._overlay.dragged_box:
            self._overlay.pick(box, self._adds)
        self.cancel()

    def cancel(self) -> None:
        self._overlay.show_box(None)


class Overlay(Canvas):
    def __init__(self, document: Document) -> None:
        self._document = document
        self._gallery: Gallery | None = None
        self.tile: Tile | None = None
        self._drawn: Samples = np.empty((0, len(OFFSETS_S)), dtype=np.float32)
        self.dragged_box: QRectF | None = None
        self.empty_text = ""
        super().__init__("Beats of the group", Axis("bottom", "Time from the beat (ms)"), Axis("left", "Voltage (mV)"))
        self.setMinimumWidth(240)
        self.add_layer(self._paint_beats, cached=True)
        self._marks = self.add_layer(self._paint_marks)
        document.selection_changed.connect(self._marks.update)

    def show_tile(self, gallery: Gallery | None, tile: Tile | None) -> None:
        self._gallery, self.tile = gallery, tile
        unit = "Voltage (mV)" if gallery is None or gallery.lead.unit == "mV" else "Uncalibrated"
        self.x_axis.set_scale("Time from the beat (ms)", "linear", blank=tile is None)
        self.y_axis.set_scale(unit, "linear", blank=tile is None)
        if gallery and tile:
            self._drawn = gallery.traces(_typical_and_strays_s(gallery, tile))
            low, high = np.percentile(self._drawn.min(axis=1), 2), np.percentile(self._drawn.max(axis=1), 98)
            spare = 0.15 * (high - low) or 1.0
            self.set_ranges((self._offsets_ms[0], self._offsets_ms[-1]), (float(low - spare), float(high + spare)))
        self.redraw()

    def show_box(self, box: QRectF | None) -> None:
        self.dragged_box = box
        self._marks.update()

    def pick(self, box: QRectF, adds: bool = False) -> None:
        """From all the group's beats, drawn or not."""
        if not (self._gallery and self.tile):
            return
        frame, beats = self.frame, self._document.state.beats
        ends_s = np.interp(frame.x_at(np.array([box.left(), box.right()])), self._offsets_ms, OFFSETS_S)
        offsets_s = np.concatenate([ends_s, OFFSETS_S[(ends_s[0] < OFFSETS_S) & (ends_s[1] > OFFSETS_S)]])
        values = self._gallery.traces(self.tile.times_s, offsets_s)
        crosses = (values.max(axis=1) >= frame.y_at(box.bottom())) & (values.min(axis=1) <= frame.y_at(box.top()))
        picked_s = np.union1d(self.tile.times_s[crosses], self._document.selection.times_s if adds else [])
        self._document.select(selection := Selection.of(beats, Selection(picked_s).indices(beats)))
        if selection.current_s is not None:
            self._document.go_to(selection.current_s)

    def start_drag(self, position: QPointF, button: Qt.MouseButton, modifiers: Modifiers) -> Gesture | None:
        return _Box(self, position)

    def click(self, position: QPointF, modifiers: Modifiers) -> None:
        reach = QPointF(_CLICK_PX, _CLICK_PX)
        self.pick(QRectF(position - reach, position + reach), bool(modifiers & Modifiers.ControlModifier))

    def hover(self, position: QPointF) -> None:
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)

    @property
    def _offsets_ms(self) -> Floats:
        return 1000 * OFFSETS_S / (self._gallery.state.settings.heart_speed if self._gallery else 1)

    def _paint_beats(self, painter: QPainter, frame: Frame) -> None:
        if self.tile is None:
            painter.setPen(QColor(colours().muted))
            painter.drawText(frame.rect, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text)
            return
        self.paint_grid(painter, frame)
        ratio = self.devicePixelRatioF()
        counts = _crossings(
            frame.y_px(self._drawn) * ratio, round(frame.width_px * ratio), round(frame.height_px * ratio)
        )
        pixels = np.empty((*counts.shape, 4), dtype=np.uint8)
        pixels[..., :3] = QColor(colours().trace).getRgb()[:3]  # type: ignore[index]
        # A single beat stays visible beside a thousand.
        pixels[..., 3] = (counts > 0) * (70 + 185 * np.log1p(counts) / np.log1p(max(counts.max(), 1)))
        painter.drawImage(
            frame.rect, QImage(pixels.data, counts.shape[1], counts.shape[0], QImage.Format.Format_RGBA8888)
        )

    def _paint_marks(self, painter: QPainter, frame: Frame) -> None:
        if self._gallery and self.tile:
            picked_s = np.intersect1d(self.tile.times_s, self._document.selection.times_s, assume_unique=True)
            if 0 < len(picked_s) < len(self.tile.times_s):
                painter.setPen(pen(colours().selection))
                for trace in self._gallery.traces(picked_s[:: -(-len(picked_s) // _MOST_HIGHLIGHTED)]):
                    draw_curve(painter, frame.x_px(self._offsets_ms), frame.y_px(trace.astype(np.float64)))
        if self.dragged_box:
            painter.setPen(pen(colours().text, dashed=True))
            painter.drawRect(self.dragged_box)


def _typical_and_strays_s(gallery: Gallery, tile: Tile) -> Floats:
    """Of a large group, an even sample and the beats least like its average."""
    if len(tile.times_s) <= _TYPICAL_DRAWN + _STRAYS_DRAWN:
        return tile.times_s
    coarse = slice(None, None, 6)
    oddness = np.abs(gallery.traces(tile.times_s, OFFSETS_S[coarse]) - tile.average[coarse]).max(axis=1)
    return np.union1d(
        tile.times_s[:: len(oddness) // _TYPICAL_DRAWN], tile.times_s[np.argsort(oddness)[-_STRAYS_DRAWN:]]
    )


def _crossings(y_px: np.ndarray, width: int, height: int) -> np.ndarray:
    """How many of the traces pass through each pixel."""
    places = np.linspace(0, y_px.shape[1] - 1.001, width + 1)
    before = places.astype(np.intp)
    edges = y_px[:, before] + (places - before) * (y_px[:, before + 1] - y_px[:, before])
    tops = np.clip(np.floor(np.minimum(edges[:, :-1], edges[:, 1:])), 0, height).astype(np.intp)
    ends = np.clip(np.floor(np.maximum(edges[:, :-1], edges[:, 1:])) + 1, 0, height).astype(np.intp)
    starting, ending = (
        np.bincount((rows * width + np.arange(width)).ravel(), minlength=(height + 1) * width) for rows in (tops, ends)
    )
    return np.cumsum((starting - ending).reshape(height + 1, width), axis=0)[:-1]
