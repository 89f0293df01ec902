"""Asks for the pattern of the file names, and shows what it would fill in."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.gui.views.table import Table
from tachoscope.gui.widgets import label
from tachoscope.study.file_names import fill_from_names, suggest_pattern
from tachoscope.study.study import TEXT_COLUMNS, Row

_HELP = (
    "Write the name with {subject}, {condition}, {group}, {time_of_day} or {stage} in their places, and * for a part "
    "to skip. Folders count too: {group}/{subject}_{condition}"
)


class NamePatternDialog(QDialog):
    def __init__(self, parent: QWidget, rows: Sequence[Row]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fill In from the File Names")
        self._given, self.rows = rows, list(rows)
        self.pattern = QLineEdit(suggest_pattern([row.file for row in rows]))
        self.pattern.setAccessibleName("Pattern")
        self._table, self._problem, advice = (
            Table("Preview", {}, lambda _: ()),
            label(role="warning"),
            label(_HELP, "muted"),
        )
        advice.setWordWrap(True)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (advice, self.pattern, self._problem, self._table, self._buttons):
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
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not problem)
        header = ["File", *(column.replace("_", " ").capitalize() for column in TEXT_COLUMNS)]
        self._table.show_texts(
            [header, *([row.file.name, *(getattr(row, key) for key in TEXT_COLUMNS)] for row in self.rows)]
        )
