"""Tells a true pause from a long interval that may hide a beat.

The detector can miss a small or smooth beat, or one under an artefact. One doubled interval can double RMSSD, so a
long interval stays in the analysis only if the ECG inside it is quiet.
"""

import numpy as np

from tachoscope.beats.arrays import Array
from tachoscope.beats.locating import Located
from tachoscope.beats.neighbours import running_quantile
from tachoscope.beats.scales import samples_of
from tachoscope.beats.timing_rule import MISSED_RATIO
from tachoscope.recording import Bools, Ints

NEIGHBOURS = 11
QRS_REACH_S = 0.12
"""To both sides of a mark. The next two count from a mark too."""
T_WAVE_END_S = 0.5
P_WAVE_START_S = 0.3
LEAST_BEAT_HEIGHT = 0.33
"""As a share of the QRS's. It is more than the P wave of a blocked beat has."""
ABOVE_T_WAVE = 1.5
"""How many times the swing inside the intervals nearby a hidden beat must reach."""


def unconfirmed_pauses(found: Located) -> Bools:
    """The long intervals in which some lead shows a wave that the others lack, or no lead is quiet."""
    intervals_s = np.diff(found.times_s)
    is_long = (intervals_s > MISSED_RATIO * running_quantile(intervals_s, NEIGHBOURS)) & ~found.broken
    if not is_long.any():
        return is_long
    samples = found.traces.samples
    marks, reach = np.rint(found.marks.positions).astype(np.intp), samples_of(QRS_REACH_S)
    opening, closing = marks[:-1], marks[1:]
    beat_heights = LEAST_BEAT_HEIGHT * running_quantile(_swings(samples, opening - reach, opening + reach), NEIGHBOURS)
    inner = _swings(samples, opening + reach, closing - reach)
    baseline = _swings(samples, opening + samples_of(T_WAVE_END_S), closing - samples_of(P_WAVE_START_S))

    live = (found.live[:-1] & found.live[1:]).T
    has_wave = inner > np.maximum(beat_heights, ABOVE_T_WAVE * running_quantile(inner, NEIGHBOURS))
    is_quiet = baseline < beat_heights
    return is_long & ((live & has_wave).any(axis=0) | ~(live & is_quiet).any(axis=0))


def _swings(samples: Array, starts: Ints, stops: Ints) -> Array:
    """The range of each lead from each start to its stop, as (lead, stretch). It is 0 if the stop comes first."""
    edges = np.column_stack([starts, stops]).ravel().clip(0, samples.shape[1] - 1)
    return (np.maximum.reduceat(samples, edges, axis=1) - np.minimum.reduceat(samples, edges, axis=1))[:, ::2]
