"""The Help menu, which both windows have."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMessageBox

from tachoscope.gui.commands.action import make_action
from tachoscope.gui.dialogs.manual import Manual
from tachoscope.gui.dialogs.shortcuts import Gestures, ShortcutSheet
from tachoscope.version import __version__

DISCLAIMER = "For research and teaching. Tachoscope is not a certified medical device and gives no diagnosis."
_ABOUT = (
    f"<h3>Tachoscope {__version__}</h3><p>A workbench for heart rate variability, under the MIT licence.</p>"
    f"<p>{DISCLAIMER}</p>"
)


def help_actions(window: QMainWindow, manual_page: str, gestures: Gestures) -> list[QAction]:
    about = make_action(window, "&About Tachoscope", run=lambda: QMessageBox.about(window, "About Tachoscope", _ABOUT))
    about.setMenuRole(QAction.MenuRole.AboutRole)
    return [
        make_action(window, "&Manual", "F1", "book-open-outline", lambda: Manual(window, manual_page).show()),
        make_action(
            window, "&Keys and Mouse", "Shift+F1", "keyboard-outline", lambda: ShortcutSheet(window, gestures).show()
        ),
        about,
    ]
