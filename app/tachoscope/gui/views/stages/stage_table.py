"""The stages as a table to type in."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.document import Document
from tachoscope.gui.keyboard import ARROWS, KeptKeys
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import HOW_TO_TYPE_A_TIME, action_button, icon_button, label, row
from tachoscope.model import stage_edits
from tachoscope.model.stages import COLOURS, ROLES, TESTS
from tachoscope.wording import format_time, parse_time

_COLUMNS = {
    "Name": "",
    "From": "00:00:00.0",
    "To": "00:00:00.0",
    "Length": "00:00:00",
    "Role": "Recovery    ",
    "Bedside test": "Valsalva ratio    ",
    "Colour": "Orange        ",
}
_FIELDS = ("name", "start_s", "end_s", None, "role", "test", "colour")
_CHOICES = {"role": ROLES, "test": TESTS, "colour": {name: name.capitalize() for name in COLOURS}}


class StageTable(QWidget):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self.table = Table("Stages", _COLUMNS, self._cells)
        self.table.empty_text = "No stages yet. Apply a protocol, or drag in the lane at the top of the tachogram."
        self.table.editable_columns = {
            at: list(_CHOICES.get(field, {}).values()) for at, field in enumerate(_FIELDS) if field
        }
        self.table.swatch_of = self._swatch
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectItems)  # shows which cell the keys would change
        KeptKeys(self.table, ARROWS)
        self.table.cell_edited.connect(self._take)
        self.delete_button = icon_button("trash-can-outline", "Delete", self._delete, with_text=True)
        makers = (actions.protocol, actions.add_stage, actions.marker_stages, actions.table_stages)
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 0, 0, 0)
        column.setSpacing(2)
        buttons = (action_button(action, with_text=True) for action in makers)
        column.addLayout(
            row(*buttons, self.delete_button, None, label("Double-click a cell to change it", "muted"), spacing=3)
        )
        column.addWidget(self.table)
        document.stages_changed.connect(lambda: self.table.show_rows(len(document.state.stages)))

    def _cells(self, position: int) -> tuple[str, ...]:
        stage = self._document.state.stages[position]
        times = (format_time(stage.start_s, 1), format_time(stage.end_s, 1), format_time(stage.duration_s))
        return stage.name, *times, *(texts[getattr(stage, field)] for field, texts in _CHOICES.items())

    def _swatch(self, position: int, column: int) -> str:
        return COLOURS[self._document.state.stages[position].colour] if _FIELDS[column] == "colour" else ""

    def _take(self, position: int, column: int, text: str) -> None:
        state, field = self._document.committed, _FIELDS[column]
        if field is None or text == self._cells(position)[column]:
            return
        try:
            value: object = parse_time(text) if field.endswith("_s") else text
            value = next((key for key, shown in _CHOICES.get(field, {}).items() if shown == text), value)
            self._document.apply(stage_edits.change_stage(state, state.stages[position], **{field: value}))
        except TachoscopeError as error:
            self._document.told.emit(str(error))
        except ValueError:
            self._document.told.emit(HOW_TO_TYPE_A_TIME)

    def _delete(self) -> None:
        state, rows = self._document.committed, self.table.selected_rows()
        if rows:
            self._document.apply(stage_edits.delete_stage(state, state.stages[rows[0]]))
        else:
            self._document.told.emit("Select a stage in the table first.")
