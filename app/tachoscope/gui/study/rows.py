"""The study's rows as a table to type in."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractItemView

from tachoscope.gui.study.session import StudySession
from tachoscope.gui.theme import colours
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import HOW_TO_TYPE_A_TIME
from tachoscope.hrv.catalogue import INDICES
from tachoscope.study.study import TEXT_COLUMNS, TIME_COLUMNS, Row
from tachoscope.wording import format_time, parse_time

_FIELDS = dict(enumerate(TEXT_COLUMNS + TIME_COLUMNS, 1))
_COLUMNS = {
    "File": "a-long-name-of-a-file.tacho",
    "Subject": "subject-000",
    "Condition": "propranolol",
    "Group": "hypertension",
    "Time of day": "Time of day",
    "Stage": "Cold face",
    "From": "00:00:00",
    "To": "00:00:00",
    "Onset": "00:00:00",
    "Corrected": "Corrected",
    "Status": "",
}
_STATUS = len(_COLUMNS) - 1
_Trigger = QAbstractItemView.EditTrigger


class RowTable(Table):
    """What is typed goes into every selected row. A double click opens the row for review."""

    opened = Signal(object)

    def __init__(self, session: StudySession) -> None:
        super().__init__("Rows of the study", _COLUMNS, self._cells)
        self._session = session
        self.empty_text = "Add or drop files or a folder, or open a study table. The File menu has simulated examples."
        self.editable_columns = {column: [] for column in _FIELDS}
        self.numeric_columns = {_STATUS - 1}
        self.tip_of, self.swatch_of = self._tip, self._swatch
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setEditTriggers(_Trigger.AnyKeyPressed | _Trigger.EditKeyPressed | _Trigger.SelectedClicked)
        self.setAlternatingRowColors(True)
        self.cell_edited.connect(self._take)
        self.doubleClicked.connect(lambda cell: self.opened.emit(session.study.rows[cell.row()]))
        session.changed.connect(lambda: self.show_rows(len(session.study.rows)))

    def open_selected(self) -> None:
        self.opened.emit(self._session.study.rows[self.selected_rows()[0]])

    def _cells(self, position: int) -> tuple[str, ...]:
        row = self._session.study.rows[position]
        result, times_s = self._session.result_of(row), (getattr(row, column) for column in TIME_COLUMNS)
        corrected = (
            f"{INDICES['corrected_pct'].format(result.values['corrected_pct'])} %" if result and result.values else ""
        )
        status = "Cancelled" if self._session.is_paused else "Waiting…"
        if result:
            remarks = ["Simulated.", *result.warnings] if result.simulated else result.warnings
            status = result.error or " ".join(remarks) or "Done"
        times = ("" if time_s is None else format_time(time_s, int(time_s % 1 > 0)) for time_s in times_s)
        return row.file.name, *(getattr(row, column) for column in TEXT_COLUMNS), *times, corrected, status

    def _tip(self, position: int, column: int) -> str:
        return f"{self._session.study.rows[position].file}. Double-click to review it." if column == 0 else ""

    def _swatch(self, position: int, column: int) -> str:
        result = self._session.result_of(self._session.study.rows[position])
        if column != _STATUS or result is None:
            return ""
        return colours().series[4] if result.error else colours().selection if result.warnings else colours().accent

    def _take(self, position: int, column: int, text: str) -> None:
        positions, field = {position, *self.selected_rows()}, _FIELDS[column]
        if len(positions) == 1 and text == self._cells(position)[column]:
            return
        try:
            value = (parse_time(text) if text else None) if field in TIME_COLUMNS else text
        except ValueError:
            self._session.told.emit(HOW_TO_TYPE_A_TIME)
            return

        def changed(row: Row) -> Row:
            return replace(row, **{field: value})  # type: ignore[arg-type]

        self._session.set_rows(
            changed(row) if at in positions else row for at, row in enumerate(self._session.study.rows)
        )
