"""Short messages and questions."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput

_Button = QMessageBox.StandardButton


def show_problem(parent: QWidget | None, headline: str, explanation: str, details: str = "") -> None:
    box = _box(parent, QMessageBox.Icon.Warning, headline, explanation)
    box.setDetailedText(details)
    _run(box)


def cause_of(error: Exception) -> str:
    """Why the input was refused, in words for the window. Any other error is a fault of ours, and is raised again."""
    if not isinstance(error, TachoscopeError):
        raise error
    return error.problem if isinstance(error, AmbiguousInput) else str(error)


def show_refusal(parent: QWidget, headline: str, error: Exception) -> None:
    show_problem(parent, headline, cause_of(error))


def offer_to_save(parent: QWidget, what: str, save: Callable[[], bool]) -> bool:
    """Whether it may go: the user discarded it, or it was saved."""
    box = _box(parent, QMessageBox.Icon.Question, f"Save {what}?", "Otherwise your latest edits are lost.")
    box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
    box.setDefaultButton(_Button.Save)
    answer = _run(box)
    return answer == _Button.Discard or (answer == _Button.Save and save())


def confirm(parent: QWidget, question: str) -> bool:
    box = _box(parent, QMessageBox.Icon.Question, question)
    box.setStandardButtons(_Button.Yes | _Button.No)
    box.setDefaultButton(_Button.No)
    return _run(box) == _Button.Yes


def ask_for_identifiers(parent: QWidget, what: str) -> bool | None:
    """None if the user cancels."""
    question = f"Should the export name {what}? Names and dates may identify a person."
    choice = ask_which(parent, question, ["Leave Names Out", "Include Names"])
    return None if choice is None else bool(choice)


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


def _box(parent: QWidget | None, picture: QMessageBox.Icon, text: str, explanation: str = "") -> QMessageBox:
    box = QMessageBox(picture, "Tachoscope", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setInformativeText(explanation)
    box.setProperty("role", "explained" if explanation else "")
    return box


def _run(box: QMessageBox) -> _Button:
    answer = _Button(box.exec())
    box.deleteLater()
    return answer
