import numpy as np
import pytest

from support.drawn_ecg import NORMAL, TALL_T, VENTRICULAR, draw, lead_of, sinus_times_s
from tachoscope.beats.snapping import snap_to_peak, strongest_peak
from tachoscope.recording import Span

TIMES_S = sinus_times_s(30)
BEAT_S, OTHERS_S, NONE_S = TIMES_S[15], np.delete(TIMES_S, 15), np.empty(0)


def lead_with(shapes=NORMAL, rate_hz=250, gain=1):
    return lead_of(gain * draw(TIMES_S, shapes, rate_hz, 30), rate_hz)


@pytest.mark.parametrize("neighbours_s", [NONE_S, OTHERS_S], ids=["alone", "with neighbours"])
@pytest.mark.parametrize(("rate_hz", "gain"), [(100, 1), (360, -1), (2000, 1e-6)])
def test_a_click_beside_a_peak_lands_on_it(rate_hz, gain, neighbours_s):
    lead = lead_with(rate_hz=rate_hz, gain=gain)
    assert snap_to_peak(lead, BEAT_S + 0.05, 0.08, neighbours_s) == pytest.approx(BEAT_S, abs=0.001)


def test_a_beat_gets_the_point_that_its_neighbours_have():
    lead = lead_with(((0, 0.01, 0.7), (0.04, 0.01, -1.0)))
    assert snap_to_peak(lead, BEAT_S + 0.02, 0.08, OTHERS_S) == pytest.approx(BEAT_S, abs=0.001)
    assert snap_to_peak(lead, BEAT_S + 0.02, 0.08, NONE_S) == pytest.approx(BEAT_S + 0.04, abs=0.001)


def test_a_beat_of_another_shape_gets_its_own_peak():
    lead = lead_with([VENTRICULAR if time_s == BEAT_S else NORMAL for time_s in TIMES_S])
    assert snap_to_peak(lead, BEAT_S - 0.03, 0.08, OTHERS_S) == pytest.approx(BEAT_S, abs=0.003)


def test_the_result_never_leaves_the_radius():
    lead = lead_with()
    for click_s in BEAT_S + np.linspace(-0.1, 0.1, 21):
        assert abs(snap_to_peak(lead, click_s, 0.025, OTHERS_S) - click_s) <= 0.025 + 1e-9


@pytest.mark.parametrize(
    ("lead", "time_s"),
    [
        (lead_with(), BEAT_S + 0.47),
        (lead_with(), -5.0),
        (lead_with(), 99.0),
        (lead_of(np.zeros(5000)), 10.0),
        (lead_of(np.full(5000, np.nan)), 10.0),
        (lead_of([]), 0.0),
    ],
    ids=["baseline", "before", "after", "flat", "missing", "empty"],
)
def test_with_nothing_to_snap_to_the_time_stays(lead, time_s):
    assert snap_to_peak(lead, time_s, 0.04, OTHERS_S) == time_s


@pytest.mark.parametrize("neighbours_s", [NONE_S, OTHERS_S], ids=["alone", "with neighbours"])
def test_a_small_missed_beat_wins_over_t_waves_and_the_beats_around_it(neighbours_s):
    lead = lead_with([((0, 0.011, 0.4),) if time_s == BEAT_S else TALL_T for time_s in TIMES_S])
    assert strongest_peak(lead, Span(TIMES_S[14], TIMES_S[16]), neighbours_s) == pytest.approx(BEAT_S, abs=0.001)


def test_a_span_without_signal_gives_its_middle():
    assert strongest_peak(lead_of(np.zeros(5000)), Span(4, 6), NONE_S) == 5
