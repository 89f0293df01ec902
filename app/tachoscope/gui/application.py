"""Starts Qt and the main window."""

import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from tachoscope.formats.options import ReadOptions
from tachoscope.gui.dialogs.messages import show_problem
from tachoscope.gui.icons import application_icon
from tachoscope.gui.main_window import MainWindow
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.theme import theme
from tachoscope.gui.worker import collect_garbage_on_gui_thread
from tachoscope.version import __version__


def prepare(application: QApplication, preferences: Preferences) -> None:
    application.setApplicationName("Tachoscope")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(application_icon())
    application.setStyle("Fusion")
    theme().set_look(preferences.look)
    collect_garbage_on_gui_thread(application)


def run_window(file: Path | None, options: ReadOptions, redetect: bool) -> int:
    application = QApplication(sys.argv[:1])
    preferences = Preferences()
    prepare(application, preferences)
    window = MainWindow(preferences)
    sys.excepthook = _FaultReporter(window)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    window.show()
    if file:
        window.files.open(file, options, redetect)
    return application.exec()


class _FaultReporter:
    """Shows each kind of uncaught error once, and leaves the window and the work in place."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._seen: set[str] = set()

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        place = "".join(traceback.format_tb(trace))
        if place not in self._seen:
            self._seen.add(place)
            advice = "Your edits are still here. Save them, and please report the details below."
            # Later, because the error may have come from the middle of a repaint.
            QTimer.singleShot(
                0, lambda: show_problem(self._window, "Tachoscope has met a fault of its own.", advice, details)
            )
