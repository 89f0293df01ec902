"""The queue of suspects as a list, with the buttons that decide on them."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QVBoxLayout, QWidget

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.suspect_queue import SuspectQueue
from tachoscope.gui.document import Document
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import Choice, ElidedLabel, action_button, label, row
from tachoscope.model.suspects import Suspects
from tachoscope.recording import Label, Origin
from tachoscope.wording import format_time

_COLUMNS = {"Time": "00:00:00", "Now": "Excluded 000 s", "Sure": "100 %", "Why": "", "RMSSD at stake": "RMSSD at stake"}


class SuspectList(QWidget):
    def __init__(self, document: Document, queue: SuspectQueue, actions: Actions) -> None:
        super().__init__()
        self._document, self._queue = document, queue
        self._listed: Suspects | None = None
        self.table = Table("Suspects", _COLUMNS, self._cells)
        self.order = Choice(
            "Order of the suspects", [(False, "By time"), (True, "By effect on RMSSD")], queue.set_order
        )
        self.tally = ElidedLabel(role="muted")
        self._repair_buttons = [
            action_button(each, with_text=True) for each in (actions.decline_repair, actions.accept_repairs)
        ]
        header = row(label("Order", "muted"), self.order, 6)
        header.addWidget(self.tally, 1)
        header.addLayout(row(action_button(actions.accept, with_text=True), *self._repair_buttons, spacing=2))
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(header)
        column.addWidget(self.table, 1)
        self.table.selectionModel().currentRowChanged.connect(self._visit)
        self.table.clicked.connect(self._visit)
        queue.changed.connect(self._refresh)

    def _cells(self, position: int) -> tuple[str, ...]:
        suspects = self._queue.suspects
        suspect, beats = suspects[position], suspects.state.beats
        now, sure = f"Excluded {suspect.exclusion.duration_s:.0f} s" if suspect.exclusion else "", ""
        if suspect.beat is not None:
            is_automatic = beats.origins[suspect.beat] == Origin.AUTOMATIC
            now = Label(beats.labels[suspect.beat]).name + ("" if is_automatic else ", from the file")
            sure = f"{beats.confidences_pct[suspect.beat]} %" if is_automatic else ""
        why = f"{suspect.reason}  →  {suspect.repair.text}" if suspect.repair else suspect.reason
        return format_time(suspect.time_s), now, sure, why, f"{suspect.effect_pct:,.2f} %"

    def _visit(self, index: QModelIndex) -> None:
        # Qt makes the first row current when the table gets the focus; only a choice of the user's counts.
        if index.isValid() and index.row() != self._queue.position and self.table.selectionModel().hasSelection():
            self._queue.visit(index.row())

    def _refresh(self) -> None:
        queue, state = self._queue, self._document.committed
        if queue.suspects is not self._listed:
            self._listed = queue.suspects
            self.table.empty_text = queue.why_empty
            self.table.show_rows(len(queue.suspects))
        if queue.position is None:
            self.table.clearSelection()
        else:
            self.table.selectRow(queue.position)
            self.table.scrollTo(self.table.model().index(queue.position, 0))
        reviewed_count = int(state.beats.is_reviewed.sum()) + sum(span.is_reviewed for span in state.excluded)
        advice = "Space accepts; N, S, V, Q or R decides otherwise" if queue.current else "J goes to the next"
        self.tally.setText(
            f"{len(queue.suspects):,} left, {reviewed_count:,} reviewed. {advice if len(queue.suspects) else ''}"
        )
        for button in self._repair_buttons:
            button.setVisible(state.recording.kind != "ecg")
