"""Lessons, the simulator, playback, practice and the presentation mode."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QLabel

from support.user import around, coloured, pixels
from tachoscope.gui.plot.canvas import Canvas
from tachoscope.gui.teaching.score_dialog import ScoreDialog
from tachoscope.gui.theme import DECREASING, INCREASING
from tachoscope.recording import Label
from tachoscope.study.lessons import load_lessons


def teach(user, *path):
    user.press("Alt+C")
    for text in path:
        user.pick(text)
    user.settle()


def next_step(user):
    user.click(user.guide.buttons[1])
    user.settle()


def cloud_ink(canvas):
    picture = pixels(canvas)
    return int((coloured(picture, INCREASING, 30) | coloured(picture, DECREASING, 30)).sum())


def says_simulated(window):
    return any(each.isVisible() and each.text() == "Simulated" for each in window.findChildren(QLabel))


@pytest.mark.parametrize("lesson", load_lessons(), ids=lambda lesson: lesson.title)
def test_a_lesson_from_first_step_to_last(start, lesson):
    user = start()
    teach(user, "Lessons", lesson.title)
    for number, step in enumerate(lesson.steps, 1):
        assert (user.guide.text.text(), user.guide.isVisible()) == (step.text, True)
        assert f"Step {number} of {len(lesson.steps)}" in user.guide.heading.text()
        assert user.pages.tabText(user.pages.currentIndex()) == step.tab
        assert user.document.playback.is_playing == bool(step.play_speed)
        assert says_simulated(user.window)
        if step.page:
            assert user.pages.currentWidget().switches[step.page].isChecked()
        if step.tab != "Summary" and step.page != "Indices":
            drawn = [each for each in user.pages.currentWidget().findChildren(Canvas) if each.isVisible()]
            assert max(len(np.unique(pixels(each).sum(axis=2))) for each in drawn) > 100
        if step.reorderings:
            assert user.window.teacher.reorderings.isVisible()
        assert user.guide.buttons[1].isEnabled() == (number < len(lesson.steps))
        next_step(user)
    user.click(user.guide.buttons[2])
    assert not user.guide.isVisible()


def test_the_student_mends_the_mislabelled_beat_of_the_lesson(start):
    user = start()
    user.click(user.window.welcome.lesson_button)
    user.pick("one ectopic beat")
    user.settle()
    right = user.figure("rmssd_ms")
    next_step(user)
    assert float(user.figure("rmssd_ms")) > 2 * float(right)
    user.focus()
    user.press("V")
    assert user.figure("rmssd_ms") == right
    user.click(user.guide.buttons[0])  # a lesson's edits need no saving
    user.settle()
    assert "Step 1" in user.guide.heading.text()


def test_a_lesson_asks_before_it_replaces_unsaved_work(user):
    user.click(user.ecg.canvas, user.on_ecg(2))
    user.press("Q")
    [question] = user.answering(lambda: teach(user, "Lessons", "three clouds"), "Cancel")
    assert "save" in question.lower()
    assert (user.beats.labels[2], user.guide.isVisible()) == (Label.Q, False)


def test_a_scenario_opens_with_its_stages(start):
    user = start()
    teach(user, "Scenarios", "Atropine")
    assert [stage.name for stage in user.document.state.stages] == ["Control", "Blockade"]
    assert says_simulated(user.window)


def test_the_simulator_follows_a_slider_while_it_is_held(start):
    user = start()
    user.press("Ctrl+M")
    simulator = user.window.teacher.simulator
    user.focus(simulator)

    def figures(name):
        rows = (simulator.table.cached_cells(row) for row in range(simulator.table.row_count))
        return next([float(cell.replace(",", "")) for cell in cells[1:]] for cells in rows if cells[0].startswith(name))

    views = (simulator.ecg, simulator.poincare, simulator.spectrum)
    pictures, (true_before, _) = [pixels(view) for view in views], figures("HF (")
    slider = simulator.sliders["hf_pct"]
    handle, further = (QPoint(round(8 + share * (slider.width() - 16)), slider.height() // 2) for share in (0.3, 0.6))
    user.hold(slider, handle, further)
    assert simulator.dials.hf_pct == pytest.approx(6, abs=0.3)
    assert all((pixels(view) != before).any() for view, before in zip(views, pictures, strict=True))
    true, estimate = figures("HF (")
    assert true == pytest.approx(true_before * (simulator.dials.hf_pct / 3) ** 2, rel=0.05)  # power goes by the square
    assert estimate == pytest.approx(true, rel=0.15)
    user.release(slider, further)
    assert says_simulated(simulator)

    rmssd_ms = figures("RMSSD")[1]
    user.click(simulator.review_button)
    user.settle()
    assert (float(user.figure("rmssd_ms")), simulator.isVisible()) == (rmssd_ms, False)


def test_playback_adds_points_one_by_one_and_marks_the_deciding_intervals(start):
    user = start()
    teach(user, "Scenarios", "Rest")
    playback, whole = user.document.playback, cloud_ink(user.poincare.canvas)
    user.focus()
    user.press("F9")
    user.choose(user.playback_bar.speed, "5 ×")
    user.wait_until(lambda: playback.now_s > 12)
    user.press("F9")
    assert not playback.is_playing
    assert 0 < cloud_ink(user.poincare.canvas) < whole / 3

    last = int(np.searchsorted(user.beats.times_s, playback.now_s)) - 1
    b_ms, c_ms = user.rr_ms[last - 2 : last]
    canvas = user.ecg.canvas
    picture = pixels(canvas)

    def is_marked(ending_beat):
        point = canvas.widget_point(user.beats.times_s[ending_beat] - 0.05, canvas.frame.bottom) - QPoint(0, 4)
        return coloured(around(picture, point), INCREASING if c_ms > b_ms else DECREASING).all()

    assert [is_marked(beat) for beat in range(last - 3, last + 1)] == [False, True, True, True]
    user.press("Shift+F9")
    assert (cloud_ink(user.poincare.canvas), user.playback_bar.isVisible()) == (whole, False)


def test_reversing_mirrors_porta_and_shuffling_raises_entropy(start):
    user = start()
    teach(user, "Scenarios", "Scopolamine")
    state = user.document.state
    teach(user, "Reversed and Shuffled")
    window = user.window.teacher.reorderings
    original, backwards, shuffled = (
        {key: float(row.value.text()) for key, row in each.items()} for each in window.rows
    )
    assert original["porta_pct"] == float(user.figure("porta_pct")) > 53
    assert backwards["porta_pct"] == pytest.approx(100 - original["porta_pct"], abs=0.11)
    assert original["sdnn_ms"] == backwards["sdnn_ms"] == shuffled["sdnn_ms"]
    assert shuffled["sampen"] > original["sampen"] + 0.2
    assert all(cloud_ink(plot) > 500 for plot in window.plots)
    assert user.document.state is state


def test_practice_on_a_records_reference_annotations(user):
    ventricular = np.flatnonzero(user.beats.labels == Label.V)
    abnormal_count, true_rmssd = np.count_nonzero(user.beats.labels), user.figure("rmssd_ms")
    teach(user, "Practise")
    assert not user.beats.labels.any()
    for beat in (ventricular[0], 2):  # one right, one wrong
        user.click(user.ecg.canvas, user.on_ecg(beat))
        user.press("V")
    next_step(user)
    score = user.window.findChild(ScoreDialog)
    assert score.headline.text() == f"You found 1 of {abnormal_count} abnormal beats."
    assert f"{abnormal_count} mistakes" in score.details.text()
    assert f"the true one is {true_rmssd} ms" in score.details.text()
    assert "Labelled V, but it is N" in score.table.cached_cells(0)[1]
    user.click(user.guide.buttons[2])
    user.settle()
    assert user.figure("rmssd_ms") == true_rmssd


def test_presentation_fills_the_screen_with_one_larger_panel(user):
    ink, type_px = cloud_ink(user.poincare.canvas), user.poincare.figures.figures["rmssd_ms"].value.height()
    user.click(user.poincare.canvas, user.on_poincare(2))
    user.press("F11")
    user.settle()
    assert user.window.isFullScreen()
    panels = (user.ecg, user.tachogram, user.poincare, user.tabs)
    assert [panel.isVisible() for panel in panels] == [False, False, True, False]
    assert cloud_ink(user.poincare.canvas) > 1.3 * ink  # larger markers; the offscreen screen is small
    assert user.poincare.figures.figures["rmssd_ms"].value.height() > type_px

    user.focus()
    user.press("F6", "F6")
    user.settle()
    assert [panel.isVisible() for panel in panels] == [True, False, False, False]
    assert coloured(pixels(user.ecg.canvas)[:, -100:], "black", 90).any()  # the trace reaches the edge
    user.click(user.ecg.canvas, user.on_ecg(3))
    assert user.document.selection.current_s == user.beats.times_s[3]
    user.press("Esc")
    assert not user.window.isFullScreen()
    assert all(panel.isVisible() for panel in panels)
