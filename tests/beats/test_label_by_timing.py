import numpy as np
import pytest

from support.drawn_ecg import labelled, sinus_times_s
from tachoscope.beats.automatic import label_by_timing
from tachoscope.beats.reasons import Reason
from tachoscope.recording import Exclusion, Label, Span

INTERVALS_S = np.diff(sinus_times_s(160))
NUMBERS = np.arange(300)


def times_of(intervals_s):
    return np.concatenate([[0], np.cumsum(intervals_s)])


def with_intervals(*intervals_s):
    """The first of them runs from beat 100 to beat 101."""
    return times_of(np.insert(INTERVALS_S, 100, intervals_s))


@pytest.mark.parametrize(
    "intervals_s",
    [
        INTERVALS_S,
        np.full(100, 0.8),
        np.linspace(1.1, 0.4, 60),
        0.95 + 0.2 * np.sin(2 * np.pi * NUMBERS / 10.5),
        0.95 + 0.12 * np.sin(2 * np.pi * NUMBERS / 4.3),
        np.concatenate([np.full(50, 1.0), np.linspace(1.0, 0.65, 6), np.full(50, 0.65)]),
    ],
    ids=["sinus", "constant", "ramp", "slow deep breathing", "fast deep breathing", "standing up"],
)
def test_sinus_rhythm_is_left_alone(intervals_s):
    findings = label_by_timing(times_of(intervals_s))
    assert (labelled(findings), findings.exclusions) == ({}, ())


@pytest.mark.parametrize(
    ("intervals_s", "expected"),
    [
        ((0.55, 1.05), {101: "S"}),
        ((0.55, 0.82), {101: "S"}),
        ((0.3, 0.5), {101: "Q"}),
        ((1.05, 0.55), {101: "Q"}),
        ((0.5, 0.5, 0.5, 0.5, 1.0), dict.fromkeys(range(101, 105), "S")),
        ((0.55, 1.05) * 15, dict.fromkeys(range(101, 131, 2), "S")),
    ],
    ids=["compensated", "sinus node reset", "extra", "misplaced", "run", "bigeminy"],
)
def test_odd_beats_are_labelled_and_never_moved(intervals_s, expected):
    times_s = with_intervals(*intervals_s)
    findings = label_by_timing(times_s)
    assert (labelled(findings), findings.exclusions) == (expected, ())
    assert np.array_equal(findings.beats.times_s, times_s)
    assert all(Reason(findings.beats.reasons[k]).text for k in expected)


@pytest.mark.parametrize(("interval_s", "reason"), [(1.6, "Missed beat or pause"), (12.0, "Dropout")])
def test_exactly_the_long_interval_is_excluded(interval_s, reason):
    times_s = with_intervals(interval_s)
    findings = label_by_timing(times_s)
    assert (labelled(findings), findings.exclusions) == ({}, (Exclusion(times_s[100], times_s[101], reason),))


def test_a_known_gap_is_not_excluded_again():
    times_s = with_intervals(12.0)
    assert label_by_timing(times_s, [Span(times_s[100], times_s[101])]).exclusions == ()


def test_an_earlier_beat_is_labelled_with_more_confidence():
    slightly, clearly = (label_by_timing(with_intervals(short_s, 0.82)).beats for short_s in (0.68, 0.5))
    assert slightly.labels[101] == clearly.labels[101] == Label.S
    assert 50 <= slightly.confidences_pct[101] < clearly.confidences_pct[101] <= 100


@pytest.mark.parametrize("count", range(7))
def test_few_beats_come_back_as_normal(count):
    assert list(label_by_timing(0.8 * np.arange(count)).beats.labels) == [Label.N] * count
