"""Strips above the panels for what the user should know about the open file."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QPushButton, QVBoxLayout, QWidget

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.document import Document
from tachoscope.gui.widgets import icon_button, paragraph, row


class Notices(QWidget):
    added = Signal()

    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._actions = actions
        self._document = document
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(3)
        self._strips: dict[QFrame, str] = {}
        document.opened.connect(self._on_opened)

    @property
    def texts(self) -> list[str]:
        return list(self._strips.values())

    def add(self, text: str, is_warning: bool = False, button: tuple[str, Callable[[], object]] | None = None) -> None:
        strip = QFrame()
        strip.setProperty("role", "warning-notice" if is_warning else "notice")
        line = row()
        line.setContentsMargins(10, 1, 3, 1)
        line.addWidget(paragraph(text), 1)
        if button:
            offer = QPushButton(button[0])
            offer.setProperty("role", "link")
            offer.clicked.connect(lambda: button[1]())
            line.addWidget(offer)
        line.addWidget(icon_button("close", "Dismiss", lambda: self._remove(strip)))
        strip.setLayout(line)
        self._column.addWidget(strip)
        self._strips[strip] = text
        self.show()
        self.added.emit()

    def _remove(self, strip: QFrame) -> None:
        del self._strips[strip]
        strip.hide()
        strip.deleteLater()
        self.setVisible(bool(self._strips))

    def _on_opened(self) -> None:
        for strip in list(self._strips):
            self._remove(strip)
        self.hide()
        recording = self._document.recording
        if self._document.is_provisional:
            self.add("The beats are still being found. You can look through the ECG meanwhile.")
        if recording.missing_trace:
            self.add(recording.missing_trace, is_warning=True, button=("Locate…", self._actions.locate.trigger))
        if recording.warnings:
            self.add(" ".join(recording.warnings), is_warning=True)
        if recording.assumptions:
            self.add(" ".join(recording.assumptions), button=("Change…", self._actions.read_again.trigger))
