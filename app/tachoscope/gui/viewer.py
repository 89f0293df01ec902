"""Hands a written file to the desktop's own program for it."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

_LIBRARY_PATH = "LD_LIBRARY_PATH"


def open_in_viewer(path: Path) -> bool:
    """Whether the desktop took it."""
    ours = os.environ.get(_LIBRARY_PATH) if getattr(sys, "frozen", False) else None
    if ours:  # PyInstaller points it at the bundled libraries, which do not fit the viewer
        os.environ[_LIBRARY_PATH] = os.environ.get(f"{_LIBRARY_PATH}_ORIG", "")
    try:
        return QDesktopServices.openUrl(QUrl.fromLocalFile(path))
    finally:
        if ours:
            os.environ[_LIBRARY_PATH] = ours
