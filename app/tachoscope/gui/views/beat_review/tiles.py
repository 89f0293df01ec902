"""The gallery: a small picture of each group's average beat, with its label and count."""

import numpy as np
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from tachoscope.gui.keyboard import ARROWS, KeptKeys
from tachoscope.gui.plot.lines import draw_curve, pen
from tachoscope.gui.theme import colours, translucent
from tachoscope.gui.widgets import scaled_font
from tachoscope.model.gallery import Tile
from tachoscope.wording import counted

_SIZE = QSize(104, 88)
_TEXT_PX = 17


class _Painter(QStyledItemDelegate):
    def __init__(self, tiles: "Tiles") -> None:
        super().__init__(tiles)
        self._tiles = tiles

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return _SIZE

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        tile, (low, high) = self._tiles.tiles[index.row()], self._tiles.value_range
        box, colour = QRectF(option.rect).adjusted(2.5, 2.5, -2.5, -2.5), colours().labels[tile.label]
        is_chosen = bool(option.state & QStyle.StateFlag.State_Selected)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(colours().selection, 2.5) if is_chosen else pen(colours().border))
        painter.setBrush(translucent(colour, 0.07))
        painter.drawRoundedRect(box, 5, 5)
        area = box.adjusted(4, _TEXT_PX, -4, -_TEXT_PX)
        heights = np.clip((tile.average - low) / (high - low), -0.2, 1.2).astype(np.float64)
        painter.setPen(pen(colours().trace))
        draw_curve(
            painter, np.linspace(area.left(), area.right(), len(heights)), area.bottom() - heights * area.height()
        )
        text = box.adjusted(6, 2, -6, -2)
        font = scaled_font(option.font, 0.9)
        painter.setFont(font)
        painter.setPen(QColor(colours().muted))
        painter.drawText(text, Qt.AlignmentFlag.AlignBottom, tile.name)
        if tile.reviewed_count == len(tile.times_s):
            painter.drawText(text, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight, "✓")
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor(colours().text))
        painter.drawText(text, Qt.AlignmentFlag.AlignRight, f"{len(tile.times_s):,}")
        painter.setPen(QColor(colour))
        painter.drawText(text, Qt.AlignmentFlag.AlignLeft, tile.label.name)
        painter.restore()


class Tiles(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tiles: list[Tile] = []
        self.value_range = (0.0, 1.0)
        self.setAccessibleName("Shape groups")
        self.setProperty("role", "gallery")
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setUniformItemSizes(True)
        self.setItemDelegate(_Painter(self))
        KeptKeys(self, ARROWS)

    def show_tiles(self, tiles: list[Tile], chosen: int | None) -> None:
        """All on one scale, which the large groups set."""
        self.blockSignals(True)
        scrolled = self.verticalScrollBar().value()
        self.clear()
        self.tiles = tiles
        if large := sorted(tiles, key=lambda tile: -len(tile.times_s))[:4]:
            low, high = min(tile.average.min() for tile in large), max(tile.average.max() for tile in large)
            self.value_range = float(low), float(high if high > low else low + 1)
        for tile in tiles:
            item = QListWidgetItem(
                f"{tile.name}: {counted(len(tile.times_s), 'beat')} labelled {tile.label.name}", self
            )
            item.setToolTip(f"{item.text()}, {tile.reviewed_count:,} of them reviewed")
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        if chosen is not None:
            self.setCurrentRow(chosen)
        self.blockSignals(False)
