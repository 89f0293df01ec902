import numpy as np
import pytest
from PySide6.QtCore import QPoint

from support.files import write_rr
from support.user import around, coloured, pixels
from tachoscope.gui.theme import LIGHT, theme
from tachoscope.recording import Label

BLUE, VERMILION, GREY = "#0072B2", "#D55E00", "#8A8F98"
# Beat k lies between intervals k and k + 1, counted from 1. No two of the points below are near each other.
RR_MS = [800, 830, 870, 840, 810, 780, 780, 780, 850, 820, 880, 880, 860]
CLOUDS = {1: BLUE, 2: VERMILION, 3: VERMILION, 5: BLUE, 6: GREY, 9: BLUE, 10: VERMILION}
SIDES = {1: BLUE, 2: BLUE, 3: VERMILION, 5: VERMILION, 6: GREY, 9: VERMILION, 10: BLUE}


@pytest.fixture
def small(start, tmp_path):
    user = start()
    user.open(write_rr(tmp_path / "small.txt", RR_MS))
    user.press("Ctrl+A", "N", "R", "Esc")  # whatever the automatic step made of so short a series
    return user


def drawn_colours(user, beats):
    picture = pixels(user.poincare.canvas)
    found = {
        beat: max((BLUE, VERMILION, GREY), key=lambda c: coloured(around(picture, user.on_poincare(beat), 3), c).sum())
        for beat in beats
    }
    assert all(coloured(around(picture, user.on_poincare(beat), 3), found[beat]).sum() > 8 for beat in beats)
    return found


@pytest.mark.parametrize("look", ["light", "dark"])
def test_the_three_clouds_are_drawn_in_their_colours(small, look):
    theme().set_look(look)
    expected = {beat: colour for beat, colour in CLOUDS.items() if beat != 6}
    assert drawn_colours(small, expected) == expected
    assert [entry.text() for entry in small.poincare.legend[:3]] == ["Increasing 4", "Decreasing 6", "Neutral 1"]


def test_the_neutral_cloud_is_grey_and_round(start, tmp_path):
    user = start()
    user.open(write_rr(tmp_path / "flat.txt", [800] * 3))
    # The run's last point lies on top of the neutral one, and is smaller.
    grey = coloured(around(pixels(user.poincare.canvas), user.on_poincare(1), 5), GREY)
    assert grey.sum() > 12
    assert np.ptp(np.flatnonzero(grey.any(axis=0))) == np.ptp(np.flatnonzero(grey.any(axis=1)))


def test_the_clouds_differ_in_shape(small):
    picture = pixels(small.poincare.canvas)
    for beat, colour, widens_downwards in ((9, BLUE, True), (10, VERMILION, False)):
        widths = coloured(around(picture, small.on_poincare(beat), 6), colour, 60).sum(axis=1)
        widths = widths[widths > 0]
        assert (widths[-1] > widths[0]) == widens_downwards


def test_the_classic_colouring_goes_by_the_side_of_the_line(small):
    small.choose(small.poincare.colouring, "Side of the line")
    assert drawn_colours(small, SIDES) == SIDES
    assert [entry.text() for entry in small.poincare.legend[:3]] == ["Above 4", "Below 5", "On the line 3"]


def test_the_plot_is_square_with_equal_scales(user):
    frame = user.poincare.canvas.frame
    assert frame.width_px == frame.height_px
    assert (frame.left, frame.right) == (frame.bottom, frame.top)


def test_the_ellipse_reaches_sd1_across_and_sd2_along_the_line(small):
    a_ms, b_ms = np.array(RR_MS[:-1]), np.array(RR_MS[1:])
    across_ms, along_ms = np.std(b_ms - a_ms, ddof=1) / 2, np.std(b_ms + a_ms, ddof=1) / 2
    picture = pixels(small.poincare.canvas)
    for x_ms, y_ms in ((across_ms, -across_ms), (-along_ms, -along_ms)):
        rim = small.poincare.canvas.widget_point(a_ms.mean() + x_ms, b_ms.mean() + y_ms)
        assert coloured(around(picture, rim, 1), LIGHT.text, 60).any()


def test_hovering_gives_the_three_intervals(small):
    small.hover(small.poincare.canvas, small.on_poincare(9))
    assert small.poincare.canvas.hint.isVisible()
    assert small.poincare.canvas.hint.text().startswith("850 → 820 → 880 ms\nIncreasing cloud")


def test_left_out_pairs_are_hollow_and_can_be_hidden(user):
    island = user.on_poincare(6)
    assert coloured(around(pixels(user.poincare.canvas), island, 5), LIGHT.labels[Label.V], 70).any()
    user.click(user.poincare.show_left_out, QPoint(8, user.poincare.show_left_out.height() // 2))
    assert not coloured(pixels(user.poincare.canvas), LIGHT.labels[Label.V], 50).any()
    assert user.poincare.legend[-1].text() == "Left out 15"


def test_a_click_takes_the_ecg_to_the_beat_and_marks_it_in_all_three_views(user):
    user.click(user.poincare.canvas, user.on_poincare(70))
    assert user.document.selected.tolist() == [70]
    assert user.document.ecg_window.centre_s == pytest.approx(user.beats.times_s[70])
    for canvas, point in ((user.poincare.canvas, user.on_poincare(70)), (user.tachogram.canvas, user.on_tachogram(70))):
        assert coloured(around(pixels(canvas), point, 9), LIGHT.selection).sum() > 20
    red, _, blue = pixels(user.ecg.canvas)[:, user.on_ecg(70).x() + 5].T
    assert np.mean(red - blue > 80) > 0.5


def test_a_loop_selects_an_island_for_one_undoable_edit(user):
    plot = user.poincare.canvas
    user.drag(plot, *(plot.widget_point(*ms) for ms in ((530, 1090), (610, 1090), (610, 1160), (530, 1160))))
    assert user.document.selected.tolist() == [6, 27, 70, 95, 118]
    user.press(".", "S")
    assert user.document.ecg_window.centre_s == pytest.approx(user.beats.times_s[27])
    assert np.count_nonzero(user.beats.labels == Label.S) == 5
    assert [edit.name for edit in user.document.review.done] == ["Label 5 beats as S"]
