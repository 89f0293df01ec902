"""Asks for times of day: when the recording started and, if wanted, when the night is."""

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QFormLayout, QTimeEdit, QWidget

from tachoscope.gui.dialogs.dialog import Question


def ask_for_clock_times(parent: QWidget, title: str, offers_s: dict[str, float]) -> list[float] | None:
    """In seconds after midnight, one for each question."""
    dialog = Question(parent, title)
    form, fields = QFormLayout(dialog), []
    for question, offer_s in offers_s.items():
        field = QTimeEdit(QTime.fromMSecsSinceStartOfDay(int(1000 * offer_s)))
        field.setDisplayFormat("HH:mm:ss")
        form.addRow(question, field)
        fields.append(field)
    form.addRow(dialog.buttons)
    return [field.time().msecsSinceStartOfDay() / 1000 for field in fields] if dialog.ask() else None
