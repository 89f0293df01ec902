"""A day of beats."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from PySide6.QtWidgets import QDialogButtonBox

from support.files import snapshot_of
from support.user import around, coloured, pixels
from tachoscope.gui.theme import DECREASING, INCREASING
from tachoscope.model.review import Review

OUTLIER = 40_001


@pytest.fixture
def day(start):
    """From 20:30: intervals near 800 ms for ten hours, and then near 1000 ms."""
    rr_ms = np.repeat([800.0, 1000.0], [45_000, 50_400]) + np.random.default_rng(0).normal(0, 20, 95_400)
    rr_ms[OUTLIER - 1 : OUTLIER + 1] = 700, 1080
    state = snapshot_of(rr_ms)
    user = start()
    recording = replace(state.recording, start_time=datetime(2020, 1, 1, 20, 30))
    user.window.files.show("Opening", lambda _: Review(replace(state, recording=recording)))
    user.wait_until(lambda: user.document.is_open)
    user.show_tab(user.history)
    return user


def test_the_poincare_plot_shows_clouds_density_and_a_single_outlier(day):
    plot = day.poincare.canvas
    picture = pixels(plot)
    assert all(coloured(picture, colour, 45).sum() > 150 for colour in (INCREASING, DECREASING))
    core, fringe = (around(picture, plot.widget_point(1000 + off_ms, 1015 + off_ms), 2).mean() for off_ms in (0, 30))
    assert core < fringe - 20
    assert coloured(around(picture, day.on_poincare(OUTLIER), 3), DECREASING).any()
    day.click(plot, day.on_poincare(OUTLIER))
    assert day.document.selected.tolist() == [OUTLIER]

    corners = [plot.widget_point(*ms) for ms in ((905, 905), (1095, 905), (1095, 1095), (905, 1095))]
    day.drag(plot, *corners)
    assert len(day.document.selected) == pytest.approx(50_400, abs=5)


def test_a_trend_of_one_step_says_why_it_is_one_dot(user):
    user.show_tab(user.trends)
    user.settle()
    assert user.trends.chart.view.chart.title == "Mean heart rate: too short for a trend at this step"


def test_trends_follow_the_clock_and_day_and_night_become_stages(day):
    panel, axis = day.trends, day.tachogram.canvas.x_axis
    assert axis.tickStrings(axis.ticks(0, 86_400, 400)[:1], 1, 3600) == ["00:00"]
    day.show_tab(panel)
    day.click(panel.switches["Table"])
    day.settle()
    rows = list(map(panel.listing.table.cells_of, range(panel.listing.table.row_count)))
    assert [row[0] for row in rows[:2]] == ["20:30:00", "21:00:00"]
    assert (len(rows), float(rows[3][4]), float(rows[20][4])) == (
        25,
        pytest.approx(75, abs=0.2),
        pytest.approx(60, abs=0.2),
    )

    def accept(dialog):
        day.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))

    day.show_tab(day.history)
    day.answering(day.commands.day_and_night.trigger, accept)
    stages = [(stage.name, stage.start_s / 3600, stage.role) for stage in day.document.state.stages]
    assert stages == [("Day", 0, "baseline"), ("Night", 2.5, ""), ("Day 2", 10.5, "")]
