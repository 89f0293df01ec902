import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel, QMenu

from support.files import write_record, write_rr
from support.user import LEFT, PLAIN
from tachoscope.recording import Label, Origin


def test_the_example_needs_no_data_and_says_that_it_is_simulated(start):
    user = start()
    user.click(user.window.welcome.example_button)
    user.settle()
    assert "Simulated" in user.window.windowTitle()
    for panel in (user.ecg, user.poincare):
        assert any(label.text() == "Simulated" and label.isVisible() for label in panel.findChildren(QLabel))
    assert "6 ectopic" in user.window.status.summary.text()


def test_a_dropped_record_opens_and_is_detected_if_it_has_no_beats(user, tmp_path):
    header = write_record(tmp_path, name="bare", annotate=False)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in (header.with_suffix(".dat"), header)])
    over_the_ecg = user.ecg.canvas.mapTo(user.window, QPoint(200, 80))
    copy = Qt.DropAction.CopyAction
    QApplication.sendEvent(user.window.windowHandle(), QDragEnterEvent(QPointF(over_the_ecg), copy, data, LEFT, PLAIN))
    QApplication.sendEvent(user.window.windowHandle(), QDropEvent(QPointF(over_the_ecg), copy, data, LEFT, PLAIN))
    user.settle()
    assert "bare.hea" in user.window.windowTitle()
    assert (len(user.beats), set(user.beats.origins)) == (141, {Origin.AUTOMATIC})


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "is empty"), (b"800\n", "too short"), (bytes(range(256)), "no format")]
)
def test_a_bad_file_gets_a_message_and_leaves_the_review_untouched(user, tmp_path, content, cause):
    user.press("Right", "V")
    review, state = user.document.review, user.document.state
    (tmp_path / "bad.txt").write_bytes(content)
    _, message = user.answering(lambda: user.press("Ctrl+O"), tmp_path / "bad.txt", "OK")
    assert "bad.txt cannot be opened" in message
    assert cause in message
    assert user.document.review is review
    assert user.document.state is state


def test_unsaved_edits_are_asked_about(user, tmp_path):
    user.press("Right", "V")
    [question] = user.answering(lambda: user.press("Ctrl+Q"), "Cancel")
    assert "Save your review of rec.hea" in question
    assert user.window.isVisible()
    user.answering(lambda: user.press("Ctrl+W"), "Save", lambda dialog: dialog.reject())
    assert user.beats.labels[0] == Label.V

    other = write_rr(tmp_path / "other.txt", [800, 810, 805])
    user.answering(lambda: user.window.files.open(other), "Save", tmp_path / "kept.tacho")
    assert "other.txt" in user.window.windowTitle()
    user.open(tmp_path / "kept.tacho")
    assert user.beats.labels[0] == Label.V
    user.press("Ctrl+Z")
    user.answering(lambda: user.press("Ctrl+W"), "Discard")
    assert user.window.welcome.isVisible()


def test_opening_a_recording_offers_its_saved_review(user, record, tmp_path):
    user.press("Right", "V")
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "elsewhere.tacho")
    user.press("Alt+F")
    user.pick("Open Recent")
    user.pick("rec.hea")
    user.settle()
    assert user.beats.labels[0] == Label.N
    assert user.notices.texts == ["This recording has a saved review, elsewhere.tacho."]


def test_a_review_without_its_recording_says_so_and_can_be_edited(user, record):
    user.answering(lambda: user.press("Ctrl+S"), record.with_suffix(".tacho"))
    record.with_suffix(".dat").unlink()
    user.open(record.with_suffix(".tacho"))
    assert "the ECG is not shown" in user.notices.texts[0]
    assert not user.ecg.isVisible()
    user.press("Home", "S")
    assert user.beats.labels[0] == Label.S


def test_a_failed_save_offers_another_place(user, tmp_path):
    (tmp_path / "drive").mkdir()
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "drive" / "rec.tacho")
    (tmp_path / "drive").rename(tmp_path / "unplugged")
    user.press("Right", "V")
    message, _ = user.answering(lambda: user.press("Ctrl+S"), "OK", tmp_path / "rescued.tacho")
    assert "Your edits are still here" in message
    assert (tmp_path / "rescued.tacho").exists()


def test_every_command_is_in_a_menu_and_no_key_has_two(user):
    in_menus = {action for menu in user.window.menuBar().findChildren(QMenu) for action in menu.actions()}
    commands = user.window.findChildren(QAction, options=Qt.FindChildOption.FindDirectChildrenOnly)
    assert len(commands) > 40
    assert [action.text() for action in commands if action not in in_menus] == []
    keys = [key.toString() for action in in_menus for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_the_window_is_whole_on_a_small_screen(user):
    least = user.window.minimumSizeHint()
    assert least.width() <= 1366
    assert least.height() <= 690
