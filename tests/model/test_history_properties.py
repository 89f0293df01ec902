"""Any sequence of edits can be undone exactly, and survives saving."""

from dataclasses import astuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.files import breathing_rr_ms, write_record, write_rr
from tachoscope.model import beat_edits, span_edits, stage_edits
from tachoscope.model.automatic_step import detect_again
from tachoscope.model.opening import open_review
from tachoscope.model.repairs import accept_all_repairs
from tachoscope.model.review import Review
from tachoscope.model.review_file import save_review
from tachoscope.model.stages import Stage
from tachoscope.recording import Label, Span

times_s = st.floats(-2, 125)
spans = st.tuples(times_s, times_s).map(lambda ends: Span(*sorted(ends)))
setting_changes = st.one_of(
    st.fixed_dictionaries({"correction": st.sampled_from(["exclude", "linear", "spline", "none"])}),
    st.fixed_dictionaries({"detrend": st.booleans(), "neutral_tolerance_ms": st.floats(0, 20)}),
)


def take_a_step(draw, review):
    state = review.state
    count = len(state.beats)
    runs = st.tuples(st.integers(0, count), st.integers(1, 60)).map(lambda run: range(count)[run[0] :][: run[1]])
    some = draw(st.one_of(st.lists(st.integers(0, count - 1), max_size=4), runs.map(list))) if count else []
    steps = {
        "label": lambda: beat_edits.label_beats(state, some, draw(st.sampled_from(Label))),
        "delete": lambda: beat_edits.delete_beats(state, some),
        "add": lambda: beat_edits.add_beat(state, draw(times_s)),
        "move": lambda: beat_edits.move_beats(state, some, draw(st.floats(-2, 2))),
        "split": lambda: beat_edits.split_intervals(state, some),
        "merge": lambda: beat_edits.merge_intervals(state, some),
        "exclude": lambda: span_edits.exclude_spans(state, [draw(spans)]),
        "restore": lambda: span_edits.restore_spans(state, [draw(spans)]),
        "span": lambda: span_edits.set_analysis_span(state, draw(st.none() | spans)),
        "settings": lambda: span_edits.change_settings(state, state.settings.changed(draw(setting_changes))),
        "detect": lambda: detect_again(state, review.done),
        "repairs": lambda: accept_all_repairs(state),
        "stage": lambda: stage_edits.add_stages(state, [Stage(*astuple(draw(spans)), "Stage")]),
        "undo": review.undo,
        "redo": review.redo,
    }
    if edit := steps[draw(st.sampled_from(list(steps)))]():
        review.apply(edit)
    assert review.analysis.state is review.state


def contents(state):
    return state.beats, state.excluded, state.span, state.settings, state.stages


@pytest.fixture(scope="module", params=["ecg", "rr"])
def opened(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    rr_ms = breathing_rr_ms()
    rr_ms[[30, 60, 61]] = 1700, 500, 1200
    return open_review(write_record(folder) if request.param == "ecg" else write_rr(folder / "rr.txt", rr_ms))


@given(st.data(), st.integers(1, 14))
def test_any_edits_undo_exactly_and_survive_saving(opened, data, step_count):
    review = Review(opened.state, opened.source)
    for _ in range(step_count):
        take_a_step(data.draw, review)
    edited, done_count = review.state, len(review.done)

    path = opened.source.path.with_suffix(".tacho")
    save_review(review, path)
    reopened = open_review(path)
    assert contents(reopened.state) == contents(edited)
    assert reopened.analysis.values == review.analysis.values
    assert (reopened.done, reopened.undone) == (review.done, review.undone)

    for each in (review, reopened):
        while each.next_undo:
            each.undo()
        assert contents(each.state) == contents(opened.state)
        assert each.analysis.values == opened.analysis.values
        for _ in range(done_count):
            each.redo()
        assert contents(each.state) == contents(edited)
