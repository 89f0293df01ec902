import numpy as np
import pytest
from PySide6.QtCore import QPoint

import tachoscope
from support.files import breathing_rr_ms, write_rr
from support.user import RIGHT, around, coloured, pixels
from tachoscope.gui.theme import LIGHT
from tachoscope.hrv.catalogue import INDICES
from tachoscope.recording import Label, Span

RR_MS = breathing_rr_ms(60)


def on_bar(user, time_s):
    canvas = user.tachogram.canvas
    return canvas.widget_point(time_s, canvas.frame.top) + QPoint(0, 7)


def shown(user, key):
    return user.summary.rows[key].value.text()


@pytest.fixture
def strap(start, tmp_path):
    user = start()
    user.open(write_rr(tmp_path / "strap.txt", RR_MS))
    return user


def test_results_follow_the_span_during_the_drag(user):
    canvas, beats = user.tachogram.canvas, user.beats
    user.hold(canvas, on_bar(user, user.document.recording.duration_s), on_bar(user, 100), on_bar(user, 40))
    assert shown(user, "nn_count") == str(np.count_nonzero(beats.times_s <= 40) - 1 - 4)
    assert user.document.review.done == ()
    user.release(canvas, on_bar(user, 40))
    user.drag(canvas, on_bar(user, 20), on_bar(user, 30), on_bar(user, 50))
    assert user.document.state.span == Span(30, 70)
    assert (user.tachogram.span_start.text(), user.tachogram.span_end.text()) == ("0:00:30", "0:01:10")
    user.press("Ctrl+Z")
    assert user.document.state.span == Span(0, 40)
    user.double_click(canvas, on_bar(user, 20))
    assert user.document.state.span is None


def test_the_summary_shows_what_the_command_line_gives(user, record):
    user.type(user.tachogram.span_start, "15")
    user.type(user.tachogram.span_end, "1:50")
    user.choose(user.window.toolbar.correction, "Spline")
    user.settle()
    result = tachoscope.analyze(record, from_s=15, to_s=110, settings={"correction": "spline"})
    for key, value in result["indices"].items():
        tooltip = user.summary.rows[key].value.toolTip()
        assert shown(user, key) == ("–" if value is None else INDICES[key].format(value))
        assert "Source:" in tooltip
        assert ("Not available" in tooltip) == (value is None)


def test_a_span_that_makes_no_sense_is_refused_with_a_remark(user):
    before = user.tachogram.span_end.text()
    user.type(user.tachogram.span_end, "soon")
    assert "h:mm:ss" in user.window.status.remark.text()
    assert (user.document.state.span, user.tachogram.span_end.text()) == (None, before)


def test_the_tachogram_shows_what_the_correction_does(user):
    canvas = user.tachogram.canvas
    rr_ms = user.rr_ms
    replacement = canvas.widget_point(user.beats.times_s[70], rr_ms[68] + (rr_ms[71] - rr_ms[68]) / 3)

    def drawn():
        picture = pixels(canvas)
        hollow = coloured(around(picture, user.on_tachogram(70), 4), LIGHT.labels[Label.V], 70).any()
        return hollow, coloured(around(picture, replacement, 2), LIGHT.accent).any()

    assert drawn() == (True, False)
    user.choose(user.window.toolbar.correction, "Linear")
    assert drawn() == (True, True)
    assert user.tachogram.replaced.text() == "10 replaced"
    user.choose(user.window.toolbar.correction, "None")
    assert drawn() == (False, False)


def test_a_box_selects_the_points_inside_it(user):
    canvas = user.tachogram.canvas
    user.drag(canvas, canvas.widget_point(15, 700), canvas.widget_point(40, 650), canvas.widget_point(90, 520))
    assert user.document.selected.tolist() == [27, 70, 95]


def test_an_rr_file_is_edited_on_the_tachogram(strap):
    user, canvas = strap, strap.tachogram.canvas
    assert not user.ecg.isVisible()
    assert "read as milliseconds" in user.notices.texts[0]
    user.click(canvas, user.on_tachogram(20))
    user.click_action(user.commands.merge)
    assert user.rr_ms[19] == pytest.approx(RR_MS[19] + RR_MS[20])
    user.press("Right", "Left", "Right", "I")
    assert user.rr_ms[19:21] == pytest.approx([(RR_MS[19] + RR_MS[20]) / 2] * 2)
    user.click(canvas, user.on_tachogram(40), button=RIGHT)
    user.pick("Label S")
    assert shown(user, "nn_count") == "58"


def test_dragging_a_point_moves_its_beat(strap):
    point = strap.on_tachogram(30)
    target = strap.tachogram.canvas.widget_point(strap.beats.times_s[30], RR_MS[29] - 25)
    strap.drag(strap.tachogram.canvas, point, (point + target) / 2, target)
    assert strap.rr_ms[29:31] == pytest.approx([RR_MS[29] - 25, RR_MS[30] + 25], abs=1)
    assert strap.beats.times_s[-1] == pytest.approx(RR_MS.sum() / 1000)


def test_deleting_every_beat_leaves_a_working_window(user):
    user.press("Ctrl+A", "Del", "Right", "End", "X")
    user.click(user.tachogram.canvas)
    user.settle()
    assert (shown(user, "nn_count"), shown(user, "rmssd_ms")) == ("0", "–")
    assert "no interval" in user.summary.warnings.text()
    user.press("Ctrl+Z")
    assert len(user.beats) == 141
