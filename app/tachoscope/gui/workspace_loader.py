"""Builds the panels when they are first wanted, without freezing the window."""

import importlib
import threading
import time
from collections.abc import Iterator

from PySide6 import QtCore, QtGui, QtWidgets
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from tachoscope.progress import Progress

_LEAST_STEP_S = 0.01
_IDLE_START_MS = 300


def make_qt_classes() -> Iterator[None]:
    """PySide makes each class on first use, and crashes if two threads do that at once.

    Having it make them all at import would hold up the first window by a third of a second.
    """
    for module in (QtCore, QtGui, QtWidgets):
        for name in dir(module):
            getattr(module, name, None)
            yield


class _Steps(QObject):
    """Runs on the GUI thread, a few steps at a time, between events."""

    start = Signal()

    def __init__(self, parent: QObject, steps: Iterator[None]) -> None:
        super().__init__(parent)
        self._steps, self._is_done = steps, threading.Event()
        self._timer = QTimer(self, interval=3)
        self._timer.timeout.connect(self._take_some)
        self.start.connect(self._timer.start, Qt.ConnectionType.QueuedConnection)

    def wait(self, progress: Progress) -> None:
        if not self._is_done.is_set():
            self.start.emit()
        while not self._is_done.wait(0.05):
            progress(0.0)

    def _take_some(self) -> None:
        until_s = time.monotonic() + _LEAST_STEP_S
        for _ in self._steps:
            if time.monotonic() > until_s:
                return
        self._timer.stop()  # also after a fault in the step before, which was reported
        self._is_done.set()


class WorkspaceLoader:
    def __init__(self, parent: QObject, build: Iterator[None]) -> None:
        self._classes, self._panels = _Steps(parent, make_qt_classes()), _Steps(parent, build)
        QTimer.singleShot(_IDLE_START_MS, self._classes, self._classes.start.emit)

    def wait(self, progress: Progress) -> None:
        """For a worker's thread, which imports SciPy and pyqtgraph. It returns when the panels are there."""
        self._classes.wait(progress)
        importlib.import_module("tachoscope.gui.workspace")
        self._panels.wait(progress)
