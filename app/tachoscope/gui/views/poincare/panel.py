"""The Poincaré plot with its controls, legend and figures."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QGridLayout, QVBoxLayout

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.navigator import ZOOM_STEP
from tachoscope.gui.document import Document
from tachoscope.gui.plot.legend import LegendEntry
from tachoscope.gui.theme import theme
from tachoscope.gui.views.poincare.canvas import PoincareCanvas
from tachoscope.gui.views.poincare.figures import Figures
from tachoscope.gui.views.poincare.pairs import LEFT_OUT
from tachoscope.gui.views.poincare.square import point_markers
from tachoscope.gui.widgets import Card, Choice, icon_button, label, row, simulated_badge, tooltip
from tachoscope.hrv.catalogue import INDICES

_CLOUDS = (
    ("Increasing", INDICES["cloud_increasing"].meaning),
    ("Decreasing", INDICES["cloud_decreasing"].meaning),
    ("Neutral", INDICES["cloud_neutral"].meaning),
    ("No cloud", "The last point of a run: no next interval decides its cloud. It still counts towards SD1 and SD2."),
)
_SIDES = (
    ("Above", "The interval lengthens: a deceleration."),
    ("Below", "The interval shortens: an acceleration."),
    ("On the line", "The interval stays the same."),
)
_LEFT_OUT = "Pairs that the analysis does not use as measured. The outline shows the beat: ◇ S, □ V, ⬠ Q."


class PoincarePanel(Card):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self.canvas = PoincareCanvas(document, actions)
        self.canvas.setMinimumSize(260, 220)
        self.figures = Figures(document)
        self.colouring = Choice(
            "Colour the points by",
            [(False, "Three clouds"), (True, "Side of the line")],
            lambda by_side: document.set_view(colour_by_side=by_side),
        )
        self.show_left_out = QCheckBox("Show")
        self.show_left_out.setAccessibleName("Show left-out pairs")
        self.show_left_out.clicked.connect(lambda shown: document.set_view(show_left_out=shown))
        self.legend = [LegendEntry() for _ in range(LEFT_OUT + 1)]
        self._badge = simulated_badge()

        header = row(label("Poincaré plot", "title"), None, self.colouring)
        zooming = (
            icon_button("magnify-minus-outline", "Zoom the plot out", lambda: self.canvas.zoom(1 / ZOOM_STEP)),
            icon_button("magnify-plus-outline", "Zoom the plot in", lambda: self.canvas.zoom(ZOOM_STEP)),
            icon_button("fit-to-screen-outline", "Fit the plot to its points", self.canvas.fit),
        )
        header.addLayout(row(*zooming, spacing=0))
        legend = QGridLayout()
        legend.setContentsMargins(4, 0, 4, 2)
        for position, entry in enumerate(self.legend[:LEFT_OUT]):
            legend.addWidget(entry, *divmod(position, 3))
            legend.setColumnStretch(position % 3, 1)
        legend.addLayout(row(self.legend[LEFT_OUT], self.show_left_out, None, self._badge), 1, 1, 1, 2)
        self.column.addLayout(header)
        beside = QVBoxLayout()
        beside.setSpacing(2)
        beside.addStretch()
        beside.addLayout(legend)
        beside.addWidget(label(role="rule"))
        beside.addWidget(self.figures)
        beside.addStretch()
        self._both = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._both.addWidget(self.canvas, 1)
        self._both.addLayout(beside)
        self.column.addLayout(self._both, 1)

        actions.fit_poincare.triggered.connect(self.canvas.fit)
        for signal in (document.results_changed, document.view_changed, theme().changed):
            signal.connect(self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() > 1.3 * self.height()
        self._both.setDirection(QBoxLayout.Direction.LeftToRight if is_wide else QBoxLayout.Direction.TopToBottom)

    def _refresh(self) -> None:
        view = self._document.view
        self._badge.setVisible(self._document.recording.simulated)
        self.colouring.show_value(view.colour_by_side)
        self.show_left_out.setChecked(view.show_left_out)
        named = dict(enumerate(_SIDES if view.colour_by_side else _CLOUDS)) | {LEFT_OUT: ("Left out", _LEFT_OUT)}
        counts, markers = self.canvas.all_pairs.counts(), point_markers(9)
        for kind, entry in enumerate(self.legend):
            entry.setVisible(kind in named)
            if kind in named:
                name, meaning = named[kind]
                entry.show_entry(markers[kind], f"{name} {counts[kind]:,}")
                entry.setToolTip(tooltip(meaning))
        self.canvas.legend_entries = [(markers[kind], self.legend[kind].text()) for kind in (0, 1, 2, LEFT_OUT)]
