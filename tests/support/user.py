"""Works the window as a person would: every event enters through the window system and finds its own widget."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLabel, QLineEdit, QToolButton

from tachoscope.gui.main_window import MainWindow
from tachoscope.gui.worker import Worker

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT, CTRL = (
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
)


def pixels(widget):
    """What the widget draws, as rows of RGB."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def coloured(picture, colour, tolerance=12):
    return (np.abs(picture - QColor(colour).getRgb()[:3]) <= tolerance).all(axis=-1)


def around(picture, point, reach=0):
    return picture[point.y() - reach : point.y() + reach + 1, point.x() - reach : point.x() + reach + 1]


def is_idle(window):
    is_settled = window.workspace is None or window.workspace.tabs.results.is_settled
    if (study := window.study_window) and study.session.waiting and not study.session.is_paused:
        return False
    workers = [worker for each in filter(None, (window, study)) for worker in each.findChildren(Worker)]
    return is_settled and not any(worker.is_busy for worker in workers)


class User:
    def __init__(self, qtbot, preferences):
        self._qtbot = qtbot
        self.window = MainWindow(preferences)
        self.document, self.commands = self.window.document, self.window.commands
        self.window.showNormal()
        self.window.resize(1366, 740)
        self.focus(self.window)

    def __getattr__(self, panel):
        workspace = self.window.workspace
        return getattr(workspace if hasattr(workspace, panel) else workspace.tabs, panel)

    @property
    def beats(self):
        return self.document.state.beats

    @property
    def rr_ms(self):
        return np.diff(self.beats.times_s) * 1000

    def focus(self, window=None):
        """Keys go to this window from now on."""
        self._front = window or self._front
        self._front.activateWindow()
        self._qtbot.waitUntil(lambda: QApplication.focusWindow() is self._front.windowHandle())

    def wait_until(self, condition):
        self._qtbot.waitUntil(condition, timeout=120_000)

    def settle(self):
        """Waits for all background work."""
        self.wait_until(lambda: is_idle(self.window))
        QTest.qWait(5)

    def open(self, path):
        self.window.files.open(path)
        self.settle()

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(self._front.windowHandle(), combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def type(self, field, text):
        field.setFocus()
        QApplication.processEvents()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)

    def click(self, widget, point=None, modifiers=PLAIN, button=LEFT):
        QTest.mouseClick(widget.window().windowHandle(), button, modifiers, self._place(widget, point))
        QApplication.processEvents()

    def double_click(self, widget, point, modifiers=PLAIN):
        QTest.mouseDClick(widget.window().windowHandle(), LEFT, modifiers, self._place(widget, point))
        QApplication.processEvents()

    def hover(self, widget, point):
        QTest.mouseMove(widget.window().windowHandle(), self._place(widget, point))
        QApplication.processEvents()

    def hold(self, widget, *points, modifiers=PLAIN):
        """Presses at the first point and moves through the others."""
        QTest.mousePress(widget.window().windowHandle(), LEFT, modifiers, self._place(widget, points[0]))
        for point in points[1:]:
            QTest.mouseEvent(
                QTest.MouseAction.MouseMove, widget.window().windowHandle(), LEFT, modifiers, self._place(widget, point)
            )
            QApplication.processEvents()

    def release(self, widget, point):
        QTest.mouseRelease(widget.window().windowHandle(), LEFT, PLAIN, self._place(widget, point))
        QApplication.processEvents()

    def drag(self, widget, *points, modifiers=PLAIN):
        self.hold(widget, *points, modifiers=modifiers)
        self.release(widget, points[-1])

    def wheel(self, widget, point, notches, modifiers=PLAIN):
        place = QPointF(self._place(widget, point))
        QTest.wheelEvent(widget.window().windowHandle(), place, QPoint(0, 120 * notches), QPoint(), modifiers)
        QApplication.processEvents()

    def type_in_cell(self, table, row, column, text):
        self.click(table.viewport(), self.cell(table, row, column))
        QTest.keyClick(table, Qt.Key.Key_F2)
        self.type(table.focusWidget(), text)
        QApplication.processEvents()

    @staticmethod
    def cell(table, row, column):
        return table.visualRect(table.model().index(row, column)).center()

    def click_action(self, action):
        buttons = self._front.findChildren(QToolButton)
        self.click(next(button for button in buttons if button.defaultAction() is action and button.isVisible()))

    def choose(self, combo, text):
        self.click(combo)
        self.wait_until(combo.view().isVisible)
        combo.view().setCurrentIndex(combo.model().index(combo.findText(text), 0))
        QTest.keyClick(combo.view(), Qt.Key.Key_Return)
        self.focus()

    def pick(self, text):
        """From the menu that is open."""

        def offered():
            menu = QApplication.activePopupWidget()
            return [action for action in menu.actions() if text in action.text().replace("&", "")] if menu else []

        self.wait_until(lambda: bool(offered()))
        menu, action = QApplication.activePopupWidget(), offered()[0]
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
        QApplication.processEvents()

    def show_tab(self, panel):
        bar = self.pages.tabBar()
        self.click(bar, bar.tabRect(self.pages.indexOf(panel)).center())
        self.settle()

    def answering(self, deed, *answers):
        """Does something that opens dialogs, answers each, and returns their texts.

        An answer is a button's text, a path for a file dialog, or a function that is given the dialog.
        """
        texts, waiting = [], list(answers)

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None or not waiting:
                return
            texts.append(" ".join(label.text() for label in dialog.findChildren(QLabel)))
            reply = waiting.pop(0)
            if callable(reply):
                try:
                    reply(dialog)
                except Exception:
                    dialog.reject()  # or the test would hang instead of failing
                    raise
            elif isinstance(dialog, QFileDialog):
                self.type(dialog.findChild(QLineEdit, "fileNameEdit"), str(reply))
            else:
                QTest.mouseClick(next(each for each in dialog.buttons() if reply in each.text()), LEFT)

        timer, front = QTimer(interval=20), self._front
        timer.timeout.connect(answer)
        timer.start()
        try:
            deed()
            self.wait_until(lambda: not waiting)
            self.settle()
        finally:
            timer.stop()
            self._front = front
        if self._front.isVisible():
            self.focus()
        return texts

    def on_ecg(self, beat):
        """Where the beat's dot is drawn."""
        times_s = self.beats.times_s[beat : beat + 1]
        return self.ecg.canvas.widget_point(times_s[0], self.ecg.canvas.shown_values(times_s)[0])

    def on_tachogram(self, beat):
        return self.tachogram.canvas.widget_point(self.beats.times_s[beat], self.rr_ms[beat - 1])

    def on_poincare(self, beat):
        return self.poincare.canvas.widget_point(self.rr_ms[beat - 1], self.rr_ms[beat])

    def figure(self, key):
        """The number beside the Poincaré plot, as it reads."""
        return self.poincare.figures.figures[key].value.text()

    @staticmethod
    def _place(widget, point):
        return widget.mapTo(widget.window(), widget.rect().center() if point is None else point)
