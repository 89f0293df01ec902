"""Asks for times of day: when the recording started and, if wanted, when the night is."""

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QTimeEdit, QWidget


def ask_for_clock_times(parent: QWidget, title: str, offers_s: dict[str, float]) -> list[float] | None:
    """In seconds after midnight, one for each question."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    form, fields = QFormLayout(dialog), []
    for question, offer_s in offers_s.items():
        fields.append(QTimeEdit(QTime.fromMSecsSinceStartOfDay(int(1000 * offer_s))))
        fields[-1].setDisplayFormat("HH:mm:ss")
        form.addRow(question, fields[-1])
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    form.addRow(buttons)
    accepted = dialog.exec()
    dialog.deleteLater()
    return [field.time().msecsSinceStartOfDay() / 1000 for field in fields] if accepted else None
