import numpy as np
import pytest
from PySide6.QtCore import QPoint

from support.files import clinic_beats, write_record
from support.user import CTRL, RIGHT, SHIFT, around, coloured, pixels
from tachoscope.gui.theme import LIGHT
from tachoscope.recording import Label, Origin

TRUE_S = clinic_beats().times_s


def has_ink_at(user, time_s, millivolts):
    point = user.ecg.canvas.widget_point(time_s, millivolts)
    return coloured(around(pixels(user.ecg.canvas), point, 2), LIGHT.trace, 90).any()


def in_lane(user, time_s):
    canvas = user.ecg.canvas
    return canvas.widget_point(time_s, canvas.frame.top) + QPoint(0, 10)


@pytest.fixture
def calibrated(start, tmp_path):
    """Lead II holds a 1 mV step from 1 to 2 s, and lead V1 one of 0.5 mV. From 3 s on there is mains hum."""

    def pulse(signal):
        signal[:] = 0
        signal[360:720] = 1.0, 0.5
        signal[1080:] += 0.4 * np.sin(2 * np.pi * 50 * np.arange(len(signal) - 1080) / 360)[:, None]

    user = start()
    user.open(write_record(tmp_path, change=pulse))
    user.choose(user.ecg.gain, "10 mm/mV")
    return user


def test_the_paper_is_calibrated(calibrated):
    canvas = calibrated.ecg.canvas
    picture, origin = pixels(canvas), canvas.widget_point(1.1, 0)
    bold_columns = np.flatnonzero(coloured(picture[origin.y() - 10], LIGHT.paper_bold, 3)[origin.x() :][:80])
    bold_rows = np.flatnonzero(coloured(picture[30:, origin.x()], LIGHT.paper_bold, 3))
    assert set(np.diff(bold_columns)) == {20}
    assert np.diff(bold_rows).min() == 20
    # 1 mV is two large boxes, and 1 s is five.
    assert canvas.widget_point(2.1, 1) - origin == QPoint(100, -40)
    assert has_ink_at(calibrated, 1.7, 1.0)
    assert calibrated.ecg.calibration.text() == "Large box 0.2 s × 0.5 mV"


def test_lead_inversion_and_filter_change_what_is_drawn(calibrated):
    user = calibrated
    user.choose(user.ecg.lead, "V1")
    user.choose(user.ecg.gain, "10 mm/mV")
    assert (has_ink_at(user, 1.7, 0.5), has_ink_at(user, 1.7, -0.5)) == (True, False)
    user.click(user.ecg.invert)
    assert (has_ink_at(user, 1.7, 0.5), has_ink_at(user, 1.7, -0.5)) == (False, True)
    assert has_ink_at(user, 7.7, 0.3)
    user.press("F")
    user.settle()
    assert (has_ink_at(user, 7.7, 0.3), has_ink_at(user, 7.7, 0.0)) == (False, True)


def test_zoom_reaches_from_one_beat_to_the_whole_recording(user):
    canvas, window = user.ecg.canvas, user.document.ecg_window
    user.wheel(canvas, user.on_ecg(4), 30)
    assert window.span.duration_s < 0.5
    assert window.span.start_s < TRUE_S[4] < window.span.end_s
    user.press("0")
    assert window.span == user.document.recording.extent
    assert all(has_ink_at(user, time_s, 1.05) for time_s in TRUE_S[1:-1:7])
    user.press("1")
    assert canvas.frame.x_scale == pytest.approx(100)


def test_dragging_the_paper_pans_and_edits_nothing(user):
    blank = user.ecg.canvas.widget_point(6.2, 1.0)
    user.drag(user.ecg.canvas, blank, blank - QPoint(100, 0), blank - QPoint(300, 0))
    assert user.document.ecg_window.span.start_s == pytest.approx(3.0)
    assert user.document.review.done == ()


def test_a_deleted_beat_comes_back_on_its_peak_by_double_click_or_by_key(user):
    dot = user.on_ecg(3)
    user.click(user.ecg.canvas, dot)
    user.press("Del")
    assert len(user.beats) == len(TRUE_S) - 1
    user.double_click(user.ecg.canvas, dot + QPoint(5, 30))
    assert user.beats.times_s == pytest.approx(TRUE_S, abs=0.002)
    user.press("Del", "A")
    assert user.beats.times_s == pytest.approx(TRUE_S, abs=0.002)
    assert user.beats.origins[3] == Origin.MANUAL


def test_a_beat_is_nudged_and_snapped_back_by_key(user):
    user.press("Right", "Right", "Alt+Shift+Right", "Alt+Left")
    assert user.beats.times_s[1] == pytest.approx(TRUE_S[1] + 0.018)
    user.press("P")
    assert user.beats.times_s[1] == pytest.approx(TRUE_S[1], abs=0.002)


def test_escape_abandons_a_drag(user):
    dot, before = user.on_ecg(3), user.beats
    user.hold(user.ecg.canvas, dot, dot + QPoint(25, 0))
    assert user.beats != before
    user.press("Esc")
    user.release(user.ecg.canvas, dot + QPoint(25, 0))
    assert (user.beats, user.document.review.done) == (before, ())


def test_a_selection_is_labelled_as_one_step_by_mouse_alone(user):
    user.click(user.ecg.canvas, user.on_ecg(1))
    user.click(user.ecg.canvas, user.on_ecg(3), SHIFT)
    user.click(user.ecg.canvas, user.on_ecg(8), CTRL)
    user.click_action(user.commands.labels[Label.Q])
    assert np.flatnonzero(user.beats.labels == Label.Q).tolist() == [1, 2, 3, 8]
    user.click(user.ecg.canvas, user.on_ecg(5), button=RIGHT)
    user.pick("Label S")
    assert user.beats.labels[5] == Label.S
    user.click_action(user.commands.undo)
    user.click_action(user.commands.undo)
    assert np.array_equal(user.beats.labels, clinic_beats().labels)
    assert user.document.selected.tolist() == [1, 2, 3, 8]


def test_a_label_set_by_hand_looks_different(user):
    def solid_pixels():
        return coloured(around(pixels(user.ecg.canvas), in_lane(user, TRUE_S[6]), 8), LIGHT.labels[Label.V]).sum()

    from_the_file = solid_pixels()
    user.press("Ctrl+Right", "N", "V")
    assert solid_pixels() > 3 * from_the_file


def test_a_span_is_excluded_and_restored_by_mouse_and_by_key(user):
    user.drag(user.ecg.canvas, in_lane(user, 0.9), in_lane(user, 1.5), in_lane(user, 2.6))
    user.click_action(user.commands.exclude)
    [excluded] = user.document.state.excluded
    assert (excluded.start_s, excluded.end_s) == pytest.approx((0.9, 2.6), abs=0.02)
    assert user.tachogram.left_out.text() == "13 left out"
    user.click_action(user.commands.restore)
    assert user.tachogram.left_out.text() == "10 left out"
    user.press("Home", "Right", "Shift+Right", "X")
    assert user.tachogram.left_out.text() == "13 left out"
    user.press("Right", "Left", "R")
    assert user.document.state.excluded == ()


def test_detect_again_replaces_the_files_beats_in_one_step(user):
    from_the_file = user.beats
    user.click_action(user.commands.detect)
    user.settle()
    assert set(user.beats.origins) == {Origin.AUTOMATIC}
    assert user.beats.times_s == pytest.approx(TRUE_S, abs=0.012)
    assert np.array_equal(user.beats.labels, from_the_file.labels)
    user.press("Ctrl+Z")
    assert user.beats == from_the_file
