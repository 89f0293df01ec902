"""The gallery of shape groups beside the chosen group's beats. Choosing a group selects its beats."""

from functools import partial

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from tachoscope.gui.document import Document
from tachoscope.gui.views.beat_review.overlay import Overlay
from tachoscope.gui.views.beat_review.tiles import Tiles
from tachoscope.gui.widgets import ElidedLabel, icon_button, row
from tachoscope.gui.worker import Worker
from tachoscope.model.gallery import Gallery, make_gallery
from tachoscope.model.selection import Selection
from tachoscope.recording import Floats

_ADVICE = "Choose a group, then press N, S, V or Q to label it all. Drag a box to pick out strays."


class ShapeGroups(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._worker = Worker(self)
        self._gallery: Gallery | None = None
        self._asked_for: tuple[object, object] = (None, None)
        self.tiles, self.overlay, advice = Tiles(), Overlay(document), ElidedLabel(_ADVICE, "muted")
        self.select_all = icon_button("select-all", "Whole group", partial(self._select, False), with_text=True)
        self.select_rest = icon_button("select-inverse", "The rest", partial(self._select, True), with_text=True)
        header = row(4)
        header.addWidget(advice, 1)
        header.addLayout(row(self.select_all, self.select_rest, spacing=2))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addLayout(header, 0, 0, 1, 2)
        grid.addWidget(self.tiles, 1, 0)
        grid.addWidget(self.overlay, 1, 1)
        for column in (0, 1):
            grid.setColumnStretch(column, 1)
        self.tiles.itemSelectionChanged.connect(self._choose)
        self.tiles.itemClicked.connect(self._choose)
        document.opened.connect(self._on_opened)
        for signal in (document.history_changed, document.view_changed):
            signal.connect(self._regroup)

    def showEvent(self, event: QShowEvent) -> None:
        self._regroup()

    def _on_opened(self) -> None:
        self._worker.cancel()
        self._asked_for = (None, None)
        self._show(None)

    def _regroup(self) -> None:
        state, lead = self._document.committed, self._document.lead
        if self.isVisible() and lead and (self._asked_for[0] is not state or self._asked_for[1] is not lead):
            self._asked_for = (state, lead)
            self._worker.start("Grouping", partial(make_gallery, state, lead.name, self._gallery), self._show)

    def _show(self, gallery: Gallery | None) -> None:
        """The choice stays with the tile that now holds most of the beats it held."""
        self._gallery, before = gallery, self.overlay.tile
        tiles = gallery.tiles if gallery else []
        shared = [np.isin(before.times_s, tile.times_s).sum() if before else 0 for tile in tiles]
        chosen = int(np.argmax(shared)) if any(shared) else None
        self.tiles.show_tiles(tiles, chosen)
        waiting = "Grouping the beats…" if self._document.lead else "Shape groups need an ECG, and none is open."
        self.overlay.empty_text = "Choose a group to see its beats." if tiles else "No beats." if gallery else waiting
        self._show_tile(chosen)

    def _show_tile(self, position: int | None) -> None:
        self.overlay.show_tile(self._gallery, None if position is None else self.tiles.tiles[position])
        for button in (self.select_all, self.select_rest):
            button.defaultAction().setEnabled(position is not None)

    def _choose(self) -> None:
        if self.tiles.selectedItems():
            self._show_tile(self.tiles.currentRow())
            self._select(False)

    def _select(self, only_the_rest: bool) -> None:
        if tile := self.overlay.tile:
            times_s: Floats = np.setdiff1d(tile.times_s, self._document.selection.times_s if only_the_rest else [])
            beats = self._document.state.beats
            self._document.select(Selection.of(beats, Selection(times_s).indices(beats)))
            if len(times_s):
                self._document.go_to(float(times_s[0]))
