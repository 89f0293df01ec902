"""Small building blocks that the panels share."""

import html
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, QSize, Qt
from PySide6.QtGui import QAction, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QLabel, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from tachoscope.gui.icons import icon

HOW_TO_TYPE_A_TIME = "Type a time as h:mm:ss, m:ss or seconds."
_ROOM_FOR_A_FRAME = QSize(16, 40)


def label(text: str = "", role: str = "", scale: float = 1.0) -> QLabel:
    """Plain text always, so that nothing from a file is read as markup. `role` picks a rule of style.qss."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setProperty("role", role)
    if scale != 1:
        widget.setFont(scaled_font(widget.font(), scale))
    return widget


def paragraph(text: str = "", role: str = "", scale: float = 1.0) -> QLabel:
    """A label that wraps."""
    widget = label(text, role, scale)
    widget.setWordWrap(True)
    return widget


def simulated_badge() -> QLabel:
    badge = label("Simulated", "badge")
    badge.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    return badge


def scaled_font(font: QFont, scale: float) -> QFont:
    scaled = QFont(font)
    scaled.setPointSizeF(font.pointSizeF() * scale)
    return scaled


def tooltip(*paragraphs: str, heading: str = "") -> str:
    """Rich text that wraps, made from plain text."""
    lines = [f"<b>{html.escape(heading)}</b>"] if heading else []
    lines += [html.escape(paragraph) for paragraph in paragraphs if paragraph]
    return f"<qt>{'<br>'.join(lines)}</qt>" if lines else ""


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Sets a property that style.qss looks at; Qt does not notice the change by itself."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().polish(widget)


def dropped_paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


def resize_within_screen(window: QWidget, width_px: int, height_px: int) -> None:
    room = window.screen().availableSize() - _ROOM_FOR_A_FRAME
    window.resize(room.boundedTo(QSize(width_px, height_px)))


class ElidedLabel(QLabel):
    """One line that gives way when space is short. The tooltip has all of it."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        with QPainter(self) as painter:
            painter.drawText(
                area,
                self.alignment(),
                self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width()),
            )


class Remark(QLabel):
    """Small wrapped text that takes what room is left, and never asks for more. The tooltip has all of it."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", "muted")
        self.setFont(scaled_font(self.font(), 0.9))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tooltip(*text.splitlines()))

    def paintEvent(self, event: QPaintEvent) -> None:
        """As many words as fit in whole lines."""
        text, flags = self.text(), Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
        while " " in text and self.fontMetrics().boundingRect(self.rect(), flags, text).height() > self.height():
            text = text.rpartition(" ")[0] + "…"
        with QPainter(self) as painter:
            painter.drawText(self.rect(), flags, text)


class Choice(QComboBox):
    """A drop-down list that reports only the user's own choices."""

    def __init__(
        self, name: str, items: Iterable[tuple[Any, str]] = (), on_choice: Callable[[Any], object] | None = None
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a click, the keys must still reach the beats
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.set_items(items)
        if on_choice:
            self.activated.connect(lambda index: on_choice(self.itemData(index)))

    def set_items(self, items: Iterable[tuple[Any, str]]) -> None:
        self.clear()
        for value, text in items:
            self.addItem(text, value)

    def show_value(self, value: object) -> None:
        self.setCurrentIndex(self.findData(value))


def action_button(action: QAction, with_text: bool = False) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAccessibleName(action.iconText())
    button.setIconSize(QSize(18, 18))
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def icon_button(icon_name: str, name: str, on_click: Callable[[], object], with_text: bool = False) -> QToolButton:
    action = QAction(icon(icon_name), name)
    action.triggered.connect(lambda: on_click())
    button = action_button(action, with_text)
    action.setParent(button)
    return button


def row(*items: QWidget | int | None, spacing: int = 6) -> QHBoxLayout:
    """Widgets side by side. A number is a fixed space, and None one that stretches."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, int):
            layout.addSpacing(item)
        else:
            layout.addWidget(item)
    return layout


class Card(QFrame):
    """A panel's frame."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(8, 4, 8, 3)
        self.column.setSpacing(2)
