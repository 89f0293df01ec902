"""The commands that make stages: from a protocol, the selection, markers, a table or the clock."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.clock import ask_for_clock_times
from tachoscope.gui.dialogs.protocol import ProtocolDialog
from tachoscope.gui.dialogs.stage_choice import choose_stages
from tachoscope.gui.document import Document
from tachoscope.model import stage_edits
from tachoscope.model.stages import Stage, between_events, day_and_night
from tachoscope.study.events import read_event_stages
from tachoscope.study.protocols import save_protocol, user_protocol_path
from tachoscope.wording import counted

_STARTED = "The recording started at"
_NEW_STAGE_S, _SHORTEST_NEW_STAGE_S = 60.0, 10.0


class StageCommands(QObject):
    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document

    def apply_protocol(self) -> None:
        dialog = ProtocolDialog(self._window, self._document.committed, self._document.selection.current_s)
        if dialog.ask():
            name = f"Apply the protocol {dialog.protocol.currentText()}"
            self._document.apply(stage_edits.set_stages(self._document.committed, dialog.stages, name))

    def add(self) -> None:
        """From the selection; or a minute from the selected beat, or after the last stage, to be typed over."""
        document, state = self._document, self._document.committed
        spans = document.selection.spans(state.beats)
        if spans and (document.selection.span or len(document.selected) > 1):
            start_s, end_s = spans[0].start_s, spans[-1].end_s
        else:
            last_end_s = max((stage.end_s for stage in state.stages), default=0.0)
            wanted_s = (document.selection.current_s or 0.0) if spans else last_end_s
            start_s = max(min(wanted_s, state.recording.duration_s - _SHORTEST_NEW_STAGE_S), 0)
            end_s = start_s + _NEW_STAGE_S
        document.apply(stage_edits.add_stages(state, [Stage(start_s, end_s, "Stage")]))

    def add_from_markers(self) -> None:
        recording = self._document.recording
        # Changes of rhythm are findings, not steps of a test; they count only where there is nothing else.
        events = [event for event in recording.markers if not event.text.startswith("Rhythm:")] or recording.markers
        self._add_chosen(between_events(events, recording.duration_s), "")

    def add_from_table(self) -> None:
        source = self._document.review.source
        name, _ = QFileDialog.getOpenFileName(
            self._window, "Open a Table of Events", str(source.path.parent) if source else ""
        )
        if not name:
            return
        try:
            stages, outside_count = read_event_stages(Path(name), self._document.recording)
        except TachoscopeError as error:
            messages.show_refusal(self._window, f"{Path(name).name} cannot be read as events.", error)
            return
        dropped = f"Dropped {counted(outside_count, 'event')} after the end of the recording."
        self._add_chosen(stages, dropped if outside_count else "")

    def add_day_and_night(self) -> None:
        document = self._document
        offers_s = {_STARTED: document.clock_at_start_s or 0, "The night begins at": 23 * 3600, "It ends at": 7 * 3600}
        if times_s := ask_for_clock_times(self._window, "Day and Night", offers_s):
            document.set_view(show_clock=True, clock_at_start_s=times_s[0])
            stages = day_and_night(document.recording.duration_s, *times_s)
            document.apply(stage_edits.add_stages(document.committed, stages))

    def ask_for_missing_clock(self) -> None:
        document = self._document
        if document.view.show_clock and document.clock_at_start_s is None:
            times_s = ask_for_clock_times(self._window, "Time of Day", {_STARTED: 0})
            document.set_view(show_clock=bool(times_s), clock_at_start_s=times_s and times_s[0])

    def save_as_protocol(self) -> None:
        name, accepted = QInputDialog.getText(self._window, "Save as a Protocol", "Name of the protocol:")
        if not accepted:
            return
        question = f"You have a protocol {name} already. Replace it?"
        try:
            if not user_protocol_path(name).exists() or messages.confirm(self._window, question):
                save_protocol(name.strip(), self._document.committed.stages)
                self._document.told.emit(f"Saved the protocol {name}")
        except TachoscopeError as error:
            messages.show_refusal(self._window, "The protocol was not saved.", error)

    def clear(self) -> None:
        self._document.apply(stage_edits.set_stages(self._document.committed, (), "Delete all stages"))

    def _add_chosen(self, offered: list[Stage], remark: str) -> None:
        if chosen := choose_stages(self._window, offered, remark):
            self._document.apply(stage_edits.add_stages(self._document.committed, chosen))
