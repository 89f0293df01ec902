"""Builds the panels when they are first wanted, without freezing the window."""

import importlib
import threading
from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from tachoscope.progress import Progress


class WorkspaceLoader(QObject):
    """SciPy and pyqtgraph are imported on a worker. The widgets are then made a few at a time, between events."""

    _wanted = Signal()

    def __init__(self, parent: QObject, build: Callable[[], Iterator[None]]) -> None:
        super().__init__(parent)
        self._steps, self._is_built = build(), threading.Event()
        self._timer = QTimer(self, interval=3)
        self._timer.timeout.connect(self._take_a_step)
        self._wanted.connect(self._timer.start, Qt.ConnectionType.QueuedConnection)

    def wait(self, progress: Progress) -> None:
        """For a worker's thread. It returns when the panels are there."""
        if not self._is_built.is_set():
            importlib.import_module("tachoscope.gui.workspace")
            self._wanted.emit()
            while not self._is_built.wait(0.05):
                progress(0.0)

    def _take_a_step(self) -> None:
        try:
            next(self._steps)
        except StopIteration:  # also after a fault in the step before, which was reported
            self._timer.stop()
            self._is_built.set()
