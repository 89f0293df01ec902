"""Draws the application's icon as a PNG, from which PyInstaller makes the Windows and macOS forms."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from tachoscope.resource_files import resource_path

SIDE_PX = 1024


def render_icon(target: Path) -> Path:
    image = QImage(SIDE_PX, SIDE_PX, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(resource_path("icons", "tachoscope.svg"))).render(painter)
    if not image.save(str(target)):
        raise OSError(f"Cannot write {target}")
    return target
