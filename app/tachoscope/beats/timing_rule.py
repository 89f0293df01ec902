"""Tells extra, misplaced and missed beats by their timing, and takes a first look at which are premature.

Breathing and effort shorten the interval over several beats. An ectopic beat shortens it at once, and the interval
after it springs back. The rule asks for both, each by more than the rhythm's own variation nearby.
"""

from dataclasses import dataclass

import numpy as np

from tachoscope.beats.arrays import Array
from tachoscope.beats.timing_features import TimingFeatures, measure_timing
from tachoscope.recording import Bools, Floats, Ints

FEWEST_BEATS = 4
"""Among fewer, there is no usual beat to compare with."""
VARIATIONS = 2.5
"""A premature beat is early by this many times the rhythm's own variation, within the limits below."""

# As shares of the usual interval.
LEAST_LIMIT = 0.085
LEAST_COMPENSATED_LIMIT = 0.03
GREATEST_LIMIT = 0.2
PLAIN_LIMIT = 0.15
RUN_LIMIT = 0.18
LEAST_FAULT_LIMIT = 0.12
MISSED_RATIO = 1.6

LONGEST_RUN = 40


@dataclass(frozen=True, eq=False)
class TimingVerdict:
    """One entry a beat."""

    earliness: Floats
    """1 is the limit of what the rhythm nearby explains; above it, the beat is premature."""
    compensation: Floats
    """The same scale for a short interval that one long one makes up for, which shows a beat only a little early."""
    in_run: Bools
    extra: Bools
    misplaced: Bools
    after_missed: Bools
    """The interval that the beat ends is long enough to hold another."""

    @property
    def normal(self) -> Bools:
        return (self.earliness <= 1) & ~(self.in_run | self.extra | self.misplaced)


def judge_timing(times_s: Floats, broken: Bools, sinus_shape: Bools) -> TimingVerdict:
    """`broken` marks the intervals across a gap, and `sinus_shape` the beats that may be sinus beats."""
    if len(times_s) < FEWEST_BEATS:
        none = np.zeros(len(times_s), bool)
        return TimingVerdict(np.zeros(len(times_s)), np.zeros(len(times_s)), none, none, none, none)
    # Frequent ectopic beats would pass for variation, so the plainest are set aside before that is measured.
    timing = measure_timing(times_s, broken, sinus_shape)
    verdict = _apply(timing, np.full(len(times_s), PLAIN_LIMIT), sinus_shape)
    for _ in range(2):
        timing = measure_timing(times_s, broken, sinus_shape & verdict.normal)
        verdict = _apply(timing, np.clip(VARIATIONS * timing.variation, LEAST_LIMIT, GREATEST_LIMIT), sinus_shape)
    return verdict


def _apply(timing: TimingFeatures, limits: Floats, sinus_shape: Bools) -> TimingVerdict:
    before, after = timing.before_s / timing.usual_s, timing.after_s / timing.usual_s
    extra = _extra(before, after, limits)
    misplaced = _misplaced(before, after, limits) & _next(sinus_shape, True)
    explained = extra | misplaced | _previous(extra | misplaced, False)

    # A return to the usual interval after a long one is no sign of an ectopic beat.
    expected = np.minimum(timing.latest_s / timing.usual_s, 1.04)
    drop = np.where(explained, 0.0, 1 - before / expected)
    earliness = np.minimum(drop, after - before) / limits
    overshoot = after - np.maximum(expected, _next(after, 1.0))
    compensation = np.minimum(drop, 1.5 * overshoot) / np.maximum(1.7 * timing.variation, LEAST_COMPENSATED_LIMIT)
    run_limits = np.maximum(limits, RUN_LIMIT)
    run_starts = np.flatnonzero((drop > run_limits) & (earliness <= 1))
    in_run = _runs(timing, expected * timing.usual_s, run_starts, run_limits)

    # Between neighbours that are long too, a long interval belongs to a slow phase of the rhythm.
    neighbour = np.minimum(_previous(before, 1.0), after)
    after_missed = before > MISSED_RATIO * np.clip(neighbour, 1, 1.5)
    return TimingVerdict(earliness, compensation, in_run, extra, misplaced, after_missed)


def _extra(before: Floats, after: Floats, limits: Floats) -> Bools:
    """Two short intervals that add up to one. With more of them in a row, a run of fast beats is likelier."""
    misfit = np.abs(before + after - 1)
    best_fit = (misfit <= _previous(misfit, 1.0)) & (misfit < _next(misfit, 1.0))
    alone = np.minimum(_previous(before, 1.0), _next(after, 1.0)) > 0.7
    return (misfit < np.maximum(limits, LEAST_FAULT_LIMIT)) & best_fit & alone


def _misplaced(before: Floats, after: Floats, limits: Floats) -> Bools:
    """A long interval that the next one makes up for, between two ordinary ones."""
    earlier, later = _previous(before, 1.0), _next(after, 1.0)
    lateness = np.minimum(before - np.maximum(earlier, 1), np.minimum(later, 1) - after)
    misfit = np.abs([before + after - 2, earlier - 1, later - 1]).max(axis=0)
    return (lateness > np.maximum(limits, LEAST_FAULT_LIMIT)) & (misfit < 0.5 * lateness)


def _runs(timing: TimingFeatures, expected_s: Floats, starts: Ints, limits: Floats) -> Bools:
    """The beats of fast runs that begin abruptly, at one of `starts`, and end abruptly."""
    ahead = starts[:, None] + np.arange(LONGEST_RUN + 1)
    intervals = timing.before_s.take(ahead, mode="clip") / expected_s[starts, None]
    lengths = (intervals > 1 - limits[starts, None]).argmax(axis=1)
    rows = np.arange(len(starts))
    ended = intervals[rows, lengths] - intervals[rows, lengths - 1] > limits[starts]
    in_run = np.zeros(len(expected_s), bool)
    in_run[ahead[ended[:, None] & (np.arange(LONGEST_RUN + 1) < lengths[:, None])]] = True
    return in_run


def _previous(values: Array, for_first: float) -> Array:
    return np.append(np.array(for_first, values.dtype), values[:-1])


def _next(values: Array, for_last: float) -> Array:
    return np.append(values[1:], np.array(for_last, values.dtype))
