"""Hands a written file to the desktop's own program for it."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

# PyInstaller points these at the bundled libraries, which do not fit the viewer.
_BUNDLE_VARIABLES = ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH")


def open_in_viewer(path: Path) -> bool:
    """Whether the desktop took it."""
    names = _BUNDLE_VARIABLES if getattr(sys, "frozen", False) else ()
    ours = {name: os.environ.pop(name) for name in names if name in os.environ}
    os.environ.update({name: before for name in ours if (before := os.environ.get(f"{name}_ORIG"))})
    try:
        return QDesktopServices.openUrl(QUrl.fromLocalFile(path))
    finally:
        os.environ.update(ours)
