"""The ECG with its controls."""

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.gui.plot.time_canvas import TimeScrollBar
from tachoscope.gui.views.ecg import paper
from tachoscope.gui.views.ecg.canvas import EcgCanvas
from tachoscope.gui.widgets import Card, Choice, ElidedLabel, action_button, label, row, simulated_badge


class EcgPanel(Card):
    def __init__(self, document: Document, editor: Editor, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self.canvas = EcgCanvas(document, editor, actions)
        self.canvas.setMinimumHeight(130)
        self.lead = Choice("Lead", on_choice=lambda name: document.set_view(lead=name, gain=None))
        self.gain = Choice("Gain", on_choice=lambda gain: document.set_view(gain=gain))
        self.calibration = ElidedLabel(role="muted")
        self._badge = simulated_badge()
        self._scroll_bar = TimeScrollBar("ECG position", document.ecg_window)
        self.invert, self.filter = (
            action_button(action, with_text=True) for action in (actions.invert, actions.filter)
        )
        zooming = (actions.zoom_out, actions.zoom_in, actions.standard_speed, actions.zoom_all)
        header = row(
            label("ECG", "title"), self._badge, 2, self.lead, self.gain, self.invert, self.filter, 4, spacing=4
        )
        header.addWidget(self.calibration, 1)
        header.addLayout(row(*map(action_button, zooming), spacing=0))
        self.column.addLayout(header)
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self._scroll_bar)

        actions.standard_speed.triggered.connect(self.canvas.show_standard_speed)
        actions.gain_up.triggered.connect(lambda: self.canvas.step_gain(1))
        actions.gain_down.triggered.connect(lambda: self.canvas.step_gain(-1))
        document.opened.connect(self._on_opened)
        self.canvas.traces.changed.connect(self._list_gains)
        self.canvas.rescaled.connect(self._show_scale)

    def _on_opened(self) -> None:
        recording = self._document.recording
        self._badge.setVisible(recording.simulated)
        self.lead.set_items((lead.name, lead.name) for lead in recording.leads)
        self._scroll_bar.follow_window()
        self._show_scale()

    def _list_gains(self) -> None:
        self.gain.set_items((gain, f"{gain:g} mm/{self._unit()}") for gain in self.canvas.gain_choices)
        self._show_scale()

    def _show_scale(self) -> None:
        if lead := self._document.lead:
            frame = self.canvas.frame
            self.lead.show_value(lead.name)
            self.gain.show_value(self.canvas.gain)
            boxes = f"Large box {paper.large_box_s(frame):g} s × {paper.large_box_height(frame):.3g} {self._unit()}"
            self.calibration.setText("Filtering…" if self.canvas.traces.is_filtering else boxes)

    def _unit(self) -> str:
        lead = self._document.lead
        return "mV" if lead and lead.unit == "mV" else "unit"
