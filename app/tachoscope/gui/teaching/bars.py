"""The strips above the panels while a lesson, a practice or a playback is under way."""

from collections.abc import Callable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from tachoscope.gui.document import Document
from tachoscope.gui.widgets import Choice, action_button, label, paragraph, row

_SPEEDS = (0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0)


class GuideBar(QFrame):
    """A heading, a few sentences and some buttons."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self.heading, self.text = paragraph(role="title"), paragraph(scale=1.1)
        self.heading.setFixedWidth(13 * self.fontMetrics().height())
        self.text.setMinimumHeight(2 * self.text.fontMetrics().lineSpacing())
        self.buttons = [QPushButton(text) for text in ("Back", "Next", "End")]
        self._deeds: list[Callable[[], object] | None] = []
        line = row(self.heading)
        line.setContentsMargins(10, 4, 8, 4)
        line.addWidget(self.text, 1)
        for position, button in enumerate(self.buttons):
            button.clicked.connect(lambda _=False, at=position: self._do(at))
            line.addWidget(button)
        self.buttons[1].setProperty("role", "primary")
        self.setLayout(line)
        self.hide()

    def guide(self, heading: str, text: str, deeds: dict[str, Callable[[], object] | None]) -> None:
        """Three buttons, the main one in the middle. One with no deed is greyed."""
        self.heading.setText(heading)
        self.text.setText(text)
        self._deeds = list(deeds.values())
        for button, (name, deed) in zip(self.buttons, deeds.items(), strict=True):
            button.setText(name)
            button.setEnabled(deed is not None)
        self.show()

    def _do(self, position: int) -> None:
        if deed := self._deeds[position]:
            deed()


class PlaybackBar(QFrame):
    def __init__(self, document: Document, play: QAction, stop: QAction) -> None:
        super().__init__()
        self.setProperty("role", "notice")
        self._playback = playback = document.playback
        self.speed = Choice(
            "Speed of the playback",
            ((each, f"{each:g} ×") for each in _SPEEDS),
            lambda speed: setattr(playback, "speed", speed),
        )
        buttons: list[QWidget] = [action_button(action, with_text=True) for action in (play, stop)]
        advice = label("Intervals a and b make the newest point; c decides its cloud.", "muted")
        line = row(*buttons, label("Speed"), self.speed, 10, advice, None)
        line.setContentsMargins(6, 1, 6, 1)
        self.setLayout(line)
        self.hide()
        playback.changed.connect(self._refresh)

    def _refresh(self) -> None:
        self.setVisible(self._playback.now_s is not None)
        self.speed.show_value(float(self._playback.speed))
