import errno
import json
import math
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.files import write_record
from tachoscope.errors import TachoscopeError
from tachoscope.model import beat_edits
from tachoscope.model.opening import open_example, open_review
from tachoscope.model.review_file import save_review
from tachoscope.recording import Label, Origin, Span

VERSION_1 = Path(__file__).parent / "samples" / "version-1.tacho"


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "study" / "data").mkdir(parents=True)
    review = open_review(write_record(tmp_path / "study" / "data"))
    review.apply(beat_edits.label_beats(review.state, [3], Label.S))
    save_review(review, tmp_path / "study" / "rec.tacho")
    return review


def test_a_file_of_format_version_1_opens_whole():
    review = open_review(VERSION_1)
    state = review.state
    assert np.diff(state.beats.times_s) * 1000 == pytest.approx([800, 810, 800, 500, 1200, 900, 920, 890, 900, 900])
    assert (state.beats.labels[4], state.beats.origins[4], state.beats.symbols[0]) == (Label.V, Origin.MANUAL, "L")
    assert (state.span, state.settings.nn50_threshold_ms) == (Span(0, 8), 20)
    assert [(span.start_s, span.end_s, span.origin) for span in state.excluded] == [(7, 7.5, Origin.MANUAL)]
    assert (review.view.lead, review.view.inverted, review.view.gain) == ("V1", True, 20)
    assert review.analysis.values["rmssd_ms"] == pytest.approx(math.sqrt((10**2 + 10**2 + 20**2 + 30**2) / 4))
    assert review.next_redo.name == "Delete beat at 0:00:01"
    assert len(review.done) == 5
    while review.next_undo:
        review.undo()
    assert np.diff(review.state.beats.times_s)[6:8] * 1000 == pytest.approx([910, 900])
    assert (review.state.beats.labels.any(), review.state.excluded, review.state.span) == (False, (), None)


def test_the_source_is_found_after_the_folder_moves(saved, tmp_path):
    (tmp_path / "study").rename(tmp_path / "moved")
    assert len(open_review(tmp_path / "moved" / "rec.tacho").state.recording.leads) == 2
    assert str(tmp_path) not in (tmp_path / "moved" / "rec.tacho").read_text()


@pytest.mark.parametrize("fate", ["was not found", "has changed"])
def test_without_its_source_a_review_has_all_but_the_trace(saved, fate):
    if fate == "has changed":
        write_record(saved.source.path.parent, change=lambda signal: np.negative(signal, out=signal))
    else:
        shutil.rmtree(saved.source.path.parent)
    review = open_review(saved.path)
    assert review.state.recording.leads == ()
    assert fate in review.state.recording.missing_trace
    assert review.analysis.values == saved.analysis.values


def test_saving_without_the_source_keeps_the_link_to_it(saved, tmp_path):
    data = saved.source.path.parent
    data.rename(tmp_path / "away")
    save_review(open_review(saved.path), saved.path)
    (tmp_path / "away").rename(data)
    recording = open_review(saved.path).state.recording
    assert (len(recording.leads), recording.missing_trace) == (2, None)


def test_the_example_keeps_its_trace_and_stays_marked_as_simulated(tmp_path):
    example = open_example()
    save_review(example, tmp_path / "example.tacho")
    recording = open_review(tmp_path / "example.tacho").state.recording
    assert recording.simulated
    assert np.array_equal(recording.leads[1].samples, example.state.recording.leads[1].samples)


def test_a_failed_write_leaves_the_previous_file(saved, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = saved.path.read_bytes()
    saved.undo()
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(TachoscopeError, match="No space left"):
        save_review(saved, saved.path)
    assert saved.path.read_bytes() == before
    assert saved.has_unsaved_changes
    assert sorted(path.name for path in saved.path.parent.iterdir()) == ["data", "rec.tacho"]


def test_the_recording_is_never_written_to(saved):
    with pytest.raises(TachoscopeError, match="recording itself"):
        save_review(saved, saved.source.path.with_suffix(".dat"))


def test_a_newer_format_is_refused(saved):
    saved.path.write_text(json.dumps(json.loads(saved.path.read_text()) | {"format_version": 99}))
    with pytest.raises(TachoscopeError, match="newer version"):
        open_review(saved.path)


def test_a_file_cut_short_is_called_damaged(saved):
    saved.path.write_bytes(saved.path.read_bytes()[:-200])
    with pytest.raises(TachoscopeError, match="damaged"):
        open_review(saved.path)


@given(st.data(), st.sampled_from([None, "x", -1, math.inf, [], {}, [1, 2], True]))
def test_a_wrong_value_anywhere_gives_a_review_or_a_message(tmp_path, data, wrong):
    document = parent = json.loads(VERSION_1.read_text())
    while True:
        key = data.draw(st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent))))
        if not isinstance(parent[key], dict | list) or not parent[key] or data.draw(st.integers(0, 4)) == 0:
            break
        parent = parent[key]
    parent[key] = wrong
    (tmp_path / "wrong.tacho").write_text(json.dumps(document))
    try:
        outcome = open_review(tmp_path / "wrong.tacho").analysis.values
    except TachoscopeError as error:
        outcome = str(error)
    assert "nn_count" in outcome or "damaged" in outcome
