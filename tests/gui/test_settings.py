import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox

import tachoscope
from tachoscope.model.settings import PARAMETERS, Settings
from tachoscope.recording import Span

OK, RESET = QDialogButtonBox.StandardButton.Ok, QDialogButtonBox.StandardButton.Reset


def retype(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def pick_preset(dialog, first_letters):
    QTest.keyClicks(dialog.preset, first_letters)


def in_dialog(user, fill):
    def answer(dialog):
        fill(dialog)
        user.click(dialog.buttons.button(OK))

    user.answering(lambda: user.press("Ctrl+,"), answer)


def test_a_preset_and_a_change_are_one_undoable_step_that_is_saved(user, tmp_path):
    def fill(dialog):
        pick_preset(dialog, "Bolea")
        retype(dialog.fields["last_s"], "60,5")

    in_dialog(user, fill)
    end_s = user.document.recording.duration_s
    assert user.document.state.analysed_span == Span(end_s - 60.5, end_s)
    assert user.complexity.isVisible()
    assert user.commands.settings.iconText() == "Bolea, changed"
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "set.tacho")
    saved = tachoscope.analyze(tmp_path / "set.tacho")["settings"]
    assert (saved["preset"], saved["last_s"], saved["entropy_tolerance_sd"]) == ("bolea", 60.5, 0.15)
    user.press("Ctrl+Z")
    assert user.document.state.settings == Settings()


@pytest.mark.parametrize(
    ("key", "text", "problem"),
    [
        ("hf_low_hz", "0.5", "HF from must be below HF to."),
        ("ar_order", "2.5", "AR order must be a whole number from 2 to 64"),
        ("long_length", "1,000", "Long series must be a whole number"),
    ],
)
def test_a_wrong_value_is_named_and_cannot_be_accepted(user, key, text, problem):
    seen = {}

    def fill(dialog):
        retype(dialog.fields[key], text)
        QTest.keyClick(dialog.fields[key], Qt.Key.Key_Return)
        seen.update(
            problem=dialog.problem.text(), open=dialog.isVisible(), marked=dialog.fields[key].property("invalid")
        )
        seen["covered"] = {*dialog.fields, "preset"}
        user.click(dialog.buttons.button(RESET))

    in_dialog(user, fill)
    assert seen["problem"].startswith(problem)
    assert (seen["open"], seen["marked"], seen["covered"]) == (True, True, set(PARAMETERS))
    assert user.document.review.done == ()


def test_settings_chosen_with_no_file_open_apply_after_a_restart(start, record):
    in_dialog(start(), lambda dialog: pick_preset(dialog, "Kubios"))
    user = start()
    user.open(record)
    assert (user.window.toolbar.correction.currentText(), user.document.state.settings.detrend) == ("Spline", True)
