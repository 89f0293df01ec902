"""Nothing is cut off or invisible, on a small screen or in either theme."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QListWidget, QSplitter, QToolButton

from support.files import breathing_rr_ms, write_rr
from support.user import coloured, pixels
from tachoscope.gui.theme import colours, theme


def test_the_layout_is_remembered_and_can_be_reset(start, record):
    user = start()
    user.open(record)
    width_px = user.poincare.width()
    handle = user.poincare.parent().handle(1)
    assert isinstance(user.poincare.parent(), QSplitter)
    user.drag(handle, QPoint(3, 50), QPoint(-60, 50))
    dragged_px = user.poincare.width()
    assert dragged_px > width_px + 30

    user = start()
    user.open(record)
    assert user.poincare.width() == dragged_px
    user.press("Alt+V")
    user.pick("Reset the Layout")
    assert user.poincare.width() == width_px


def test_the_toolbar_gives_up_texts_and_no_buttons(user):
    toolbar, shown = user.window.toolbar, {}
    for width_px in (1600, 1280, 1100, 1600):
        user.window.resize(width_px, 700)
        user.settle()
        buttons = [button for button in toolbar.findChildren(QToolButton) if button.isVisible()]
        widths_px = {button.defaultAction(): button.width() for button in buttons}
        assert shown.setdefault(width_px, widths_px) == widths_px
        assert widths_px.keys() == shown[1600].keys()
    assert shown[1100][user.commands.add] < shown[1600][user.commands.add]


def test_every_tab_fits_a_small_screen(user):
    user.window.resize(1280, 690)
    for number in range(1, 10):
        user.press(f"Ctrl+{number}")
        user.settle()
        assert user.window.size().toTuple() == (1280, 690)


def test_the_time_varying_readings_have_room_for_a_slow_heart(start, tmp_path):
    user = start()
    user.open(write_rr(tmp_path / "slow.txt", breathing_rr_ms(300) + 400))
    user.show_tab(user.time_varying)
    cells = user.time_varying.readings["mean_rr_ms"].cells
    assert cells[1].text().startswith("1,2")
    assert all(cell.width() >= cell.sizeHint().width() for cell in cells)


@pytest.mark.parametrize("look", ["light", "dark"])
def test_an_unticked_box_in_a_list_can_be_seen(user, tmp_path, look):
    theme().set_look(look)
    (events := tmp_path / "events.csv").write_text("time_s,label\n" + "".join(f"{10 * at},Step\n" for at in range(10)))
    inks = []

    def look_at(dialog):
        listing = dialog.findChild(QListWidget)
        top_px = listing.visualItemRect(listing.item(1)).top()
        inks.append(coloured(pixels(listing.viewport())[top_px : top_px + 20, :22], colours().muted, 20).sum())
        dialog.reject()

    user.answering(user.commands.table_stages.trigger, events, look_at)
    assert inks[0] > 30


def test_the_remark_on_far_points_stands_above_the_poincare_square(start, tmp_path):
    rr_ms = breathing_rr_ms(600)
    rr_ms[300] = 2900
    user = start()
    user.open(write_rr(tmp_path / "pause.txt", rr_ms))
    canvas = user.poincare.canvas
    assert canvas.caption == "2 points held at the edge"
    top_px = canvas.widget_point(canvas.frame.left, canvas.frame.top).y()
    assert coloured(pixels(canvas)[: top_px - 1, canvas.width() // 2 :], colours().muted, 50).sum() > 100
