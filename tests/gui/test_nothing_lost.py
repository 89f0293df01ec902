import random
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtWidgets import QLabel

from support import editing_process
from support.files import snapshot_of, write_record
from support.studies import posture_study
from tachoscope.gui.commands import files as file_commands
from tachoscope.gui.faults import FaultReporter, log_path
from tachoscope.model import opening
from tachoscope.model.opening import open_review
from tachoscope.model.review import Review
from tachoscope.model.review_file import save_review
from tachoscope.recording import Label

BEAT_COUNT = 20_001  # enough for a save to take a while


@pytest.mark.parametrize(("seed", "during_a_save"), [(0, False), (1, True), (2, False), (3, True), (4, True)])
def test_after_a_kill_the_next_start_offers_every_step_back(start, tmp_path, seed, during_a_save):
    path, chance = tmp_path / "work.tacho", random.Random(seed)
    save_review(Review(snapshot_of([800] * (BEAT_COUNT - 1))), path)
    command = [sys.executable, editing_process.__file__, path, tmp_path / "other.ini"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        lines = [process.stdout.readline() for _ in range(chance.randrange(2, 30))]
        while during_a_save and lines[-1] not in ("saving\n", ""):
            lines.append(process.stdout.readline())
        bystander = start()
        assert bystander.window.files.recovery.left_work() == ([], [])  # a running window's journal is its own
        while during_a_save and (line := process.stdout.readline()) not in ("saving\n", ""):
            lines.append(line)
        time.sleep(chance.uniform(0, 0.02))
        process.kill()
        step_count = max(int(line) for line in [*lines, *process.stdout] if line.strip().isdecimal())
    assert len(open_review(path).state.beats) == BEAT_COUNT

    user = start()
    if any(user.window.files.recovery.left_work()):
        [question] = user.answering(user.window.files.offer_left_work, "Recover")
        assert ("unsaved edits of test" in question, user.window.isWindowModified()) == (True, True)
    else:  # the kill came between the end of a save and the next step
        user.open(path)
    # The step after the last one that was announced may have been taken too.
    possible = [editing_process.labels_after(count, BEAT_COUNT) for count in (step_count, step_count + 1)]
    assert user.beats.labels.tolist() in possible
    assert user.document.review.path == path
    user.press("Ctrl+Z")
    assert user.beats.labels.tolist().count(Label.Q) in [each.count(Label.Q) - 1 for each in possible]


def abandon(user):
    """As a kill would: the lock goes, and the journal stays."""
    for lock in user.window.files.recovery._locks.values():
        lock.unlock()


def test_work_is_offered_until_it_is_recovered_or_discarded(user, start):
    user.press("Right", "V")
    abandon(user)
    later = start()
    later.answering(later.window.files.offer_left_work, "Later")
    later.window.close()

    again = start()
    again.answering(again.window.files.offer_left_work, "Recover")
    assert (again.beats.labels[0], again.ecg.isVisible()) == (Label.V, True)
    abandon(again)
    last = start()
    assert len(last.answering(last.window.files.offer_left_work, "Discard")) == 1
    assert last.window.files.recovery.left_work() == ([], [])


def test_an_unsaved_study_is_offered_back(start, tmp_path):
    user = start()
    user.open(posture_study(tmp_path))
    study = user.window.study_window
    user.focus(study)
    user.type_in_cell(study.rows, 0, 3, "athletes")
    user.settle()
    abandon(user)

    later = start()
    [question] = later.answering(later.window.files.offer_left_work, "Recover")
    recovered = later.window.study_window
    assert ("the study study.csv" in question, recovered.isWindowModified()) == (True, True)
    assert (recovered.session.study.rows[0].group, recovered.session.study) == ("athletes", study.session.study)
    later.focus(recovered)
    later.answering(lambda: later.press("Ctrl+S"), tmp_path / "kept.tachostudy")
    abandon(later)
    assert start().window.files.recovery.left_work() == ([], [])


def test_two_windows_do_not_overwrite_each_other_silently(user, start, tmp_path):
    path = tmp_path / "both.tacho"
    user.answering(lambda: user.press("Ctrl+S"), path)
    other = start()
    other.open(path)
    other.press("Home", "S", "Ctrl+S")
    user.focus()
    user.press("Home", "V")
    question, _ = user.answering(lambda: user.press("Ctrl+S"), "Save a Copy", tmp_path / "mine.tacho")
    assert "perhaps in another window" in question
    assert [open_review(each).state.beats.labels[0] for each in (path, tmp_path / "mine.tacho")] == [Label.S, Label.V]


@pytest.mark.parametrize("content", ['{"format": "tachoscope-review", "format_version": 99}', '{"format": "tachosc'])
def test_a_newer_or_damaged_file_is_never_overwritten(user, tmp_path, content):
    path = tmp_path / "kept.tacho"
    user.answering(lambda: user.press("Ctrl+S"), path)
    path.write_text(content)
    user.press("Right", "V")
    message, _ = user.answering(lambda: user.press("Ctrl+S"), "OK", tmp_path / "other.tacho")
    assert ("choose another name" in message, path.read_text()) == (True, content)
    assert not user.window.isWindowModified()


def test_a_moved_recording_is_located_and_another_one_is_refused(user, record, tmp_path):
    user.press("Right", "V")
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "rec.tacho")
    (tmp_path / "archive").mkdir()
    for suffix in (".hea", ".dat"):
        shutil.move(record.with_suffix(suffix), tmp_path / "archive")
    other = write_record(tmp_path, name="other")
    user.open(tmp_path / "rec.tacho")
    _, message = user.answering(user.commands.locate.trigger, other, "OK")
    assert ("not the recording of this review" in message, user.ecg.isVisible()) == (True, False)
    user.answering(user.commands.locate.trigger, tmp_path / "archive" / "rec.hea")
    assert (user.ecg.isVisible(), user.beats.labels[0]) == (True, Label.V)
    user.press("Ctrl+S")
    assert len(open_review(tmp_path / "rec.tacho").state.recording.leads) == 2


def test_an_uncaught_error_is_shown_and_logged_without_its_text(user, monkeypatch):
    def fail(*_):
        raise RuntimeError("Jane Doe.edf")

    user.press("Right", "V")
    monkeypatch.setattr(sys, "excepthook", FaultReporter(user.window))
    monkeypatch.setattr("tachoscope.model.beat_edits.delete_beats", fail)
    [message] = user.answering(lambda: user.press("Del"), "OK")
    log = log_path().read_text()
    assert ("Your edits are still here" in message, user.beats.labels[0]) == (True, Label.V)
    assert ("RuntimeError" in log, "editor.py" in log, "Jane" in log, str(Path.home()) in log) == (
        True,
        True,
        False,
        False,
    )


@pytest.fixture
def held_detection(monkeypatch):
    """The automatic step waits, deaf to cancelling, until the event is set."""
    may_finish, real = threading.Event(), opening.run_automatic_step

    def held(*arguments):
        may_finish.wait(60)
        return real(*arguments)

    monkeypatch.setattr(opening, "run_automatic_step", held)
    monkeypatch.setattr(file_commands, "_SHOWN_MEANWHILE_ABOVE_S", 60)
    yield may_finish
    may_finish.set()


def test_the_ecg_shows_while_its_beats_are_found(start, tmp_path, held_detection):
    user = start()
    user.window.files.open(write_record(tmp_path, annotate=False))
    user.wait_until(lambda: user.document.is_open)
    assert (user.ecg.isVisible(), len(user.beats)) == (True, 0)
    assert np.isfinite(user.ecg.canvas.shown_values(np.array([1.0]))).all()
    shown = " ".join(each.text() for each in user.window.findChildren(QLabel) if each.isVisible())
    assert "still being found" in shown
    results = (user.window.workspace.tachogram, user.window.workspace.poincare, user.window.workspace.tabs)
    assert not any(panel.isVisible() for panel in results)
    assert not any(verdict in shown for verdict in ("No suspects", "longer span", "Needs at least"))
    user.press("PgDown", "A")
    place = user.document.ecg_window.span
    held_detection.set()
    user.settle()
    assert (len(user.beats), user.document.review.done, user.notices.texts) == (141, (), [])
    assert all(panel.isVisible() for panel in results)
    assert "suspect" in user.window.toolbar.suspects.text()
    assert user.document.ecg_window.span.start_s == pytest.approx(place.start_s)


def test_cancelling_brings_the_review_back_and_other_work_does_not_wait(user, record, tmp_path, held_detection):
    user.press("Right", "V")
    review = user.document.review
    user.window.files.open(write_record(tmp_path, name="long", annotate=False))
    user.wait_until(lambda: user.document.is_provisional)
    user.click(user.window.status.cancel_button)
    assert user.document.review is review
    user.answering(lambda: user.window.files.open(record), "Discard")
    assert user.beats.labels[0] == Label.N
    assert user.window.close()
    assert not held_detection.is_set()
