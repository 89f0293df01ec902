"""Short messages and questions."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

_Button = QMessageBox.StandardButton


def show_problem(parent: QWidget | None, headline: str, explanation: str, details: str = "") -> None:
    box = _box(parent, QMessageBox.Icon.Warning, f"{headline}\n\n{explanation}")
    box.setDetailedText(details)
    _run(box)


def ask_to_save(parent: QWidget, what: str) -> bool | None:
    """True to save, False to discard, None to stay."""
    box = _box(parent, QMessageBox.Icon.Question, f"Save {what}?\n\nOtherwise your latest edits are lost.")
    box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
    box.setDefaultButton(_Button.Save)
    return {_Button.Save: True, _Button.Discard: False}.get(_run(box))


def confirm(parent: QWidget, question: str) -> bool:
    box = _box(parent, QMessageBox.Icon.Question, question)
    box.setStandardButtons(_Button.Yes | _Button.No)
    box.setDefaultButton(_Button.No)
    return _run(box) == _Button.Yes


def ask_which(parent: QWidget, question: str, choices: list[str], neither: str = "Cancel") -> int | None:
    """The number of the choice; the first is the safe one."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    role = QMessageBox.ButtonRole
    buttons = [
        box.addButton(text, role.DestructiveRole if number else role.AcceptRole) for number, text in enumerate(choices)
    ]
    box.setEscapeButton(box.addButton(neither, role.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next((number for number, button in enumerate(buttons) if button is box.clickedButton()), None)


def _box(parent: QWidget | None, picture: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(picture, "Tachoscope", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def _run(box: QMessageBox) -> _Button:
    answer = _Button(box.exec())
    box.deleteLater()
    return answer
