import numpy as np
import pytest

from support.drawn_ecg import NORMAL, VENTRICULAR, draw, labelled, lead_of, sinus_times_s
from tachoscope.beats.automatic import label_known_beats
from tachoscope.beats.reasons import Reason
from tachoscope.recording import Exclusion, Label

TIMES_S = sinus_times_s()


@pytest.mark.parametrize("offset_s", [0, -0.05, 0.08])
def test_shape_and_timing_label_the_very_same_times_wherever_the_file_marks_the_qrs(offset_s):
    times_s, shapes = TIMES_S.copy(), [NORMAL] * len(TIMES_S)
    times_s[20] -= 0.25
    shapes[40] = VENTRICULAR
    given_s = np.round((times_s + offset_s) * 128) / 128
    findings = label_known_beats([lead_of(draw(times_s, shapes))], given_s)
    assert np.array_equal(findings.beats.times_s, given_s)
    assert (labelled(findings), findings.exclusions) == ({20: "S", 40: "V"}, ())


def test_a_beat_that_the_file_lacks_excludes_its_interval_but_a_true_pause_stays():
    given_s = np.delete(TIMES_S, [20, 50])
    findings = label_known_beats([lead_of(draw(np.delete(TIMES_S, 50)))], given_s)
    assert findings.exclusions == (Exclusion(TIMES_S[19], TIMES_S[21], "Missed beat or pause"),)


def test_a_mark_with_no_beat_under_it_is_unclear():
    findings = label_known_beats([lead_of(draw(TIMES_S))], np.insert(TIMES_S, 31, TIMES_S[30] + 0.45))
    assert labelled(findings) == {31: "Q"}


def test_a_mark_beside_its_beat_is_unclear_and_its_neighbours_are_not():
    given_s = TIMES_S.copy()
    given_s[30] -= 0.1
    findings = label_known_beats([lead_of(draw(TIMES_S))], given_s)
    assert (labelled(findings), findings.beats.reasons[30]) == ({30: "Q"}, Reason.OFF_PEAK)


def test_missing_signal_is_excluded_and_its_beats_are_kept():
    samples = draw(TIMES_S)
    samples[5000:7500] = np.nan
    findings = label_known_beats([lead_of(samples)], TIMES_S)
    assert np.array_equal(findings.beats.times_s, TIMES_S)
    assert [span.reason for span in findings.exclusions] == ["Missing signal"]


@pytest.mark.parametrize("samples", [np.zeros(0), np.zeros(15000), draw(TIMES_S)[:7500]], ids=["none", "flat", "half"])
def test_timing_decides_where_there_is_no_ecg(samples):
    times_s = TIMES_S.copy()
    times_s[60] -= 0.25
    findings = label_known_beats([lead_of(samples)], times_s)
    assert np.array_equal(findings.beats.times_s, times_s)
    assert (labelled(findings), findings.exclusions) == ({60: "S"}, ())


@pytest.mark.parametrize("start_s", [0, 100])
@pytest.mark.parametrize("count", range(5))
def test_few_beats_come_back_as_normal(count, start_s):
    beats = label_known_beats([lead_of(draw(TIMES_S))], start_s + TIMES_S[:count]).beats
    assert list(beats.labels) == [Label.N] * count
