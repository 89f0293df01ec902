"""The manual, and what makes the window usable without a mouse or without sight."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QComboBox, QHeaderView, QLineEdit, QMenu, QSplitter

from tachoscope.gui.dialogs.manual import Manual
from tachoscope.gui.plot.canvas import Canvas


def test_the_manual_opens_searches_and_follows_its_links(start):
    user = start()
    user.press("F1")
    manual = user.window.findChild(Manual)
    user.focus(manual)
    assert manual.text.toPlainText().startswith("Reviewing a recording")
    user.type(manual.search, "Empatica")
    assert (manual.contents.currentItem().text(), manual.text.textCursor().selectedText()) == ("Formats", "Empatica")

    user.type(manual.search, "preset")
    cursor = manual.text.textCursor()
    cursor.setPosition(cursor.selectionStart() + 3)
    user.click(manual.text.viewport(), manual.text.cursorRect(cursor).center())
    assert manual.text.textCursor().block().text() == "Presets"
    assert manual.text.viewport().rect().contains(manual.text.cursorRect().center())


def test_the_layout_is_remembered_and_can_be_reset(start, record):
    user = start()
    user.open(record)
    width_px = user.poincare.width()
    handle = user.poincare.parent().handle(1)
    assert isinstance(user.poincare.parent(), QSplitter)
    user.drag(handle, QPoint(3, 50), QPoint(-60, 50))
    dragged_px = user.poincare.width()
    assert dragged_px > width_px + 30

    user = start()
    user.open(record)
    assert user.poincare.width() == dragged_px
    user.press("Alt+V")
    user.pick("Reset the Layout")
    assert user.poincare.width() == width_px


def test_every_action_is_in_a_menu(user):
    in_menus = {action for menu in user.window.menuBar().findChildren(QMenu) for action in menu.actions()}
    actions = user.window.findChildren(QAction, options=Qt.FindChildOption.FindDirectChildrenOnly)
    assert len(actions) > 50
    assert [action.text() for action in actions if action not in in_menus] == []


def test_every_control_has_a_name(user):
    user.press("Ctrl+Shift+T", "Ctrl+M")
    kinds = (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, Canvas)
    nameless = [
        (type(control).__name__, type(control.parent()).__name__)
        for window in (user.window, user.window.study_window)
        for kind in kinds
        for control in window.findChildren(kind)
        if not (control.accessibleName() or (isinstance(control, QAbstractButton) and control.text()))
        and not isinstance(control, QHeaderView)
        and not is_part_of_another(control)
    ]
    assert nameless == []


def is_part_of_another(control):
    """Qt's own inner parts, such as a combo box's list or a table's corner."""
    return control.objectName().startswith(("qt_", "Scroll")) or any(
        control.parent().inherits(kind)
        for kind in ("QComboBoxPrivateContainer", "QAbstractItemView", "QAbstractSpinBox")
    )
