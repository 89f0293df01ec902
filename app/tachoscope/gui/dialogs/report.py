"""Asks what goes into a PDF report."""

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from tachoscope.gui.dialogs.dialog import Button, Question
from tachoscope.gui.widgets import Choice
from tachoscope.report.options import ReportOptions

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


class ReportDialog(Question):
    def __init__(self, parent: QWidget, comment: str | None) -> None:
        """`comment` is None for a study, which has none."""
        super().__init__(parent, "PDF Report", Button.Save)
        self.title = QLineEdit(placeholderText="Such as a code for the subject or the study")
        self.paper = Choice("Paper", [("a4", "A4"), ("letter", "Letter")])
        self.paper.show_value("letter" if self.locale().territory() in _LETTER_COUNTRIES else "a4")
        self.comment = QPlainTextEdit(
            comment or "", tabChangesFocus=True, placeholderText="It is saved with the review."
        )
        self.identifiers = QCheckBox("Include file names, dates and event texts, which may identify a person")
        self.normal_values = QCheckBox("Show published normal values as context")
        self.then_open = QCheckBox("Open it afterwards, to read or print")
        self.then_open.setChecked(True)
        form = QFormLayout(self)
        form.addRow("&Title", self.title)
        form.addRow("&Paper", self.paper)
        form.addRow("Co&mment", self.comment)
        for box in (self.identifiers, self.normal_values, self.then_open):
            form.addRow("", box)
        form.addRow(self.buttons)
        for widget in (self.comment, self.normal_values):
            form.setRowVisible(widget, comment is not None)

    @property
    def options(self) -> ReportOptions:
        return ReportOptions(
            self.paper.currentData(),
            self.identifiers.isChecked(),
            self.title.text().strip(),
            self.normal_values.isChecked(),
        )
