"""Asks for a protocol and its onset, and lists the stages that follow."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.widgets import Choice, label
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import Stage
from tachoscope.study.protocols import load_protocol, protocol_names
from tachoscope.wording import format_time, parse_time


class ProtocolDialog(QDialog):
    def __init__(self, parent: QWidget, state: Snapshot, selected_s: float | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Apply a Protocol")
        self._state = state
        self.stages: tuple[Stage, ...] = ()
        self.protocol = Choice("Protocol", lambda _: self._place(), protocol_names().items())
        self.onset = QLineEdit("" if selected_s is None else format_time(selected_s, 1), placeholderText="h:mm:ss")
        self.onset.textChanged.connect(self._place)
        events = (
            (event.time_s, f"{format_time(event.time_s)}  {event.text[:50]}") for event in state.recording.markers
        )
        marker = Choice("Event marker", self._take_marker, [(None, ""), *events])
        self._meaning, self._listing, self.problems = label(role="muted"), label(), label(role="warning")
        for text, line_count in ((self._meaning, 3), (self._listing, 3), (self.problems, 3)):
            text.setWordWrap(True)
            text.setAlignment(Qt.AlignmentFlag.AlignTop)
            text.setMinimumHeight(line_count * self.fontMetrics().lineSpacing())
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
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
            problems += ["These replace the present stages."] * bool(self._state.stages)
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
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(self.stages))
