"""What the window shows while no file is open."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QMenu, QPushButton, QVBoxLayout, QWidget

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.help import DISCLAIMER
from tachoscope.gui.icons import application_icon, icon
from tachoscope.gui.keyboard import set_tab_order
from tachoscope.gui.widgets import label, row, tooltip

_RECENT_SHOWN = 5
_LINK_ICON_SIZE = QSize(22, 16)


class WelcomePage(QWidget):
    def __init__(self, actions: Actions, lessons: QMenu, open_file: Callable[[Path], object]) -> None:
        super().__init__()
        self._open_file = open_file
        logo = QLabel()
        logo.setPixmap(application_icon().pixmap(QSize(84, 84), self.devicePixelRatioF()))
        self.open_button = _large_button("Open a Recording…", actions.open)
        self.open_button.setProperty("role", "primary")
        self.open_button.setIcon(icon("folder-open-outline", "on_accent"))
        self.example_button = _large_button("Try a Simulated Example", actions.example)
        physionet_button = _large_button("Open from PhysioNet…", actions.physionet)
        self.recent_buttons: list[QPushButton] = []
        self._recent_heading = label("Recent files", "muted")
        self._recent = QVBoxLayout()
        self._recent.setSpacing(0)

        column = QVBoxLayout(self)
        centred = Qt.AlignmentFlag.AlignHCenter
        column.addStretch(3)
        column.addWidget(logo, 0, centred)
        column.addWidget(label("Tachoscope", "title", scale=2.4), 0, centred)
        column.addWidget(label("Heart rate variability, with every number traced to its beats", scale=1.15), 0, centred)
        column.addSpacing(22)
        column.addLayout(row(None, self.open_button, self.example_button, physionet_button, None, spacing=12))
        column.addSpacing(8)
        column.addWidget(
            label("Or drop a file here: an ECG, RR intervals from a strap or watch, or a saved review.", "muted"),
            0,
            centred,
        )
        study_button = QPushButton(actions.study.icon(), "Compare many recordings in a study")
        study_button.clicked.connect(actions.study.trigger)
        self.lesson_button = QPushButton(actions.practice.icon(), "Take a lesson")
        self.lesson_button.clicked.connect(
            lambda: lessons.popup(self.lesson_button.mapToGlobal(self.lesson_button.rect().bottomLeft()))
        )
        for button in (study_button, self.lesson_button):
            button.setProperty("role", "link")
            button.setIconSize(_LINK_ICON_SIZE)
        column.addLayout(row(None, study_button, 16, self.lesson_button, None))
        column.addSpacing(22)
        column.addWidget(self._recent_heading, 0, centred)
        recent_row = row(None)
        recent_row.addLayout(self._recent)
        recent_row.addStretch(1)
        column.addLayout(recent_row)
        column.addStretch(4)
        column.addWidget(label(DISCLAIMER, "muted", scale=0.9), 0, centred)

    def show_recent(self, paths: list[Path]) -> None:
        for button in self.recent_buttons:
            button.hide()
            button.deleteLater()
        self.recent_buttons = [self._recent_button(path) for path in paths[:_RECENT_SHOWN]]
        self._recent_heading.setVisible(bool(paths))
        set_tab_order(self)

    def _recent_button(self, path: Path) -> QPushButton:
        text = self.fontMetrics().elidedText(f"{path.name}  ·  {path.parent.name}", Qt.TextElideMode.ElideMiddle, 420)
        button = QPushButton(icon("file-outline", "muted"), text.replace("&", "&&"))
        button.setProperty("role", "link")
        button.setIconSize(_LINK_ICON_SIZE)
        button.setToolTip(tooltip(str(path)))
        button.clicked.connect(lambda: self._open_file(path))
        self._recent.addWidget(button)
        return button


def _large_button(text: str, action: QAction) -> QPushButton:
    button = QPushButton(action.icon(), text)
    button.setProperty("scale", "large")
    button.setIconSize(QSize(28, 20))  # wider than the icon, which then keeps clear of the text
    button.clicked.connect(action.trigger)
    return button
