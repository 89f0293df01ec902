"""Thousands of random mouse and key events must raise nothing, and leave results that a fresh start would give."""

import random

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from support.files import breathing_rr_ms, write_rr
from support.user import CTRL, LEFT, PLAIN, RIGHT, SHIFT
from tachoscope.hrv.catalogue import INDICES
from tachoscope.model.analysis import analyse
from tachoscope.model.methods import compute_all_values
from tachoscope.model.opening import open_review
from tachoscope.model.review_file import save_review
from tachoscope.progress import ignore_progress

LEAVING = {"Ctrl+Q", "Ctrl+W", "Ctrl+Shift+O", "Ctrl+Shift+T", "Ctrl+M", "F1"}


def dismiss_dialogs():
    if dialog := QApplication.activeModalWidget():
        dialog.reject()


def take_a_step(user, chance, keys):
    """Returns how many events it sent."""
    canvases = [each for each in (user.ecg.canvas, user.tachogram.canvas, user.poincare.canvas) if each.isVisible()]
    widget = chance.choice([*canvases, *canvases, user.window.workspace])

    def point():
        return QPoint(chance.randrange(widget.width()), chance.randrange(widget.height()))

    modifiers, kind = chance.choice([PLAIN] * 4 + [SHIFT, CTRL, Qt.KeyboardModifier.AltModifier]), chance.random()
    if kind < 0.45:
        user.press(chance.choice(keys))
    elif kind < 0.65:
        user.click(widget, point(), modifiers, chance.choice([LEFT] * 6 + [RIGHT]))
    elif kind < 0.72:
        user.double_click(widget, point(), modifiers)
    elif kind < 0.8:
        user.wheel(widget, point(), chance.randint(-4, 4), modifiers)
    else:
        user.hold(widget, point(), point(), modifiers=modifiers)
        if kind > 0.95:
            user.press(chance.choice(keys))
        user.release(widget, point())
    while popup := QApplication.activePopupWidget():
        popup.close()
    for dialog in user.window.findChildren(QDialog):
        dialog.reject()
    if QApplication.focusWindow() is not user.window.windowHandle():
        user.focus()
    return 1 if 0.72 <= kind < 0.8 else 2 if kind < 0.65 else 3


@pytest.mark.parametrize(("seed", "has_ecg"), [(0, True), (1, False)])
def test_a_monkey_breaks_nothing(start, record, tmp_path, seed, has_ecg):
    user, chance = start(), random.Random(seed)
    user.open(record if has_ecg else write_rr(tmp_path / "rr.txt", breathing_rr_ms(300)))
    actions = user.window.findChildren(type(user.commands.open))
    keys = sorted({action.shortcut().toString() for action in actions} - LEAVING - {""})
    keys += ["Right"] * 8 + ["Ctrl+Z"] * 6 + list("NSVXJ")
    watchman = QTimer(interval=5, timeout=dismiss_dialogs)
    watchman.start()
    sent = 0
    while sent < 2000:
        sent += take_a_step(user, chance, keys)
    user.pages.setCurrentWidget(user.summary)
    user.settle()
    watchman.stop()

    assert len(user.document.review.done) > 15
    save_review(user.document.review.copy(), tmp_path / "monkey.tacho")
    fresh = compute_all_values(analyse(open_review(tmp_path / "monkey.tacho").state), ignore_progress)
    assert {key: row.value.text() for key, row in user.summary.rows.items()} == {
        key: INDICES[key].format(fresh[key]) for key in INDICES
    }
