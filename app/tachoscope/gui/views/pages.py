"""A panel with pages: one above the other where there is room, and else one at a time."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QButtonGroup, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from tachoscope.gui.keyboard import ARROWS, KeptKeys
from tachoscope.gui.widgets import row

_HEIGHT_FOR_EACH_PX = 192
_LEAST_HEIGHT_PX = 170


class PagedPanel(QWidget):
    def __init__(self, pages: dict[str, list[QWidget]], controls: list[QWidget | int]) -> None:
        """Each page is a row of widgets."""
        super().__init__()
        self.switches: dict[str, QToolButton] = {}
        self._pages: dict[str, QWidget] = {}
        self._group = QButtonGroup(self)
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 4, 4, 0)
        column.setSpacing(3)
        for name, widgets in pages.items():
            switch = self.switches[name] = QToolButton()
            switch.setText(name)
            switch.setCheckable(True)
            self._group.addButton(switch)
            KeptKeys(switch, ARROWS)  # Tab stops once in a group, and the arrows move within it
            page = self._pages[name] = QWidget()
            line = row(spacing=8)
            for widget in widgets:
                line.addWidget(widget, 1)
            page.setLayout(line)
            page.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)  # equal heights
            column.addWidget(page, 1)
        column.insertLayout(0, row(*self.switches.values(), None, *controls, spacing=4))
        self._group.buttons()[0].setChecked(True)
        self._group.buttonToggled.connect(self._show_pages)
        self._show_pages()

    def minimumSizeHint(self) -> QSize:
        """That of one page, so that showing all never keeps the panel from shrinking again."""
        return QSize(560, _LEAST_HEIGHT_PX)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_pages()

    def _show_pages(self) -> None:
        shows_all = self.height() >= _HEIGHT_FOR_EACH_PX * len(self._pages) and self.isVisible()
        for name, page in self._pages.items():
            self.switches[name].setVisible(not shows_all)
            page.setVisible(shows_all or self.switches[name].isChecked())

    def showEvent(self, event: QShowEvent) -> None:
        self._show_pages()
