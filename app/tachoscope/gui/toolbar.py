"""The toolbar: the commands of a review in the order they are needed."""

from PySide6.QtWidgets import QToolButton

from tachoscope.gui.commands.actions import Actions
from tachoscope.gui.commands.editor import Editor
from tachoscope.gui.commands.settings import preset_title
from tachoscope.gui.document import Document
from tachoscope.gui.fitting_toolbar import FittingToolbar
from tachoscope.gui.widgets import Choice, label, tooltip
from tachoscope.model.settings import PARAMETERS
from tachoscope.wording import counted


class Toolbar(FittingToolbar):
    def __init__(self, document: Document, editor: Editor, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self.add_buttons(actions.open, actions.save, actions.report, actions.undo, actions.redo)
        self.addSeparator()
        self._queue = actions.queue
        self.suspects = QToolButton()
        self.suspects.setToolTip("Show the queue of suspects")
        self.suspects.setFixedWidth(self.fontMetrics().horizontalAdvance("Suspect 000 of 000") + 12)
        self.suspects.clicked.connect(actions.tabs["Beat review"].trigger)
        self.add_buttons(actions.suspect_steps[0])
        self.addWidget(self.suspects)
        self.add_buttons(actions.suspect_steps[1], actions.accept)
        self.addSeparator()
        self.add_buttons(*actions.labels.values())
        self.addSeparator()
        self._with_ecg = self.add_buttons(actions.add, actions.delete, with_text=True)
        self._without_ecg = self.add_buttons(actions.split, actions.merge, with_text=True)
        self.add_buttons(actions.exclude, actions.restore, with_text=True)
        self.addSeparator()
        self.add_buttons(actions.detect, with_text=True)
        self.addSeparator()
        parameter = PARAMETERS["correction"]
        self.correction = Choice(
            "Correction", (parameter.choices or {}).items(), lambda mode: editor.set(correction=mode)
        )
        self.correction.setToolTip(tooltip(parameter.meaning))
        self.addWidget(label("Correction ", "muted"))
        self.addWidget(self.correction)
        self.add_buttons(actions.settings, with_text=True)
        self._settings_action = actions.settings
        document.opened.connect(self._on_opened)
        document.history_changed.connect(self._show_settings)
        actions.queue.changed.connect(self._show_suspects)
        self.hide()

    def _on_opened(self) -> None:
        has_ecg = bool(self._document.recording.leads)
        for handle in (*self._with_ecg, *self._without_ecg):
            handle.setVisible((handle in self._with_ecg) == has_ecg)

    def _show_suspects(self) -> None:
        count, position = len(self._queue.suspects), self._queue.position
        if self._document.is_provisional:
            self.suspects.setText("…")
        elif position is None:
            self.suspects.setText(counted(count, "suspect") if count else "No suspects")
        else:
            place = f"{position + 1:,} of {count:,}"
            self.suspects.setText(f"Suspect {place}" if count < 1000 else place)

    def _show_settings(self) -> None:
        settings = self._document.state.settings
        self.correction.show_value(settings.correction)
        self._settings_action.setIconText(preset_title(settings))
