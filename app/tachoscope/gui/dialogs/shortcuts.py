"""The sheet of keys and mouse gestures. The keys are read from the menus, so it cannot fall behind them."""

import html

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMenu, QMenuBar, QTextBrowser, QVBoxLayout

from tachoscope.gui.theme import colours

_MOUSE = {
    "Mouse on the ECG": [
        ("Select a beat; add to the selection; extend it", "Click; Ctrl+click; Shift+click"),
        ("Add a beat at the nearest peak", "Double click (Alt: no snapping)"),
        ("Move a beat", "Drag its dot or its label"),
        ("Select a span", "Drag along the labels, or Shift+drag"),
        ("Pan; zoom; gain", "Drag; wheel; Ctrl+wheel"),
    ],
    "Mouse on the tachogram": [
        ("Go to a beat", "Click"),
        ("Select a span; select the points in a box", "Drag level; drag a box"),
        ("Draw, move or resize the analysis span", "Drag its bar or an edge"),
        ("Move a beat of an RR file", "Select its point, then drag it up or down"),
        ("Pan; zoom", "Drag the time axis; wheel"),
    ],
    "Mouse on the Poincaré plot": [
        ("Go to a beat", "Click"),
        ("Select beats", "Draw a loop around their points"),
        ("Pan; zoom; fit", "Shift+drag; wheel; double click"),
    ],
}


class ShortcutSheet(QDialog):
    def __init__(self, menu_bar: QMenuBar) -> None:
        super().__init__(menu_bar.window())
        self.setWindowTitle("Keys and Mouse")
        self.resize(680, 600)
        sections = dict(_MOUSE)
        for menu in menu_bar.findChildren(QMenu):
            keyed = [action for action in menu.actions() if not action.shortcut().isEmpty()]
            native = QKeySequence.SequenceFormat.NativeText
            if keyed:
                sections[menu.title().replace("&", "")] = [
                    (action.text().replace("&", ""), action.shortcut().toString(native)) for action in keyed
                ]
        rows = []
        for title, entries in sections.items():
            rows.append(
                f'<tr><td colspan="2" style="color: {colours().accent}; padding-top: 10px"><b>{title}</b></td></tr>'
            )
            rows += [f"<tr><td>{html.escape(what)}</td><td>{html.escape(how)}</td></tr>" for what, how in entries]
        self.page = QTextBrowser()
        self.page.setHtml(f'<table width="100%" cellpadding="2">{"".join(rows)}</table>')
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        column = QVBoxLayout(self)
        column.addWidget(self.page)
        column.addWidget(buttons)
