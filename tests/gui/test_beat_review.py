from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QLabel

from support.files import RATE_HZ, beats_of, breathing_rr_ms, clinic_beats, write_record, write_rr
from support.user import coloured, pixels
from tachoscope.gui.theme import LIGHT
from tachoscope.model.opening import open_review
from tachoscope.model.review import Review
from tachoscope.model.review_file import save_review
from tachoscope.recording import Exclusion, Label, Origin

TRUE = clinic_beats()


def reviewed_file(record, **changes):
    """A saved review of the record, with its beats' columns or its exclusions replaced."""
    opened = open_review(record)
    excluded = changes.pop("excluded", ())
    state = replace(opened.state, beats=opened.state.beats.with_columns(**changes), excluded=excluded)
    save_review(Review(state, opened.source), record.with_suffix(".tacho"))
    return record.with_suffix(".tacho")


@pytest.fixture
def queued(start, record):
    """Beats 12, 40 and 70 are doubtful, and a span at 90 s was excluded automatically."""
    confidences = np.where(np.isin(np.arange(len(TRUE)), [12, 40, 70]), 60, 99)
    user = start()
    user.open(
        reviewed_file(
            record, origins=Origin.AUTOMATIC, confidences_pct=confidences, excluded=(Exclusion(90, 93, "Too noisy"),)
        )
    )
    return user


def test_a_files_own_beats_without_suspects_point_to_the_detector(start, tmp_path):
    user = start()
    user.open(write_record(tmp_path, beats_of(breathing_rr_ms(100))[1:]))
    user.press("J")
    assert any("Detect Again gives a second opinion" in each.text() for each in user.window.status.findChildren(QLabel))


def test_one_key_decides_and_moves_on_and_the_review_remembers(queued):
    user, counter = queued, queued.window.toolbar.suspects
    assert counter.text() == "4 suspects"
    user.press("J")
    assert (user.document.selected.tolist(), counter.text()) == ([12], "Suspect 1 of 4")
    user.press("Space")
    assert (user.document.selected.tolist(), counter.text()) == ([40], "Suspect 1 of 3")
    user.press("S")
    assert user.document.ecg_window.centre_s == pytest.approx(TRUE.times_s[70])
    user.press("Ctrl+Z")
    assert (user.document.selected.tolist(), counter.text()) == ([40], "Suspect 1 of 3")
    assert user.document.ecg_window.centre_s == pytest.approx(TRUE.times_s[40])
    user.press("Q", "J", "R")
    assert user.document.state.excluded == ()
    assert (user.beats.labels[40], user.document.selected.tolist()) == (Label.Q, [70])

    user.press("Ctrl+S", "Ctrl+W")
    user.click(user.window.welcome.recent_buttons[0])
    user.settle()
    assert counter.text() == "1 suspect"
    user.show_tab(user.beat_review)
    assert user.beat_review.suspects.tally.text().startswith("1 left, 2 reviewed")


def test_outside_the_queue_a_label_does_not_move_the_view(queued):
    queued.press("J", "Left", "Right")
    view = queued.document.ecg_window.span
    queued.press("V")
    assert (queued.document.selected.tolist(), queued.document.ecg_window.span) == ([12], view)


def test_the_list_orders_by_effect_and_works_by_mouse(queued):
    user, suspects = queued, queued.beat_review.suspects
    user.click(user.window.toolbar.suspects)
    user.choose(suspects.order, "By effect on RMSSD")
    assert suspects.table.cells_of(0)[1:3] == ("V", "60 %")
    first_row = suspects.table.visualRect(suspects.table.model().index(0, 3)).center()
    user.click(suspects.table.viewport(), first_row)
    assert user.document.selected.tolist() == [70]
    for _ in range(4):
        user.click_action(user.commands.accept)
    assert (suspects.table.row_count, user.window.toolbar.suspects.text()) == (0, "No suspects")
    assert np.array_equal(user.beats.labels, TRUE.labels)


def open_gallery(user):
    user.show_tab(user.beat_review)
    user.click(user.beat_review.switches["Shape groups"])
    user.settle()
    return user.beat_review.shapes


def click_tile(user, gallery, position):
    user.click(gallery.tiles.viewport(), gallery.tiles.visualItemRect(gallery.tiles.item(position)).center())


def test_all_ventricular_beats_are_corrected_in_four_actions(start, record):
    user = start()
    user.open(reviewed_file(record, labels=Label.N))
    gallery = open_gallery(user)  # two clicks
    assert [(tile.name, len(tile.times_s)) for tile in gallery.tiles.tiles] == [("Shape 1", 136), ("Shape 2", 5)]
    click_tile(user, gallery, 1)
    assert coloured(pixels(gallery.overlay), LIGHT.trace, 130).sum() > 400
    user.press("V")
    user.settle()
    assert np.array_equal(user.beats.labels, TRUE.labels)
    assert gallery.overlay.tile.label == Label.V
    assert coloured(pixels(gallery.tiles), LIGHT.labels[Label.V], 40).any()
    user.show_tab(user.history)
    assert (user.history.row_count, user.history.cells_of(0)[3:]) == (1, ("Label 5 beats as V", "5 N → V"))


def test_a_box_picks_out_the_strays_of_a_group(start, tmp_path):
    def bump_before(signal):
        for beat in (20, 60):
            at = round((TRUE.times_s[beat] - 0.22) * RATE_HZ)
            signal[at - 10 : at + 11, 0] += 0.8 * np.hanning(21)

    user = start()
    user.open(write_record(tmp_path, change=bump_before))
    gallery = open_gallery(user)
    click_tile(user, gallery, 0)
    overlay = gallery.overlay
    user.drag(
        overlay, overlay.widget_point(-260, 0.9), overlay.widget_point(-220, 0.6), overlay.widget_point(-180, 0.4)
    )
    assert user.document.selected.tolist() == [20, 60]
    assert coloured(pixels(overlay), LIGHT.selection, 60).sum() > 100
    user.click(gallery.select_rest)
    assert len(user.document.selected) == 134


@pytest.fixture
def faulty_strap(start, tmp_path):
    """One beat is missed at 30, and one is too many at 60."""
    rr_ms = list(850 + 0.4 * (breathing_rr_ms(100) - 850))
    rr_ms[60:61] = 0.4 * rr_ms[60], 0.6 * rr_ms[60]
    rr_ms[30:32] = [rr_ms[30] + rr_ms[31]]
    user = start()
    user.open(write_rr(tmp_path / "strap.txt", rr_ms))
    user.show_tab(user.beat_review)
    return user


def test_repairs_are_proposed_not_made_and_accepted_all_at_once(faulty_strap):
    user, table = faulty_strap, faulty_strap.beat_review.suspects.table
    assert np.ptp(user.rr_ms) > 1000
    proposals = [table.cells_of(row)[3].partition("→  ")[2] for row in range(table.row_count)]
    assert list(filter(None, proposals)) == ["Add 1 missed beat", "Remove the extra beat"]
    user.click_action(user.commands.accept_repairs)
    assert user.document.analysis.values["nn_count"] == 100
    assert np.ptp(user.rr_ms) < 100
    assert [edit.name for edit in user.document.review.done] == ["Accept 2 repairs"]


def test_repairs_are_accepted_or_declined_one_by_one(faulty_strap):
    user = faulty_strap
    for key in ("Space", "D"):
        while not user.commands.decline_repair.isEnabled():
            user.press("J")
        user.press(key)
    assert (user.rr_ms.max() < 1000, user.rr_ms.min() < 400) == (True, True)
    assert not user.commands.accept_repairs.isEnabled()
