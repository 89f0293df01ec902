"""Beat 30 is absent or hard to see. Its doubled interval may stay only if the ECG shows a true pause."""

import numpy as np
import pytest

from support.drawn_ecg import NORMAL, TALL_T, draw, lead_of, sinus_times_s
from tachoscope.beats.automatic import find_beats, label_known_beats

TIMES_S = sinus_times_s()
OTHERS_S = np.delete(TIMES_S, 30)
SMOOTH_BEAT = ((-0.15, 0.07, -0.5), (0.1, 0.08, 0.4))
BLOCKED_P_WAVE = NORMAL[:1]
AFTER_OVERLOAD = ((-0.1, 0.12, 3.0), (0.0, 0.01, 0.03))
both_ways = pytest.mark.parametrize(
    "step", [find_beats, lambda leads: label_known_beats(leads, OTHERS_S)], ids=["detected", "from a file"]
)


def lead_with(shape, usual=NORMAL):
    return lead_of(draw(TIMES_S, [shape if k == 30 else usual for k in range(len(TIMES_S))]))


@both_ways
@pytest.mark.parametrize("shape", [SMOOTH_BEAT, AFTER_OVERLOAD], ids=["smooth beat", "after an overload"])
def test_an_interval_that_hides_a_beat_is_excluded(shape, step):
    findings = step([lead_with(shape)])
    assert findings.beats.times_s == pytest.approx(OTHERS_S, abs=0.002)
    assert [(span.start_s, span.end_s, span.reason) for span in findings.exclusions] == [
        (*findings.beats.times_s[29:31], "Missed beat or pause")
    ]


def test_one_lead_that_shows_the_wave_is_enough():
    findings = find_beats([lead_with(()), lead_with(SMOOTH_BEAT)])
    assert [span.reason for span in findings.exclusions] == ["Missed beat or pause"]


@both_ways
@pytest.mark.parametrize(
    "leads",
    [
        [lead_with(())],
        [lead_with(BLOCKED_P_WAVE)],
        [lead_with((), TALL_T)],
        [lead_with(()), lead_of(np.zeros(15000))],
        [lead_with(()), lead_of(draw([], noise_mv=1.0))],
    ],
    ids=["sinus pause", "blocked beat", "tall T waves", "flat second lead", "second lead of noise"],
)
def test_a_true_pause_stays(leads, step):
    findings = step(leads)
    assert findings.beats.times_s == pytest.approx(OTHERS_S, abs=0.002)
    assert findings.exclusions == ()


def test_a_pause_is_not_believed_where_noise_could_hide_a_beat():
    samples = draw(OTHERS_S) + 0.5 * np.sin(2 * np.pi * 2.2 * np.arange(15000) / 250)
    (exclusion,) = find_beats([lead_of(samples)]).exclusions
    assert (exclusion.start_s, exclusion.end_s) == pytest.approx(OTHERS_S[29:31], abs=0.005)
