"""Opens the settings dialog and carries out what was chosen."""

from PySide6.QtWidgets import QWidget

from tachoscope.gui.commands.detection import find_beats_again
from tachoscope.gui.commands.files import FileCommands
from tachoscope.gui.dialogs import messages
from tachoscope.gui.dialogs.settings import SettingsDialog
from tachoscope.gui.document import Document
from tachoscope.gui.preferences import Preferences
from tachoscope.model.presets import PRESETS
from tachoscope.model.settings import Settings
from tachoscope.model.span_edits import change_settings
from tachoscope.recording import Origin

_WITH_A_CONTROL_OF_THEIR_OWN = {"correction", "spectrum", "trend_step"}


def preset_title(settings: Settings) -> str:
    """For the button that opens the dialog: unusual settings must not go unnoticed."""
    name = "Settings" if settings.preset == "standard" else PRESETS[settings.preset].name.partition(":")[0]
    changed = settings.differences_from(Settings().changed({"preset": settings.preset}))
    return f"{name}, changed" if changed.keys() - _WITH_A_CONTROL_OF_THEIR_OWN else name


def edit_settings(window: QWidget, document: Document, files: FileCommands, preferences: Preferences) -> None:
    before = document.committed.settings if document.is_open else preferences.default_settings
    dialog = SettingsDialog(window, before, document.is_open)
    accepted, settings, as_default = dialog.ask(), dialog.settings, dialog.as_default.isChecked()
    if accepted and as_default:
        preferences.default_settings = settings
    if not (accepted and document.is_open):
        return
    document.apply(change_settings(document.committed, settings))
    if settings.preset != before.preset:
        document.preset_chosen.emit(settings.preset)
    was_automatic = (document.state.beats.origins == Origin.AUTOMATIC).any()
    question = "The beats were found for another heart speed. Find them again now? Your own edits are kept."
    if settings.heart_speed != before.heart_speed and was_automatic and messages.confirm(window, question):
        find_beats_again(window, document, files.worker)
