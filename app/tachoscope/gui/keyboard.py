"""Working without a mouse: each platform's keys, the order of Tab, and keys that a control keeps for itself."""

import sys
from collections.abc import Iterable, Iterator
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QGridLayout, QLayout, QScrollArea, QSplitter, QTabWidget, QWidget

ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right)
# Keys that a platform has another habit for, or takes for itself. On macOS, Qt's Ctrl is ⌘ and its Meta is Control.
_INSTEAD = {
    "darwin": {
        "F1": "Ctrl+?",
        "F11": "Ctrl+Meta+F",
        "Ctrl+M": "Ctrl+Shift+M",
        "Ctrl+Space": "",
        "Ctrl+Del": "Ctrl+Backspace",
        "Del": "",
    },
    "win32": {"Ctrl+Shift+Z": "Ctrl+Y", "Ctrl+Y": "Ctrl+Shift+Z"},
}


def shortcuts(keys: str, platform: str = sys.platform) -> list[QKeySequence]:
    """From Linux's keys, separated by spaces. Menus show the first."""
    local = (_INSTEAD.get(platform, {}).get(key, key) for key in keys.split())
    return [QKeySequence(key) for key in local if key]


def close_by_key(window: QWidget) -> None:
    shortcut = QShortcut(window)
    shortcut.setKeys(shortcuts("Ctrl+W Esc"))
    shortcut.activated.connect(window.close)


class KeptKeys(QObject):
    """While the control has the focus, these keys go to it and not to the window's shortcuts."""

    def __init__(self, control: QWidget, keys: Iterable[Qt.Key]) -> None:
        super().__init__(control)
        self._keys = set(keys)
        control.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        is_kept = event.key() in self._keys and not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if is_kept:
            event.accept()
        return is_kept


def tab_widget(name: str) -> QTabWidget:
    """Only its bar is a stop. As the bar's stand-in, the widget would lead Tab back there from the end of a page."""
    tabs = QTabWidget()
    tabs.setFocusProxy(None)  # type: ignore[arg-type]
    tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
    tabs.tabBar().setAccessibleName(name)
    KeptKeys(tabs.tabBar(), ARROWS)
    return tabs


def set_tab_order(*parts: QWidget) -> None:
    """Tab goes through the controls as they are laid out, and not in the order in which they were made."""
    for before, after in pairwise(control for part in parts for control in _controls_in(part)):
        QWidget.setTabOrder(before, after)


def focus_first_control(window: QWidget) -> None:
    """Qt would start at the control that was made first."""
    usable = (control for control in _controls_in(window) if control.isEnabled() and control.isVisibleTo(window))
    if first := next(usable, None):
        first.setFocus()


def _controls_in(part: QWidget | QLayout) -> Iterator[QWidget]:
    if isinstance(part, QWidget) and part.focusPolicy() & Qt.FocusPolicy.TabFocus and not part.focusProxy():
        yield part
    for inner in _parts_of(part):
        if inner is not None:
            yield from _controls_in(inner)


def _parts_of(part: QWidget | QLayout) -> list[QWidget | QLayout | None]:
    if isinstance(part, QLayout):
        return _laid_out_by(part)
    if isinstance(part, QTabWidget):
        return [part.tabBar(), part.cornerWidget(), *map(part.widget, range(part.count()))]
    if isinstance(part, QSplitter):
        return list(map(part.widget, range(part.count())))
    if isinstance(part, QScrollArea):
        return [part.widget()]
    return [part.layout()]


def _laid_out_by(layout: QLayout) -> list[QWidget | QLayout | None]:
    """Not by `itemAt`: PySide keeps its wrappers after the items are deleted, pointing at freed memory."""
    owner = layout.parentWidget()
    candidates = [*layout.children(), *(owner.children() if owner else ())]
    by_index = {layout.indexOf(each): each for each in candidates if isinstance(each, QWidget | QLayout)}
    indices = sorted(by_index.keys() - {-1})
    if isinstance(layout, QGridLayout):
        indices.sort(key=layout.getItemPosition)  # type: ignore[arg-type]
    return [by_index[index] for index in indices]
