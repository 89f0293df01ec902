"""Asks for a protocol and its onset, and lists the stages that follow."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.dialogs.dialog import Question
from tachoscope.gui.widgets import Choice, paragraph
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import Stage
from tachoscope.study.protocols import load_protocol, protocol_names
from tachoscope.wording import format_time, parse_time


class ProtocolDialog(Question):
    def __init__(self, parent: QWidget, state: Snapshot, selected_s: float | None) -> None:
        super().__init__(parent, "Apply a Protocol")
        self._state = state
        self.stages: tuple[Stage, ...] = ()
        self.protocol = Choice("Protocol", protocol_names().items(), lambda _: self._place())
        self.onset = QLineEdit("" if selected_s is None else format_time(selected_s, 1), placeholderText="h:mm:ss")
        self.onset.textChanged.connect(self._place)
        events = (
            (event.time_s, f"{format_time(event.time_s)}  {event.text[:50]}") for event in state.recording.markers
        )
        marker = Choice("Event marker", [(None, ""), *events], self._take_marker)
        self._meaning, self._listing, self.problems = paragraph(role="muted"), paragraph(), paragraph(role="warning")
        for text in (self._meaning, self._listing, self.problems):
            text.setAlignment(Qt.AlignmentFlag.AlignTop)
            text.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        form = QFormLayout(self)
        form.addRow("&Protocol", self.protocol)
        form.addRow("", self._meaning)
        form.addRow("&Onset", self.onset)
        form.addRow("Or at a &marker", marker)
        form.setRowVisible(marker, bool(state.recording.markers))
        form.addRow("Stages", self._listing)
        form.addRow("", self.problems)
        form.addRow(self.buttons)
        self.setMinimumWidth(520)
        self._place()

    def _take_marker(self, time_s: float | None) -> None:
        if time_s is not None:
            self.onset.setText(format_time(time_s, 1))

    def _place(self) -> None:
        self.stages = ()
        try:
            protocol = load_protocol(self.protocol.currentData())
            self._meaning.setText(protocol.meaning)
            self.stages, problems = protocol.placed(parse_time(self.onset.text()), self._state.chosen_span)
            if self._state.stages:
                problems.append("These replace the present stages.")
        except TachoscopeError as error:
            problems = [str(error)]
        except ValueError:
            problems = [
                "Type the onset, or select its beat before you open this dialog. Shift+drag moves the stages later."
            ]
        self._listing.setText(
            "\n".join(f"{format_time(each.start_s)} – {format_time(each.end_s)}   {each.name}" for each in self.stages)
        )
        self.problems.setText(" ".join(problems))
        self.accept_button.setEnabled(bool(self.stages))
