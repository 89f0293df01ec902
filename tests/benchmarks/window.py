"""The window with a day of ECG, beside itself with five minutes."""

import sys
import time
from itertools import cycle, pairwise
from statistics import median

from measuring import Line, side_by_side, whole_process
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication
from recordings import joined_ecg

from tachoscope.gui.application import prepare
from tachoscope.gui.main_window import MainWindow
from tachoscope.gui.preferences import Preferences
from tachoscope.gui.worker import Worker
from tachoscope.recording import Label, Span

_BARE = """import pyqtgraph as pg
app, plot = pg.mkQApp(), pg.PlotWidget()
plot.resize(1366, 740); plot.show(); app.processEvents(); plot.repaint()"""
_OURS = """import tachoscope.__main__ as command
from PySide6.QtWidgets import QApplication
def shown(_): QApplication.processEvents(); QApplication.topLevelWidgets()[0].repaint(); return 0
QApplication.exec = shown
command.main([])"""


def _window(folder):
    preferences = Preferences(folder / "preferences" / "benchmark.ini")
    if not QApplication.instance():
        prepare(QApplication([]), preferences)
    window = MainWindow(preferences)
    window.showNormal()
    window.resize(1366, 740)
    return window


def _longest_stall_s(window):
    """Runs the event loop until all background work is done."""
    loop, ticks, quiet = QEventLoop(), [time.perf_counter()], []

    def tick():
        ticks.append(time.perf_counter())
        is_busy = any(worker.is_busy for worker in window.findChildren(Worker))
        quiet[:] = [] if is_busy else [*quiet, True]
        if len(quiet) > 20:
            loop.quit()

    timer = QTimer(interval=2, timeout=tick)
    timer.start()
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(ticks))


def _opened(folder, header):
    window = _window(folder)
    window.files.open(header)
    _longest_stall_s(window)
    window.commands.tabs["Beat review"].trigger()  # as when reviewing; no costly result is computed meanwhile
    return window


def _both(folder):
    short = _opened(folder, joined_ecg(folder, "five-minutes", 1, seconds=300, annotated=True))
    return short, _opened(folder, joined_ecg(folder, "annotated-day", annotated=True))


def _close(*windows):
    for window in windows:
        window.document.open(None)
        window.close()


def _editing(window):
    labels = cycle([Label.V, Label.N])
    window.document.go_to_beat(200)

    def edit():
        window.editor.label(next(labels))
        QApplication.processEvents()

    return edit


def edits(folder):
    short, day = _both(folder)
    for name, span, most in (("a 5 min span", Span(0, 300), 1.5), ("all of it as the span", None, 4)):
        day.editor.analyse(span)
        day_s, short_s = side_by_side(_editing(day), _editing(short), repeats=40)
        yield Line(f"Edit to repaint in 24 h, with {name}", 1000 * day_s, 1000 * short_s, "5 min recording", most, "ms")
    _close(short, day)


def _moving(time_window, duration_s):
    """Pans and zooms a little around a level; the short recording shows all it has where that is less."""
    steps = cycle([(0.02, 0.95), (0.01, 0.9)])

    def move():
        start, length = next(steps)
        shown_s = min(duration_s, time_window.extent.duration_s)
        time_window.show(start * shown_s, length * shown_s)
        QApplication.processEvents()

    return move


def panning(folder):
    short, day = _both(folder)
    for view, name in (("ecg_window", "ECG"), ("tachogram_window", "tachogram")):
        pairs = [
            side_by_side(*(_moving(getattr(each.document, view), duration_s) for each in (day, short)), repeats=14)
            for duration_s in (8, 60, 300, 1200, 3600, 14_400, 86_400)
        ]
        day_s, short_s = max(pairs, key=lambda pair: pair[0] / pair[1])
        yield Line(
            f"Pan and zoom the {name} in 24 h, worst level", 1000 * day_s, 1000 * short_s, "5 min recording", 2, "ms"
        )
    _close(short, day)


def stalls(folder):
    window = _window(folder)
    _longest_stall_s(window)
    window.files.open(joined_ecg(folder, "day"))
    stalls_s = {"opening": _longest_stall_s(window)}
    steps = {name: action.trigger for name, action in window.commands.tabs.items()}
    steps |= {
        "whole ECG": window.commands.zoom_all.trigger,
        "filter": window.commands.filter.trigger,
        "edit": _editing(window),
    }
    steps["save"] = lambda: (window.document.review.mark_saved(folder / "day.tacho"), window.files.saver.save())
    (folder / "day.tacho").unlink(missing_ok=True)
    for name, step in steps.items():
        QTimer.singleShot(10, step)
        stalls_s[name] = _longest_stall_s(window)
    worst = max(stalls_s, key=stalls_s.get)
    print({name: round(1000 * stall_s) for name, stall_s in stalls_s.items()}, file=sys.stderr)
    yield Line(
        f"Longest stall: open 24 h, every tab, filter, edit, save ({worst})",
        1000 * stalls_s[worst],
        100,
        "the aim",
        1,
        "ms",
    )
    _close(window)


def start(_folder):
    rounds = [[whole_process(program)[0] for program in (_OURS, _BARE)] for _ in range(7)]
    yield Line("Start to first window", *map(median, zip(*rounds, strict=True)), "a bare pyqtgraph window", 1.5)
