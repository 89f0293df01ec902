"""The manual, read from the pages that are installed with the program."""

import re
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QColor, QKeySequence, QShortcut, QTextCursor, QTextFormat, QTextTable, QTextTableFormat
from PySide6.QtWidgets import QGridLayout, QLineEdit, QListWidget, QTextBrowser, QWidget

from tachoscope.gui.dialogs.dialog import Button, Sheet
from tachoscope.gui.theme import colours
from tachoscope.gui.widgets import resize_within_screen
from tachoscope.resource_files import manual_folder

_FIRST_PAGES = ("reviewing", "formats", "stages", "studies", "reports", "teaching", "methods", "indices", "beats")


class Manual(Sheet):
    def __init__(self, parent: QWidget, first_page: str) -> None:
        super().__init__(parent, "Tachoscope Manual")
        self.buttons.button(Button.Close).setAutoDefault(False)  # Return finds the next match
        self._pages = sorted(manual_folder().glob("*.md"), key=_reading_order)
        self.search = QLineEdit(placeholderText="Find in the manual")
        self.contents = QListWidget()
        self.contents.addItems([_text_of(page).partition("\n")[0].lstrip("# ") for page in self._pages])
        self.contents.setSpacing(2)
        self.text = QTextBrowser(openLinks=False)
        self.text.document().setDocumentMargin(16)
        for widget, name in ((self.search, "Find in the manual"), (self.contents, "Pages"), (self.text, "Page")):
            widget.setAccessibleName(name)
        grid = QGridLayout(self)
        grid.addWidget(self.search, 0, 0)
        grid.addWidget(self.contents, 1, 0)
        grid.addWidget(self.text, 0, 1, 2, 1)
        grid.addWidget(self.buttons, 2, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        resize_within_screen(self, 1080, 680)
        self.search.setFocus()
        self.contents.currentRowChanged.connect(self._show_page)
        self.text.anchorClicked.connect(self._follow)
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence(QKeySequence.StandardKey.Find), self, self.search.setFocus)
        self.contents.setCurrentRow([page.stem for page in self._pages].index(first_page))

    def _show_page(self, number: int) -> None:
        self.text.setMarkdown(re.sub(r"<!--.*?-->", "", _text_of(self._pages[number])))
        for table in self.text.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setBorderCollapse(True)
                look.setBorder(1)
                look.setBorderBrush(QColor(colours().border))
                look.setBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
                look.setCellPadding(5)
                look.setTopMargin(8)
                look.setBottomMargin(12)
                table.setFormat(look)

    def _follow(self, link: QUrl) -> None:
        names = [page.name for page in self._pages]
        if link.fileName() in names:
            self.contents.setCurrentRow(names.index(link.fileName()))
        block = self.text.document().begin()
        while block.isValid():
            is_heading = block.blockFormat().hasProperty(QTextFormat.Property.HeadingLevel)
            if is_heading and block.text().lower().replace(" ", "-") == link.fragment():
                self.text.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading arrives at the top
                self.text.setTextCursor(QTextCursor(block))
            block = block.next()

    def _find_next(self) -> None:
        """On this page, and then on the following ones."""
        for _ in range(len(self._pages) + 1):
            if self.text.find(self.search.text()):
                return
            self.contents.setCurrentRow((self.contents.currentRow() + 1) % len(self._pages))
        self.contents.setCurrentRow((self.contents.currentRow() - 1) % len(self._pages))
        self.search.selectAll()


def _text_of(page: Path) -> str:
    return page.read_text(encoding="utf-8")


def _reading_order(page: Path) -> tuple[int, str]:
    return (*_FIRST_PAGES, page.stem).index(page.stem), page.stem
