"""Icons that take their colour from the theme at the moment they are drawn."""

import importlib.util
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPixmap

from tachoscope.gui.theme import colours, translucent
from tachoscope.resource_files import resource_path

_Paint = Callable[[QPainter, QRect, bool], None]


class _Engine(QIconEngine):
    def __init__(self, paint: _Paint) -> None:
        super().__init__()
        self._paint = paint

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        painter.save()
        self._paint(painter, rect, mode != QIcon.Mode.Disabled)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap

    def clone(self) -> QIconEngine:
        return _Engine(self._paint)


@cache
def _icon_font() -> tuple[str, dict[str, str]]:
    """The family and the code of each name. Importing QtAwesome, and loading all its fonts, would double the start."""
    spec = importlib.util.find_spec("qtawesome")
    folder = Path((spec and spec.origin) or "").parent / "fonts"
    font_id = QFontDatabase.addApplicationFont(str(next(folder.glob("materialdesignicons6*.ttf"))))
    codes = json.loads(next(folder.glob("materialdesignicons6*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(font_id)[0], codes


def icon(name: str, colour: str = "text") -> QIcon:
    """A Material Design icon. `colour` names a field of the theme's colours."""

    def paint(painter: QPainter, rect: QRect, enabled: bool) -> None:
        family, codes = _icon_font()
        font = QFont(family)
        font.setPixelSize(max(rect.height(), 1))
        painter.setFont(font)
        painter.setPen(QColor(getattr(colours(), colour if enabled else "disabled")))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16)))

    return QIcon(_Engine(paint))


def label_icon(letter: str, label: int) -> QIcon:
    """A beat label as the ECG shows it."""

    def paint(painter: QPainter, rect: QRect, enabled: bool) -> None:
        colour = colours().labels[label] if enabled else colours().disabled
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(translucent(colour, 0.18))
        painter.drawRoundedRect(QRectF(rect), rect.width() / 5, rect.width() / 5)
        font = painter.font()
        font.setBold(True)
        font.setPixelSize(max(round(rect.height() * 0.68), 1))
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, letter)

    return QIcon(_Engine(paint))


def application_icon() -> QIcon:
    return QIcon(str(resource_path("icons", "tachoscope.svg")))
