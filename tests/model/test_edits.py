from dataclasses import replace

import numpy as np
import pytest

from support.files import clinic_beats, snapshot_of, write_record
from tachoscope.model import beat_edits, span_edits
from tachoscope.model.automatic_step import detect_again
from tachoscope.model.opening import open_review
from tachoscope.model.review import Review
from tachoscope.recording import Exclusion, Label, Origin, Span


def rr_after(edit, state):
    return (np.diff(edit.applied_to(state).beats.times_s) * 1000).round(6).tolist()


def spans_after(edit, state):
    return [(span.start_s, span.end_s) for span in edit.applied_to(state).excluded]


def test_a_split_makes_as_many_usual_intervals_as_fit():
    state = snapshot_of([800, 800, 2400, 800, 900])
    assert rr_after(beat_edits.split_intervals(state, [3]), state) == [800] * 6 + [900]
    assert rr_after(beat_edits.split_intervals(state, [5]), state) == [800, 800, 2400, 800, 450, 450]


def test_a_split_lifts_the_automatic_exclusion_that_it_repairs():
    state = snapshot_of([1000, 2000, 1000, 1000])
    state = replace(state, excluded=(Exclusion(1.0, 3.0, "Missed beat"), Exclusion(4.2, 4.4, "", Origin.MANUAL)))
    assert spans_after(beat_edits.split_intervals(state, [2]), state) == [(4.2, 4.4)]


def test_a_merge_joins_the_selected_intervals_or_a_lone_one_to_the_next():
    state = snapshot_of([800, 300, 500, 810])
    assert rr_after(beat_edits.merge_intervals(state, [2]), state) == [800, 800, 810]
    assert rr_after(beat_edits.merge_intervals(state, [2, 3]), state) == [800, 800, 810]
    assert beat_edits.merge_intervals(state, [4]) is None


def test_a_beat_stops_short_of_its_neighbour():
    state = snapshot_of([800, 800, 800])
    assert rr_after(beat_edits.move_beats(state, [1], 0.1), state) == [900, 700, 800]
    assert rr_after(beat_edits.move_beats(state, [1, 2], -5), state) == [40, 800, 1560]


def test_a_beat_is_not_added_twice_or_outside_the_recording():
    state = snapshot_of([800, 800])
    assert [beat_edits.add_beat(state, time_s) for time_s in (0.81, -1, 2)] == [None] * 3


def test_restoring_the_middle_of_an_exclusion_leaves_its_ends():
    state = snapshot_of([1000] * 20)
    state = span_edits.exclude_spans(state, [Span(2, 12)]).applied_to(state)
    assert spans_after(span_edits.restore_spans(state, [Span(5, 7)]), state) == [(2, 5), (7, 12)]
    assert span_edits.exclude_spans(state, [Span(3, 4)]) is None


def test_only_a_relabelled_beat_loses_its_original_symbol():
    state = snapshot_of([800] * 3)
    state = replace(state, beats=state.beats.with_columns(symbols="L"))
    state = beat_edits.label_beats(state, [1], Label.V).applied_to(state)
    state = beat_edits.move_beats(state, [2], 0.01).applied_to(state)
    assert state.beats.symbols.tolist() == ["L", "", "L", "L"]


def test_unsaved_changes_follow_undo_and_redo(tmp_path):
    review = Review(snapshot_of([800] * 3))
    review.apply(beat_edits.delete_beats(review.state, [1]))
    review.mark_saved(tmp_path)
    seen = []
    for step in (review.undo, review.redo, review.undo):
        step()
        seen.append(review.has_unsaved_changes)
    review.apply(beat_edits.delete_beats(review.state, [2]))
    assert [*seen, review.has_unsaved_changes, review.next_redo] == [True, False, True, True, None]


def test_detecting_again_keeps_what_was_done_by_hand(tmp_path):
    review = open_review(write_record(tmp_path))
    true_s = clinic_beats().times_s
    review.apply(beat_edits.label_beats(review.state, [10], Label.Q))
    review.apply(beat_edits.move_beats(review.state, [15], 0.2))
    review.apply(beat_edits.delete_beats(review.state, [20]))
    review.apply(span_edits.exclude_spans(review.state, [Span(60, 63)]))
    review.apply(detect_again(review.state, review.done))

    beats = review.state.beats
    expected_s = np.delete(true_s + 0.2 * (np.arange(len(true_s)) == 15), 20)
    assert beats.times_s == pytest.approx(expected_s, abs=0.012)
    assert beats.labels[10] == Label.Q
    assert np.flatnonzero(beats.origins != Origin.AUTOMATIC).tolist() == [10, 15]
    assert Exclusion(60, 63, "Excluded by hand", Origin.MANUAL) in review.state.excluded
