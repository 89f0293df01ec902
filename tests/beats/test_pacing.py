import numpy as np
import pytest

from support.drawn_ecg import NORMAL, PACED, draw, lead_of, sinus_times_s
from tachoscope.beats.automatic import find_beats
from tachoscope.beats.reasons import Reason
from tachoscope.beats.rhythm import rhythm_warnings
from tachoscope.recording import Label

P_WAVE = NORMAL[0]
FIXED_S = np.arange(0.5, 59, 0.85) + np.random.default_rng(0).normal(0, 0.008, 69)
BLUNTED_SPIKE = ((-0.09, 0.005, 0.8), (0.0, 0.035, -1.2), (0.3, 0.06, 0.5))
BUNDLE_BRANCH_BLOCK = (P_WAVE, (-0.03, 0.012, 0.6), (0.03, 0.025, 1.0), (0.3, 0.06, -0.4))
NARROW_WITHOUT_P_WAVE = ((0.0, 0.006, 1.5), NORMAL[-1])


@pytest.mark.parametrize(
    ("times_s", "shape", "rate_hz"),
    [
        (sinus_times_s(), (P_WAVE, *PACED), 1000),
        (sinus_times_s(), ((-0.21, 0.001, 2.0), *NORMAL), 1000),
        (FIXED_S, BLUNTED_SPIKE, 128),
    ],
    ids=["ventricle follows the sinus node", "atrium", "blunted spike at a fixed rate"],
)
def test_paced_beats_are_q_and_warned_of(times_s, shape, rate_hz):
    beats = find_beats([lead_of(draw(times_s, shape, rate_hz), rate_hz)]).beats
    assert list(beats.labels) == [Label.Q] * len(times_s)
    assert set(beats.reasons) == {Reason.PACED}
    assert "pacemaker" in rhythm_warnings(beats)[0]


@pytest.mark.parametrize("rate_hz", [128, 200, 1000])
@pytest.mark.parametrize("shape", [BUNDLE_BRANCH_BLOCK, NARROW_WITHOUT_P_WAVE], ids=["wide", "narrow"])
def test_a_steady_rhythm_of_the_hearts_own_is_not(shape, rate_hz):
    beats = find_beats([lead_of(draw(FIXED_S, shape, rate_hz), rate_hz)]).beats
    assert list(beats.labels) == [Label.N] * len(FIXED_S)


def test_spikes_that_keep_their_own_time_are_not_pacing():
    samples = draw(FIXED_S, rate_hz=1000)
    samples[::130] += 1.0
    assert Reason.PACED not in find_beats([lead_of(samples, 1000)]).beats.reasons
