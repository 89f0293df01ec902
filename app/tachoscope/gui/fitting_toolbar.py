"""A toolbar whose buttons give up their texts where the window is too narrow, so that none is cut off."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QToolButton

from tachoscope.gui.widgets import action_button

_ICON_SIZE = QSize(20, 20)
_Style = Qt.ToolButtonStyle


class FittingToolbar(QToolBar):
    def __init__(self) -> None:
        super().__init__("Toolbar", movable=False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._worded: list[QToolButton] = []
        self._fitted: tuple[int, int] | None = None
        """The width that there was, and the width that the buttons then took."""

    def add_buttons(self, *actions: QAction, with_text: bool = False) -> list[QAction]:
        """The handles by which the buttons are shown and hidden. Those added first lose their texts first."""
        buttons = [action_button(action, with_text) for action in actions]
        for button in buttons:
            button.setIconSize(_ICON_SIZE)
        if with_text:
            self._worded += buttons
        return [self.addWidget(button) for button in buttons]

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest) and self.isVisible():
            self._fit()
        return super().event(event)

    def _fit(self) -> None:
        if self._fitted == (self.width(), self.sizeHint().width()):
            return
        for button in self._worded:
            button.setToolButtonStyle(_Style.ToolButtonTextBesideIcon)
        for button in self._worded:
            if self.sizeHint().width() > self.width():
                button.setToolButtonStyle(_Style.ToolButtonIconOnly)
        self._fitted = self.width(), self.sizeHint().width()
