import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit

import tachoscope
from support.files import write_rr
from support.studies import during_second_minute, sinus_rr_ms
from support.user import SHIFT, around, coloured, pixels
from tachoscope.gui.theme import INCREASING
from tachoscope.study import protocols

OK = QDialogButtonBox.StandardButton.Ok


@pytest.fixture
def standing(start, tmp_path, monkeypatch):
    monkeypatch.setattr(protocols, "user_folder", lambda: tmp_path / "protocols")
    user = start()
    user.open(write_rr(tmp_path / "stand.txt", sinus_rr_ms(200, during_second_minute(900, 750), 25, seed=0)))
    user.show_tab(user.stages)
    return user


def spans(user):
    return [(stage.name, stage.start_s, stage.end_s) for stage in user.document.state.stages]


def in_lane(user, time_s):
    canvas = user.tachogram.canvas
    return canvas.widget_point(time_s, canvas.frame.top) + QPoint(0, 24)


def apply_protocol(user, first_letters, onset):
    def fill(dialog):
        QTest.keyClicks(dialog.protocol, first_letters)
        dialog.onset.selectAll()
        QTest.keyClicks(dialog.onset, onset)
        user.click(dialog.buttons.button(OK))

    user.answering(lambda: user.click_action(user.commands.protocol), fill)


def turn_to(user, page):
    user.click(user.stages.switches[page])
    user.settle()


def test_stages_are_drawn_dragged_typed_undone_and_saved(standing, tmp_path):
    user, canvas, table = standing, standing.tachogram.canvas, standing.stages.listing.table
    user.drag(canvas, in_lane(user, 10), in_lane(user, 30), in_lane(user, 50))
    user.drag(canvas, in_lane(user, 70), in_lane(user, 90), in_lane(user, 110))
    user.drag(canvas, in_lane(user, 110), in_lane(user, 115), in_lane(user, 120))
    user.drag(canvas, in_lane(user, 20), in_lane(user, 25), in_lane(user, 15))
    assert spans(user) == [("Stage", 5, 45), ("Stage 2", 70, 120)]
    first, second = (around(pixels(canvas), in_lane(user, time_s)).ravel() for time_s in (8, 73))
    assert (first.argmax(), second.argmax()) == (1, 0)  # green, then orange

    user.type_in_cell(table, 1, 0, "Upright <b>")
    user.type_in_cell(table, 1, 1, "1:05")
    user.type_in_cell(table, 1, 2, "0:10")
    assert "must start before its end" in user.window.status.remark.text()
    user.drag(canvas, in_lane(user, 20), in_lane(user, 25), in_lane(user, 30), modifiers=SHIFT)
    assert spans(user) == [("Stage", 15, 55), ("Upright <b>", 75, 130)]
    user.press("Ctrl+Z")
    user.answering(lambda: user.press("Ctrl+S"), tmp_path / "staged.tacho")
    user.press("Ctrl+W")
    user.open(tmp_path / "staged.tacho")
    assert spans(user) == [("Stage", 5, 45), ("Upright <b>", 65, 120)]


def test_a_protocol_fills_every_page(standing, tmp_path):
    user, panel = standing, standing.stages
    apply_protocol(user, "Active", "1:00")
    assert spans(user) == [("Control", 0, 60), ("Standing", 60, 120), ("Recovery", 120, 180)]
    expected = tachoscope.analyze(tmp_path / "stand.txt", protocol="active-standing", onset_s=60)

    turn_to(user, "Indices")
    rows = {cells[0]: cells[1:] for cells in map(panel.indices.table.cells_of, range(panel.indices.table.row_count))}
    before, after = (stage["indices"]["mean_rr_ms"] for stage in expected["stages"][:2])
    assert rows["Mean RR (ms)"][:2] == (f"{before:.1f}", f"{after:.1f}  (−{before - after:.1f})")
    assert rows["30:15 ratio"] == ("", f"{expected['stages'][1]['indices']['ratio_30_15']:.2f}", "")

    turn_to(user, "Poincaré plots")
    control, upright, _ = panel.plots.plots
    assert (control.frame.left, control.frame.top) == (upright.frame.left, upright.frame.top)
    for plot, rr_ms in ((control, 900), (upright, 750)):
        picture = coloured(pixels(plot), INCREASING, 40)
        assert picture.nonzero()[1].mean() == pytest.approx(plot.widget_point(rr_ms, rr_ms).x(), abs=20)

    turn_to(user, "Response")
    assert panel.moments.table.cells_of(0)[2] == f"−{-expected['response']['mean_rr_ms'][1]:.1f}"
    user.click(panel.moments.table.viewport(), user.cell(panel.moments.table, 3, 0))
    assert panel.moments.chart.view.chart.title.startswith("HF")
    user.double_click(user.tachogram.canvas, in_lane(user, 90))
    assert user.document.analysis.values["mean_rr_ms"] == after


def test_stages_come_from_an_events_table_and_become_a_protocol(standing, tmp_path):
    user = standing
    (tmp_path / "events.csv").write_text("time_s,label\n60,Up\n120,Down\n")

    def accept(dialog):
        user.click(dialog.findChild(QDialogButtonBox).button(OK))

    user.answering(lambda: user.click_action(user.commands.table_stages), tmp_path / "events.csv", accept)
    assert [name for name, *_ in spans(user)] == ["Start", "Up", "Down"]
    user.answering(user.commands.save_protocol.trigger, lambda dialog: user.type(dialog.findChild(QLineEdit), "Tilt"))
    apply_protocol(user, "Tilt", "70")
    assert spans(user)[:2] == [("Start", 10, 70), ("Up", 70, 130)]
