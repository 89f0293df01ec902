import numpy as np
import pytest

from support.drawn_ecg import NORMAL, draw, lead_of, sinus_times_s
from tachoscope.beats.automatic import find_beats, label_by_timing
from tachoscope.beats.reasons import Reason
from tachoscope.recording import Label

NUMBERS = np.arange(200)
INVERTED_P = ((-0.13, 0.02, -0.12), *NORMAL[1:])
SINUS_RHYTHMS_S = {
    "slow deep breathing": 0.95 + 0.2 * np.sin(2 * np.pi * NUMBERS / 10.5),
    "fast deep breathing": 0.95 + 0.12 * np.sin(2 * np.pi * NUMBERS / 4.3),
    "standing up": np.interp(NUMBERS, [60, 66, 80, 86, 100], [1.0, 0.62, 0.6, 0.9, 0.72]),
    "sprint and recovery": np.interp(NUMBERS, [40, 60, 130, 170], [0.9, 0.36, 0.34, 0.7]),
}


def beats_of(times_s, shapes=NORMAL):
    return find_beats([lead_of(draw(times_s, shapes, duration_s=times_s[-1] + 0.6, noise_mv=0.02))]).beats


def with_early_beat(early_s, shape):
    """Beat 30 comes early and resets the rhythm."""
    times_s = sinus_times_s()
    times_s[30:] -= early_s
    return beats_of(times_s, [shape if k == 30 else NORMAL for k in range(len(times_s))])


def percent_not_normal(beats, index):
    return 100 - int(beats.confidences_pct[index]) if beats.labels[index] == Label.N else beats.confidences_pct[index]


@pytest.mark.parametrize("rhythm", SINUS_RHYTHMS_S)
def test_lively_sinus_rhythm_is_normal_with_an_ecg_and_without(rhythm):
    times_s = np.cumsum(SINUS_RHYTHMS_S[rhythm] * np.random.default_rng(0).normal(1, 0.008, len(NUMBERS)))
    for beats in (beats_of(times_s), label_by_timing(times_s).beats):
        assert list(beats.labels) == [Label.N] * len(times_s)


def test_the_p_wave_decides_a_beat_that_is_only_a_little_early():
    sinus, ectopic = with_early_beat(0.11, NORMAL), with_early_beat(0.11, INVERTED_P)
    assert not sinus.labels.any()
    assert list(np.flatnonzero(ectopic.labels)) == [30]
    assert (ectopic.labels[30], ectopic.reasons[30]) == (Label.S, Reason.PREMATURE_ODD_P_WAVE)


def test_a_missing_p_wave_speaks_against_a_beat():
    present, missing = with_early_beat(0.13, NORMAL), with_early_beat(0.13, NORMAL[1:])
    assert percent_not_normal(missing, 30) > percent_not_normal(present, 30) + 10


def test_exactly_the_doubtful_and_the_ectopic_beats_have_a_reason():
    times_s = sinus_times_s(240)
    times_s[10:290:10] -= np.linspace(0.04, 0.14, 28)
    for beats in (beats_of(times_s), label_by_timing(times_s).beats):
        doubtful, normal = beats.confidences_pct < 90, beats.labels == Label.N
        assert (doubtful & normal).any()
        assert [bool(Reason(reason).text) for reason in beats.reasons] == list(doubtful | ~normal)


def test_every_reason_has_its_own_text():
    assert len({reason.text for reason in Reason}) == len(Reason)
