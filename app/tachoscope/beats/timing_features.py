"""Measures each beat's timing against the rhythm around it. It decides no label."""

from dataclasses import dataclass

import numpy as np

from tachoscope.beats.neighbours import intervals_before_s, mean_intervals_s, running_quantile, running_quantile_of
from tachoscope.recording import Bools, Floats

RATE_BEATS = 9
VARIATION_BEATS = 61


@dataclass(frozen=True, eq=False)
class TimingFeatures:
    """One entry a beat. An interval that is unknown, at an end or across a gap, is given as the usual one."""

    before_s: Floats
    after_s: Floats
    usual_s: Floats
    """The sinus interval around the beat."""
    latest_s: Floats
    """The last sinus interval that ended before the one which this beat ends, or the usual one if that is long ago."""
    variation: Floats
    """How much the sinus interval changes from beat to beat nearby: the upper quartile, as a share of the interval."""


def measure_timing(times_s: Floats, broken: Bools, normal: Bools) -> TimingFeatures:
    """`broken` marks the intervals across a gap, `normal` the beats so far taken as sinus. Needs two beats."""
    intervals_s = intervals_before_s(times_s)
    known = np.concatenate([[False], ~broken])
    # Pairs of intervals keep close to the sinus rate even where no two sinus beats meet, as in bigeminy.
    paired = known & np.roll(known, 1)
    pairs_s = running_quantile_of((intervals_s + np.roll(intervals_s, 1)) / 2, paired, RATE_BEATS + 2)
    sinus = known & normal & np.roll(normal, 1)
    enough = running_quantile(sinus.astype(np.uint8), 2 * RATE_BEATS + 1, 0.8) > 0
    usual_s = np.where(enough, running_quantile_of(intervals_s, sinus, RATE_BEATS), pairs_s)
    if normal.all():  # before any label, the median would flip between bigeminy's two intervals
        alternating = np.abs(np.log(intervals_s / pairs_s))
        usual_s = np.where(running_quantile(alternating, RATE_BEATS) > 0.1, pairs_s, usual_s)

    before_s = np.where(known, intervals_s, usual_s)
    numbers = np.arange(len(times_s))
    latest = np.roll(np.maximum.accumulate(np.where(sinus, numbers, -RATE_BEATS)), 1)
    latest_s = np.where((latest < numbers) & (numbers - latest <= 4), before_s.take(latest, mode="clip"), usual_s)
    changes = np.abs(before_s - np.roll(before_s, 1)) / usual_s
    variation = running_quantile_of(changes, sinus & np.roll(sinus, 1), VARIATION_BEATS, 0.75)
    return TimingFeatures(before_s, np.append(before_s[1:], usual_s[-1]), usual_s, latest_s, variation)


def on_time(times_s: Floats) -> Bools:
    """A rough first look, which needs no labels: the beats that do not come clearly early."""
    if len(times_s) < 3:
        return np.ones(len(times_s), bool)
    pairs_s = running_quantile(mean_intervals_s(times_s), 31)
    return np.concatenate([[True], np.diff(times_s) > 0.9 * np.append(pairs_s, pairs_s[-1])])
