"""What all dialogs share: a title, the platform's row of buttons, and going away when done."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from tachoscope.gui.keyboard import close_by_key, focus_first_control, set_tab_order

Button = QDialogButtonBox.StandardButton


class Question(QDialog):
    """The subclass lays out `buttons`, and disables `accept_button` while the answer is incomplete."""

    def __init__(self, parent: QWidget, title: str, accept: Button = Button.Ok) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.buttons = QDialogButtonBox(accept | Button.Cancel, self)
        self.accept_button = self.buttons.button(accept)
        self.accept_button.setDefault(True)  # if it is disabled at first, Qt would give Return to Cancel
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def ask(self) -> bool:
        """Whether the user accepted. The fields can be read until the caller returns to the event loop."""
        set_tab_order(self)
        if not self.focusWidget():
            focus_first_control(self)
        accepted = self.exec()
        self.deleteLater()
        return bool(accepted)


class Sheet(QDialog):
    """Something to read while the work goes on."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.buttons = QDialogButtonBox(Button.Close, self)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        close_by_key(self)
