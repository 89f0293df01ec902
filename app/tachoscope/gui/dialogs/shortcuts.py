"""The sheet of keys and mouse gestures. The keys are read from the menus, so it cannot fall behind them."""

import html
import sys

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QTextBrowser, QVBoxLayout

from tachoscope.gui.dialogs.dialog import Sheet
from tachoscope.gui.theme import colours

Gestures = dict[str, list[tuple[str, str]]]
"""Under each heading, what can be done and how."""


class ShortcutSheet(Sheet):
    def __init__(self, window: QMainWindow, gestures: Gestures) -> None:
        super().__init__(window, "Keys and Mouse")
        rows = []
        for title, entries in (gestures | _keys_of(window)).items():
            rows.append(
                f'<tr><td colspan="2" style="color: {colours().accent}; padding-top: 10px"><b>{title}</b></td></tr>'
            )
            rows += [
                f"<tr><td>{html.escape(what)}</td><td>{html.escape(_local(how))}</td></tr>" for what, how in entries
            ]
        self.page = QTextBrowser()
        self.page.setAccessibleName("Keys and mouse")
        self.page.setHtml(f'<table width="100%" cellpadding="2">{"".join(rows)}</table>')
        column = QVBoxLayout(self)
        column.addWidget(self.page)
        column.addWidget(self.buttons)
        self.page.setFocus()
        self.resize(680, 600)


def _keys_of(window: QMainWindow) -> Gestures:
    sections = {
        menu.title().replace("&", ""): [
            (action.text().replace("&", ""), action.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
            for action in menu.actions()
            if not action.shortcut().isEmpty()
        ]
        for menu in window.menuBar().findChildren(QMenu)
    }
    return {title: entries for title, entries in sections.items() if entries}


def _local(gesture: str) -> str:
    return gesture.replace("Ctrl", "⌘").replace("Alt", "⌥") if sys.platform == "darwin" else gesture
