"""The first moments of a fresh process, which the other tests' shared application has long passed."""

import subprocess
import sys

from support.files import write_record

START = """
import os, sys
from pathlib import Path
from PySide6 import QtCore, QtGui, QtWidgets
from tachoscope.formats.options import ReadOptions
from tachoscope.gui import application, preferences

application.Preferences = lambda: preferences.Preferences(Path(sys.argv[1]).with_suffix(".ini"))
modules, made = (QtCore, QtGui, QtWidgets), []

def count_classes(event, arguments):
    if event == "import" and arguments[0] == "pyqtgraph":
        made.append(sum(len(vars(module)) for module in modules))

def hand_over(window, show=application.MainWindow.show):
    def report():
        everything = sum(len(dir(module)) for module in modules)
        print(window.document.recording.name, everything - made[0], flush=True)
        os._exit(0)

    show(window)
    window.document.opened.connect(report)
    QtWidgets.QApplication.postEvent(QtWidgets.QApplication.instance(), QtGui.QFileOpenEvent(sys.argv[1]))

sys.addaudithook(count_classes)
application.MainWindow.show = hand_over
application.run_window(None, ReadOptions(), False)
"""


def test_a_file_handed_over_at_the_start_opens_and_no_worker_makes_a_qt_class(tmp_path, monkeypatch):
    """macOS hands a double-clicked file over in an event. Two threads that make PySide's classes at once crash."""
    monkeypatch.setenv("TACHOSCOPE_HOME", str(tmp_path))
    ended = subprocess.run([sys.executable, "-c", START, write_record(tmp_path)], capture_output=True, timeout=100)
    assert ended.stdout.split() == [b"rec.hea", b"0"], ended.stderr
