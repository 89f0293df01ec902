import errno
import os
import threading
from functools import partial

import pytest

from support.files import snapshot_of
from tachoscope.model import beat_edits
from tachoscope.model.journal import Journal, discard, left_work_in, recover
from tachoscope.model.review import Review
from tachoscope.recording import Label

PATIENCE_S = 20


class SlowDisk:
    """Stands in for `os.fsync`, and keeps what a power cut would leave: each file as long as it was when synced."""

    def __init__(self):
        self.is_ready, self.error, self._sizes = threading.Event(), None, {}
        self._synced = threading.Condition()
        self.is_ready.set()

    def sync(self, descriptor):
        status = os.fstat(descriptor)
        assert self.is_ready.wait(PATIENCE_S)
        with self._synced:
            self._sizes[status.st_ino] = status.st_size
            self._synced.notify_all()
        if self.error:
            raise self.error

    def holds(self, path):
        return self._sizes.get(path.stat().st_ino) == path.stat().st_size

    def comes_to_hold(self, path):
        with self._synced:
            return self._synced.wait_for(lambda: self.holds(path), PATIENCE_S)


@pytest.fixture
def disk(monkeypatch):
    disk = SlowDisk()
    monkeypatch.setattr(os, "fsync", disk.sync)
    return disk


@pytest.fixture
def review():
    return Review(snapshot_of([800] * 5))


@pytest.fixture
def journal(disk, review, tmp_path):
    journal = Journal(tmp_path / "window" / "journal", review)
    yield journal
    disk.is_ready.set()
    discard(journal.folder)


def label(review, journal, beat):
    review.apply(beat_edits.label_beats(review.state, [beat], Label.V))
    journal.keep_up()


def test_edits_reach_the_disk_without_waiting_for_it(disk, review, journal):
    disk.is_ready.clear()
    for beat in (1, 2, 3):
        label(review, journal, beat)
    assert not disk.holds(journal.folder / "steps.jsonl")
    disk.is_ready.set()
    assert all(disk.comes_to_hold(path) for path in journal.folder.iterdir())


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot sync a folder")
def test_the_way_to_a_new_journal_reaches_the_disk(disk, journal, tmp_path):
    assert all(map(disk.holds, (journal.folder, tmp_path / "window", tmp_path)))


def test_a_failing_disk_is_reported_with_a_later_edit(disk, review, journal, tmp_path):
    wait_for_syncs = partial(discard, tmp_path / "another")
    wait_for_syncs()
    disk.error = OSError(errno.EIO, "Input/output error")
    label(review, journal, 1)
    wait_for_syncs()
    with pytest.raises(OSError, match="Input/output"):
        label(review, journal, 2)


@pytest.mark.parametrize("debris", [b'{"step": "un', b"\0" * 64 + b"\n", b"7\n"])
def test_the_steps_before_a_damaged_end_are_recovered(review, journal, debris):
    label(review, journal, 1)
    label(review, journal, 2)
    for step in (review.undo, review.undo, review.redo):
        step()
        journal.keep_up()
    with (journal.folder / "steps.jsonl").open("ab") as file:
        file.write(debris)
    assert left_work_in(journal.folder).name == "test"
    recovered = recover(journal.folder)
    assert recovered.state.beats.labels.tolist() == [Label.N, Label.V, *[Label.N] * 4]
    assert recovered.next_redo.name == "Label beat at 0:00:02 as V"
