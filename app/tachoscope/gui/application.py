"""Starts Qt and the main window."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from tachoscope.formats.options import ReadOptions
from tachoscope.gui.faults import FaultReporter
from tachoscope.gui.icons import application_icon
from tachoscope.gui.main_window import MainWindow
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.theme import theme
from tachoscope.gui.worker import THREAD_NAME, collect_garbage_on_gui_thread
from tachoscope.version import __version__

_PATIENCE_S = 0.5
_SWITCH_INTERVAL_S = 0.0005


class Application(QApplication):
    file_handed = Signal(Path)
    """macOS names a double-clicked file in an event, and not on the command line."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_handed.emit(Path(event.file()))
            return True
        return super().event(event)


def prepare(application: QApplication, preferences: Preferences) -> None:
    application.setApplicationName("Tachoscope")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("tachoscope")  # how Wayland finds the icon
    application.setWindowIcon(application_icon())
    application.setStyle("Fusion")
    theme().set_look(preferences.look)
    collect_garbage_on_gui_thread(application)
    # Each call from Qt into Python waits this long for a busy worker, and one repaint makes hundreds.
    sys.setswitchinterval(_SWITCH_INTERVAL_S)


def run_window(file: Path | None, options: ReadOptions, redetect: bool) -> int:
    application = Application(sys.argv[:1])
    preferences = Preferences()
    prepare(application, preferences)
    window = MainWindow(preferences)
    sys.excepthook = FaultReporter(window)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    application.file_handed.connect(window.files.open)
    window.show()

    def begin() -> None:
        if not window.files.offer_left_work() and file:
            window.files.open(file, options, redetect)

    QTimer.singleShot(0, begin)
    status = application.exec()
    _leave_background_work(status)
    return status


def _leave_background_work(status: int) -> None:
    """Python would wait for work that cannot be interrupted, such as a stalled download. Nobody wants it any more."""
    deadline_s = time.monotonic() + _PATIENCE_S
    workers = [thread for thread in threading.enumerate() if thread.name.startswith(THREAD_NAME)]
    for thread in workers:
        thread.join(max(deadline_s - time.monotonic(), 0))
    if any(thread.is_alive() for thread in workers):
        for process in multiprocessing.active_children():
            process.terminate()
        os._exit(status)
