"""What makes the windows usable without a mouse, or without sight."""

import re
from collections import Counter
from itertools import groupby

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMenu,
)

from support.files import clinic_beats
from support.studies import posture_study
from tachoscope.gui.keyboard import shortcuts
from tachoscope.gui.plot.canvas import Canvas
from tachoscope.simulate.ecg import synthesise_ecg


@pytest.fixture
def windows(user):
    user.press("Ctrl+Shift+T")
    return user.window, user.window.study_window


def own_actions(window):
    return window.findChildren(QAction, options=Qt.FindChildOption.FindDirectChildrenOnly)


def repeated(items):
    return [item for item, count in Counter(items).items() if count > 1]


def tab_stops(user):
    """The controls that Tab reaches, once around."""
    stops = [QApplication.focusWidget()]
    for _ in range(200):
        user.press("Tab")
        if QApplication.focusWidget() is stops[0]:
            return stops
        stops.append(QApplication.focusWidget())
    pytest.fail(f"Tab is caught in {stops[-1]}")


def test_every_action_is_in_a_menu(windows):
    for window in windows:
        in_menus = {action for menu in window.menuBar().findChildren(QMenu) for action in menu.actions()}
        assert len(own_actions(window)) > 25
        assert [action.text() for action in own_actions(window) if action not in in_menus] == []


def test_no_key_has_two_meanings(windows):
    for window in windows:
        assert repeated(key.toString() for action in own_actions(window) for key in action.shortcuts()) == []
        for menu in (window.menuBar(), *window.findChildren(QMenu)):
            underlined = [found for action in menu.actions() for found in re.findall("&(.)", action.text().lower())]
            assert repeated(underlined) == [], [action.text() for action in menu.actions()]


@pytest.mark.parametrize(
    ("keys", "platform", "expected"),
    [
        ("Ctrl+Shift+Z Ctrl+Y", "linux", ["Ctrl+Shift+Z", "Ctrl+Y"]),
        ("Ctrl+Shift+Z Ctrl+Y", "win32", ["Ctrl+Y", "Ctrl+Shift+Z"]),
        ("Ctrl+Space F9", "darwin", ["F9"]),  # ⌘Space is Spotlight's
        ("Del Backspace", "darwin", ["Backspace"]),
    ],
)
def test_keys_follow_the_platform(keys, platform, expected):
    assert [key.toString() for key in shortcuts(keys, platform)] == expected


def test_every_control_has_a_name(user, windows):
    user.commands.simulator.trigger()
    kinds = (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, Canvas)
    nameless = [
        (type(control).__name__, type(control.parent()).__name__)
        for window in windows
        for kind in kinds
        for control in window.findChildren(kind)
        if not (control.accessibleName() or (isinstance(control, QAbstractButton) and control.text()))
        and not isinstance(control, QHeaderView)
        and not is_part_of_another(control)
    ]
    assert nameless == []


def is_part_of_another(control):
    """Qt's own inner parts, such as a combo box's list or a table's corner."""
    return control.objectName().startswith(("qt_", "Scroll")) or any(
        control.parent().inherits(kind)
        for kind in ("QComboBoxPrivateContainer", "QAbstractItemView", "QAbstractSpinBox")
    )


def test_tab_goes_through_the_panels_one_after_another(user):
    parts = [user.ecg, user.tachogram, user.poincare, user.tabs, user.window.toolbar]
    for number in range(1, 10):
        user.press(f"Ctrl+{number}")
        user.settle()
        user.click(user.ecg.canvas, user.on_ecg(2))
        visited = [next(at for at, part in enumerate(parts) if part.isAncestorOf(stop)) for stop in tab_stops(user)]
        assert [at for at, _ in groupby(visited)] == [0, 1, 2, 3, 4, 0]


def test_tab_leaves_the_studys_table_and_pages(start, tmp_path):
    user = start()
    user.open(posture_study(tmp_path))
    study = user.window.study_window
    user.focus(study)
    assert {study.rows, study.tabs.tabBar()} < set(tab_stops(user))
    user.press("Ctrl+2")
    user.settle()
    assert {study.index, study.tabs.tabBar()} < set(tab_stops(user))


def test_the_arrows_turn_the_tabs_while_they_have_the_focus(user):
    user.click(user.ecg.canvas, user.on_ecg(2))
    user.press("F6", "F6", "F6", "Right")
    assert (user.pages.currentIndex(), user.document.selection.current_s) == (1, user.beats.times_s[2])


def test_a_dialog_starts_at_its_first_field_and_ends_at_its_buttons(user):
    seen = []

    def walk(dialog):
        user.focus(dialog)
        fields = [dialog.title, dialog.paper, dialog.comment]
        fields += [dialog.identifiers, dialog.normal_values, dialog.then_open]
        stops = tab_stops(user)
        seen.extend([stops[:6] == fields, {stop.text() for stop in stops[6:]}])
        user.press("Esc")

    user.answering(lambda: user.press("Ctrl+P"), walk)
    assert seen == [True, {"Save", "Cancel"}]


def test_return_accepts_a_dialog_whose_button_was_disabled_at_first(user, tmp_path):
    def type_the_onset(dialog):
        user.focus(dialog)
        user.press("Tab", "1", ":", "0", "0", "Return")

    user.answering(lambda: user.press("Ctrl+Shift+P"), type_the_onset)
    assert user.document.state.stages[1].start_s == 60

    np.savetxt(tmp_path / "bare.txt", synthesise_ecg(clinic_beats(), 120, 250, 0.01, seed=0)[0].samples, "%.3f")

    def type_the_rate(dialog):
        user.focus(dialog)
        QTest.keyClicks(QApplication.focusWidget(), "250")
        user.wait_until(dialog.accept_button.isEnabled)
        user.press("Return")

    user.answering(lambda: user.window.files.open(tmp_path / "bare.txt"), type_the_rate, "Discard")
    assert user.document.recording.rate_hz == 250
