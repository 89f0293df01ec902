"""The tachogram with its legend and the fields of the analysis span."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QMenu

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.commands.navigator import ZOOM_STEP
from tachoscope.gui.document import Document
from tachoscope.gui.plot.legend import LegendEntry
from tachoscope.gui.plot.time_canvas import TimeScrollBar
from tachoscope.gui.theme import theme
from tachoscope.gui.views.marks import left_out_markers
from tachoscope.gui.views.tachogram import interval_layer
from tachoscope.gui.views.tachogram.canvas import TachogramCanvas
from tachoscope.gui.widgets import HOW_TO_TYPE_A_TIME, Card, icon_button, label, row, simulated_badge
from tachoscope.recording import Span
from tachoscope.wording import format_time, parse_time


class TachogramPanel(Card):
    def __init__(self, document: Document, editor: Editor, actions: Actions) -> None:
        super().__init__()
        self._document, self._editor = document, editor
        self.canvas = TachogramCanvas(document, editor, actions)
        self.canvas.setMinimumHeight(100)
        self._badge = simulated_badge()
        self.left_out, self.replaced, self.by_hand = LegendEntry(), LegendEntry(), LegendEntry()
        self.span_start, self.span_end = self._time_field("Start of the span"), self._time_field("End of the span")
        window = document.tachogram_window
        self._scroll_bar = TimeScrollBar("Tachogram position", window)
        zooming = (
            icon_button("magnify-minus-outline", "Zoom the tachogram out", lambda: self._zoom(-1)),
            icon_button("magnify-plus-outline", "Zoom the tachogram in", lambda: self._zoom(1)),
            icon_button("arrow-expand-horizontal", "Show the whole tachogram", window.show_all),
        )
        header = row(label("Tachogram", "title"), self._badge, 4, self.left_out, self.replaced, self.by_hand, None)
        fields = (label("Span", "muted"), self.span_start, label("to", "muted"), self.span_end)
        self.span_menu = icon_button("menu-down", "Analyse the whole recording, the selection or a stage", lambda: None)
        self.span_menu.setMenu(menu := QMenu(self))
        self.span_menu.setPopupMode(self.span_menu.ToolButtonPopupMode.InstantPopup)
        menu.aboutToShow.connect(lambda: self._list_spans(menu, actions))
        header.addLayout(row(*fields, self.span_menu, spacing=4))
        header.addLayout(row(*zooming, spacing=0))
        self.column.addLayout(header)
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self._scroll_bar)

        actions.type_span.triggered.connect(self._focus_span)
        document.opened.connect(self._on_opened)
        document.intervals_changed.connect(self._show_legend)
        document.span_changed.connect(self._show_span)
        theme().changed.connect(self._show_legend)

    def _time_field(self, name: str) -> QLineEdit:
        field = QLineEdit()
        field.setAccessibleName(name)
        field.setToolTip(f"{name}, as h:mm:ss or in seconds")
        field.setAlignment(Qt.AlignmentFlag.AlignCenter)
        field.setFixedWidth(field.fontMetrics().horizontalAdvance("00:00:00") + 20)
        field.editingFinished.connect(self._take_typed_span)
        field.returnPressed.connect(self.canvas.setFocus)
        return field

    def _list_spans(self, menu: QMenu, actions: Actions) -> None:
        menu.clear()
        menu.addActions([actions.analyse_all, actions.analyse_selection])
        menu.addSeparator()
        for stage in self._document.state.stages:
            menu.addAction(stage.name.replace("&", "&&"), partial(self._editor.analyse, stage))

    def _zoom(self, steps: int) -> None:
        self._document.tachogram_window.zoom(ZOOM_STEP**steps, self._document.selection.current_s)

    def _focus_span(self) -> None:
        self.span_start.setFocus()
        self.span_start.selectAll()

    def _on_opened(self) -> None:
        recording = self._document.recording
        self._badge.setVisible(recording.simulated and not recording.leads)
        self._scroll_bar.follow_window()
        self._show_span()

    def _show_legend(self) -> None:
        layer = self.canvas.layer
        for entry, marker, count, text in (
            (self.left_out, left_out_markers(7)[0], layer.unused_count, "left out"),
            (self.replaced, interval_layer.replaced_marker(7), len(layer.replaced), "replaced"),
            (self.by_hand, interval_layer.by_hand_marker(), len(layer.by_hand_s), "by hand"),
        ):
            entry.show_entry(marker, f"{count:,} {text}")
            entry.setVisible(bool(count))

    def _show_span(self) -> None:
        span = self._document.state.chosen_span
        self.span_start.setText(format_time(span.start_s))
        self.span_end.setText(format_time(span.end_s))

    def _take_typed_span(self) -> None:
        if not (self.span_start.isModified() or self.span_end.isModified()):
            return
        old, end_s = self._document.state.chosen_span, self._document.recording.duration_s
        try:
            # An untouched field keeps its exact time, of which it shows only the seconds.
            start_s = parse_time(self.span_start.text()) if self.span_start.isModified() else old.start_s
            stop_s = parse_time(self.span_end.text()) if self.span_end.isModified() else old.end_s
        except ValueError:
            self._document.told.emit(HOW_TO_TYPE_A_TIME)
        else:
            if start_s >= stop_s and not self.span_end.isModified():
                stop_s = start_s + old.duration_s
            if start_s < min(stop_s, end_s):
                self._editor.analyse(Span(start_s, stop_s))
            else:
                self._document.told.emit(f"The span must start before its end and before {format_time(end_s)}.")
        self._show_span()
