"""Asks for the pattern of the file names, and shows what it would fill in."""

from collections.abc import Sequence

from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.dialogs.dialog import Question
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import paragraph
from tachoscope.study.file_names import fill_from_names, suggest_pattern
from tachoscope.study.study import TEXT_COLUMNS, Row

_HELP = (
    "Write the name with {subject}, {condition}, {group}, {time_of_day} or {stage} in their places, and * for a part "
    "to skip. Folders count too: {group}/{subject}_{condition}"
)


class NamePatternDialog(Question):
    def __init__(self, parent: QWidget, rows: Sequence[Row]) -> None:
        super().__init__(parent, "Fill In from the File Names")
        self._given, self.rows = rows, list(rows)
        self.pattern = QLineEdit(suggest_pattern([row.file for row in rows]))
        self.pattern.setAccessibleName("Pattern")
        self._table, self._problem = Table("Preview"), paragraph(role="warning")
        column = QVBoxLayout(self)
        for widget in (paragraph(_HELP, "muted"), self.pattern, self._problem, self._table, self.buttons):
            column.addWidget(widget)
        self.resize(760, 460)
        self.pattern.textChanged.connect(self._preview)
        self._preview()

    def _preview(self) -> None:
        problem = ""
        try:
            self.rows = fill_from_names(self._given, self.pattern.text())
        except TachoscopeError as error:
            problem = str(error)
        self._problem.setText(problem)
        self.accept_button.setEnabled(not problem)
        header = ["File", *(column.replace("_", " ").capitalize() for column in TEXT_COLUMNS)]
        self._table.show_texts(
            [header, *([row.file.name, *(getattr(row, key) for key in TEXT_COLUMNS)] for row in self.rows)]
        )
