import math
from dataclasses import replace

import numpy as np
import pytest

from support.files import snapshot_of
from tachoscope.hrv.intervals import Fate
from tachoscope.model.analysis import analyse
from tachoscope.recording import Exclusion, Span

ECTOPIC_RR, ECTOPIC_LABELS = [800, 810, 800, 500, 1200, 900, 910, 900], "NNNNV"


def test_no_difference_spans_a_left_out_interval():
    values = analyse(snapshot_of(ECTOPIC_RR, ECTOPIC_LABELS)).values
    assert values["rmssd_ms"] == pytest.approx(10)
    assert (values["nn_count"], values["corrected_pct"]) == (6, 25)


def test_linear_correction_walks_from_one_neighbour_to_the_other():
    analysis = analyse(snapshot_of(ECTOPIC_RR, ECTOPIC_LABELS, correction="linear"))
    assert analysis.series.rr_ms[3:5] == pytest.approx([800 + 100 / 3, 800 + 200 / 3])
    assert (analysis.values["nn_count"], analysis.values["corrected_pct"]) == (8, 25)


def test_spline_correction_follows_a_curve():
    true_ms = 800 + 2 * (np.arange(41) - 20.0) ** 2
    given_ms = true_ms.copy()
    given_ms[20:22] = 500, 1100
    series = analyse(snapshot_of(given_ms, "N" * 21 + "V", correction="spline")).series
    assert series.rr_ms == pytest.approx(true_ms, abs=1e-3)


@pytest.mark.parametrize("correction", ["linear", "spline"])
def test_only_inner_runs_of_up_to_four_are_replaced(correction):
    labels = "V" + "NNN" + "VVV" + "NNN" + "VVVV" + "NNN"
    fates = analyse(snapshot_of([800] * 16, labels, correction=correction)).intervals.fates
    assert "".join("KRLG"[fate] for fate in fates) == "LKKRRRRKKLLLLLKK"


@pytest.mark.parametrize("correction", ["exclude", "linear", "spline", "none"])
def test_a_gap_always_breaks_the_series(correction):
    analysis = analyse(snapshot_of([800, 810, 2000, 900, 910], gaps=[Span(2.0, 3.0)], correction=correction))
    assert analysis.intervals.fates[2] == Fate.GAP
    assert analysis.values["rmssd_ms"] == pytest.approx(10)


def test_no_correction_uses_every_interval_and_says_so():
    analysis = analyse(snapshot_of(ECTOPIC_RR, ECTOPIC_LABELS, correction="none"))
    assert analysis.values["rmssd_ms"] == pytest.approx(math.sqrt((4 * 10**2 + 2 * 300**2 + 700**2) / 7))
    assert "2 non-normal intervals" in analysis.warnings[0]


def test_the_limits_themselves_are_normal():
    assert analyse(snapshot_of([249, 250, 3000, 3001])).intervals.is_normal.tolist() == [False, True, True, False]


def test_an_excluded_span_takes_every_interval_it_touches():
    state = replace(snapshot_of([1000] * 6), excluded=(Exclusion(1.9, 3.0),))
    assert analyse(state).intervals.is_normal.tolist() == [True, False, False, True, True, True]


def test_a_span_holds_the_intervals_with_both_beats_inside():
    state = replace(snapshot_of([1000, 900, 800, 700, 600]), span=Span(1.0, 3.3))
    assert analyse(state).series.rr_ms == pytest.approx([900, 800])


@pytest.mark.parametrize(("count", "warned"), [(39, True), (40, False)])
def test_a_warning_comes_above_five_percent(count, warned):
    warnings = analyse(snapshot_of([800] * count, "NNNNV")).warnings
    assert any("left out or replaced" in warning for warning in warnings) == warned


def test_detrending_removes_a_slow_swing_and_keeps_breathing():
    times_s = np.arange(750) * 0.8
    rr_ms = 800 + 80 * np.sin(2 * np.pi * 0.004 * times_s) + 20 * np.sin(2 * np.pi * 0.25 * times_s)
    values = analyse(snapshot_of(rr_ms, detrend=True)).values
    assert values["sdnn_ms"] == pytest.approx(20 / math.sqrt(2), rel=0.02)
    assert values["mean_rr_ms"] == pytest.approx(rr_ms.mean())


def test_detrending_keeps_ties():
    rr_ms = np.repeat(np.arange(700, 900, 10), 4)
    assert analyse(snapshot_of(rr_ms, detrend=True)).values["cloud_neutral"] == 40
