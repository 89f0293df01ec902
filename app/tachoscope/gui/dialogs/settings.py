"""One dialog for every parameter, made from their descriptions."""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from tachoscope.errors import TachoscopeError
from tachoscope.gui.dialogs.dialog import Button, Question
from tachoscope.gui.widgets import Choice, label, paragraph, restyle, row, tooltip
from tachoscope.model.parameter import Parameter
from tachoscope.model.presets import PRESETS
from tachoscope.model.settings import PARAMETERS, Settings


class SettingsDialog(Question):
    def __init__(self, parent: QWidget, settings: Settings, has_subject: bool) -> None:
        super().__init__(parent, "Analysis Settings")
        self.settings = settings
        """The last valid state of the form."""
        self.fields: dict[str, QCheckBox | Choice | QLineEdit] = {}
        self.preset = Choice("Preset", ((key, preset.name) for key, preset in PRESETS.items()), self._load_preset)
        self._about, self.problem = paragraph(role="muted"), paragraph(role="warning")
        for text in (self._about, self.problem):
            text.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
            text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.as_default = QCheckBox("Use for recordings opened from now on")
        self.as_default.setChecked(not has_subject)
        self.as_default.setEnabled(has_subject)
        self.groups, pages = QListWidget(), QStackedWidget()
        self.groups.setAccessibleName("Group of settings")
        for group in dict.fromkeys(parameter.group for parameter in PARAMETERS.values() if parameter.group):
            self.groups.addItem(group)
            pages.addWidget(self._page(group))
        self.groups.setFixedWidth(self.groups.sizeHintForColumn(0) + 36)
        self.groups.currentRowChanged.connect(pages.setCurrentIndex)
        self.groups.setCurrentRow(0)
        reset = self.buttons.addButton(Button.Reset)
        reset.setText("Reset to Standard")
        reset.clicked.connect(lambda: self._load_preset("standard"))

        column = QVBoxLayout(self)
        column.addLayout(row(label("Preset", "title"), self.preset, None))
        column.addWidget(self._about)
        column.addLayout(row(self.groups, pages, spacing=12), 1)
        for widget in (self.problem, self.as_default, self.buttons):
            column.addWidget(widget)
        self.resize(880, 540)
        self._fill(settings)

    def _page(self, group: str) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setHorizontalSpacing(12)
        for key, parameter in PARAMETERS.items():
            if parameter.group == group:
                field = self.fields[key] = self._field(parameter)
                field.setAccessibleName(parameter.label)
                field.setToolTip(tooltip(parameter.meaning, f"On the command line: --set {key}=…"))
                position = grid.rowCount()
                grid.addWidget(label(parameter.label), position, 0)
                grid.addLayout(row(field, label(parameter.unit), None), position, 1)
                grid.addWidget(paragraph(parameter.meaning, "muted", scale=0.9), position, 2)
                grid.setRowMinimumHeight(position, 28)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(grid.rowCount(), 1)
        return page

    def _field(self, parameter: Parameter) -> QCheckBox | Choice | QLineEdit:
        if parameter.choices:
            return Choice(parameter.label, parameter.choices.items(), lambda _: self._check())
        if isinstance(parameter.default, bool):
            box = QCheckBox()
            box.clicked.connect(self._check)
            return box
        line = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        line.setFixedWidth(self.fontMetrics().horizontalAdvance("0000000000") + 12)
        line.textEdited.connect(self._check)
        return line

    def _load_preset(self, key: str) -> None:
        self._fill(Settings().changed({"preset": key}))

    def _fill(self, settings: Settings) -> None:
        self.preset.show_value(settings.preset)
        for key, field in self.fields.items():
            value = getattr(settings, key)
            if isinstance(field, Choice):
                field.show_value(value)
            elif isinstance(field, QCheckBox):
                field.setChecked(value)
            else:
                field.setText(repr(value).removesuffix(".0"))
        self._check()

    def _check(self) -> None:
        key = self.preset.currentData()
        problem = ""
        try:
            self.settings = Settings().with_values(
                {"preset": key} | {name: _entry(field) for name, field in self.fields.items()}
            )
        except TachoscopeError as error:
            problem = str(error)
        for name, field in self.fields.items():
            restyle(field, "invalid", f"({name})" in problem)
            problem = problem.replace(f" ({name})", "")
        self.problem.setText(problem)
        self.accept_button.setEnabled(not problem)
        changed = [
            PARAMETERS[name].label for name in self.settings.differences_from(Settings().changed({"preset": key}))
        ]
        self._about.setText(PRESETS[key].meaning + (f"\nChanged from it: {', '.join(changed)}." if changed else ""))


def _entry(field: QCheckBox | Choice | QLineEdit) -> object:
    if isinstance(field, QLineEdit):
        # A decimal comma is fine, but 1,000 is doubtful and is left for the check to refuse.
        return re.sub(r"^(0|\d+(?=,(?!\d{3}$))),", r"\1.", field.text().strip())
    return field.currentData() if isinstance(field, Choice) else field.isChecked()
