import math
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.files import snapshot_of
from tachoscope.hrv.irreversibility import irreversibility
from tachoscope.hrv.poincare import Cloud, poincare
from tachoscope.hrv.series import Series
from tachoscope.hrv.value import Unavailable
from tachoscope.model.analysis import analyse

varied_series = st.lists(st.integers(780, 790), min_size=4, max_size=60).filter(lambda rr: len(set(rr)) > 1)


def karmakar_cloud(a, b, c):
    """Equation 1 of the paper, term by term."""
    if (c > b > a) or (c > b and b <= a) or (c >= b and b < a):
        return Cloud.INCREASING
    if (c < b < a) or (c < b and b >= a) or (c <= b and b > a):
        return Cloud.DECREASING
    return Cloud.NEUTRAL


@given(varied_series)
def test_clouds_follow_the_papers_equation(rr_ms):
    expected = [*map(karmakar_cloud, rr_ms, rr_ms[1:], rr_ms[2:]), Cloud.NONE]
    assert analyse(snapshot_of(rr_ms)).points.clouds.tolist() == expected


def test_a_series_worked_by_hand():
    # Steps +10, +20, −30, 0, 0, +40: increasing, decreasing, increasing, neutral, increasing, no cloud.
    rr_ms = [800, 810, 830, 800, 800, 800, 840]
    plot = poincare(Series.unbroken(rr_ms))
    assert (plot.cloud_increasing, plot.cloud_decreasing, plot.cloud_neutral) == (3, 1, 1)
    assert plot.gip_pct == pytest.approx(100 * 1000 / 3000)
    assert plot.dist_sym == pytest.approx(49 - 100 / 3)
    assert plot.sd1_ms == pytest.approx(statistics.stdev([10, 20, -30, 0, 0, 40]) / math.sqrt(2))
    assert plot.sd2_ms == pytest.approx(statistics.stdev([1610, 1640, 1630, 1600, 1600, 1640]) / math.sqrt(2))
    assert plot.sd1d_ms == pytest.approx(math.sqrt(2100 / 2 / 6))
    assert plot.sd1a_ms == pytest.approx(math.sqrt(900 / 2 / 6))
    assert plot.sd2d_ms == pytest.approx(math.sqrt((100 + 400 + 400 + 400) / 2 / 6))
    assert plot.sd2a_ms == pytest.approx(math.sqrt((100 + 400) / 2 / 6))

    result = irreversibility(Series.unbroken(rr_ms))
    assert (result.porta_pct, result.guzik_pct, result.costa_a) == (25, 70, -0.5)
    assert result.ehlers == pytest.approx((1000 + 8000 - 27000 + 64000) / 3000**1.5)


def test_the_last_point_before_a_hole_has_no_cloud():
    clouds = analyse(snapshot_of([800, 810, 820, 500, 1100, 800, 790, 780], "NNNNV")).points.clouds
    assert clouds.tolist() == [Cloud.INCREASING, Cloud.NONE, Cloud.DECREASING, Cloud.NONE]


def test_rounding_of_sample_times_does_not_break_ties():
    values = analyse(snapshot_of([301 * 1000 / 360] * 500)).values
    assert values["cloud_neutral"] == 498
    assert all(isinstance(values[key], Unavailable) for key in ("porta_pct", "guzik_pct", "gip_pct", "dist_sym"))


def test_the_neutral_tolerance_widens_ties():
    values = analyse(snapshot_of([800, 804, 800, 830], neutral_tolerance_ms=4)).values
    assert (values["cloud_neutral"], values["cloud_increasing"], values["porta_pct"]) == (1, 1, 0)


@given(varied_series)
def test_costas_index_is_portas_rescaled(rr_ms):
    result = irreversibility(Series.unbroken(rr_ms))
    assert result.costa_a == pytest.approx(2 * result.porta_pct / 100 - 1)


@given(varied_series)
def test_reversing_time_mirrors_the_indices(rr_ms):
    forward, backward = (irreversibility(Series.unbroken(values)) for values in (rr_ms, np.flip(rr_ms)))
    assert backward.porta_pct == pytest.approx(100 - forward.porta_pct)
    assert backward.guzik_pct == pytest.approx(100 - forward.guzik_pct)
    assert backward.ehlers == pytest.approx(-forward.ehlers)
