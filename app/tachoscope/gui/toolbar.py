"""The toolbar: the commands of a review in the order they are needed."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QToolButton

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.document import Document
from tachoscope.gui.widgets import Choice, action_button, label, tooltip
from tachoscope.model.presets import PRESETS
from tachoscope.model.settings import PARAMETERS, Settings
from tachoscope.wording import counted


class Toolbar(QToolBar):
    def __init__(self, document: Document, editor: Editor, actions: Actions) -> None:
        super().__init__("Toolbar")
        self._document = document
        self.setMovable(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._add(actions.open, actions.save, actions.report, actions.undo, actions.redo)
        self.addSeparator()
        self._queue = actions.queue
        self.suspects = QToolButton()
        self.suspects.setToolTip("Show the queue of suspects")
        self.suspects.setFixedWidth(self.fontMetrics().horizontalAdvance("Suspect 000 of 000") + 12)
        self.suspects.clicked.connect(actions.tabs["Beat review"].trigger)
        self._add(actions.suspect_steps[0])
        self.addWidget(self.suspects)
        self._add(actions.suspect_steps[1], actions.accept)
        self.addSeparator()
        self._add(*actions.labels.values())
        self.addSeparator()
        self._with_ecg = self._add(actions.add, actions.delete, with_text=True)
        self._without_ecg = self._add(actions.split, actions.merge, with_text=True)
        self._add(actions.exclude, actions.restore, with_text=True)
        self.addSeparator()
        self._add(actions.detect, with_text=True)
        self.addSeparator()
        parameter = PARAMETERS["correction"]
        self.correction = Choice(
            "Correction", lambda mode: editor.set(correction=mode), (parameter.choices or {}).items()
        )
        self.correction.setToolTip(tooltip(parameter.meaning))
        self.addWidget(label("Correction ", "muted"))
        self.addWidget(self.correction)
        self._add(actions.settings, with_text=True)
        self._settings_action = actions.settings
        document.opened.connect(self._on_opened)
        document.history_changed.connect(self._show_settings)
        actions.queue.changed.connect(self._show_suspects)
        self.hide()

    def _add(self, *actions: QAction, with_text: bool = False) -> list[QAction]:
        """The handles by which the buttons are shown and hidden."""
        buttons = [action_button(action, with_text) for action in actions]
        for button in buttons:
            button.setIconSize(QSize(20, 20))
        return [self.addWidget(button) for button in buttons]

    def _on_opened(self) -> None:
        has_ecg = bool(self._document.recording.leads)
        for handle in (*self._with_ecg, *self._without_ecg):
            handle.setVisible((handle in self._with_ecg) == has_ecg)

    def _show_suspects(self) -> None:
        count, position = len(self._queue.suspects), self._queue.position
        if position is None:
            self.suspects.setText(counted(count, "suspect") if count else "No suspects")
        else:
            self.suspects.setText(f"{'Suspect ' * (count < 1000)}{position + 1:,} of {count:,}")

    def _show_settings(self) -> None:
        settings = self._document.state.settings
        self.correction.show_value(settings.correction)
        # Unusual settings must not go unnoticed: the button names them.
        changed = settings.differences_from(Settings().changed({"preset": settings.preset})).keys() - {
            "correction",
            "spectrum",
            "trend_step",
        }
        name = "Settings" if settings.preset == "standard" else PRESETS[settings.preset].name.partition(":")[0]
        self._settings_action.setIconText(f"{name}, changed" if changed else name)
