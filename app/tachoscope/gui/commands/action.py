"""Makes the entries of menus and toolbars."""

from collections.abc import Callable, Iterable

from PySide6.QtGui import QAction, QIcon, QKeySequence
from PySide6.QtWidgets import QMenuBar, QWidget

from tachoscope.gui.icons import icon
from tachoscope.gui.keyboard import shortcuts


def make_action(
    window: QWidget,
    text: str,
    keys: str = "",
    picture: str | QIcon = "",
    run: Callable[[], object] | None = None,
    short: str = "",
) -> QAction:
    """`picture` may be an icon's name, and `short` is the text for a button."""
    action = QAction(text, window)
    action.setShortcuts(shortcuts(keys))
    if picture != "":
        action.setIcon(icon(picture) if isinstance(picture, str) else picture)
    describe(action, text.replace("&", "").removesuffix("…"))
    action.setIconText(short or action.iconText())
    if run:
        action.triggered.connect(lambda: run())  # without Qt's `checked` argument
    return action


def describe(action: QAction, name: str) -> None:
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(f"{name} ({keys})" if keys else name)


def add_menu(bar: QMenuBar, title: str, *sections: Iterable[QAction]) -> None:
    menu = bar.addMenu(title)
    for section in sections:
        if not menu.isEmpty():
            menu.addSeparator()
        menu.addActions(list(section))
