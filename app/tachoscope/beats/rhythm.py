"""Warnings for rhythms in which HRV does not measure the control of the sinus node. They are not a diagnosis."""

import numpy as np

from tachoscope.recording import Beats, Bools, Floats, Label

BLOCK = 48
"""Intervals that are judged together."""
MOST_BLOCKS = 400
"""Of a longer recording, this many are taken at even steps."""
LAGS = range(1, 11)
"""In beats, up to about the length of a slow breath."""

IRREGULAR_CHANGE = 0.085
"""The mean change of the interval's logarithm, at the lag where it is least."""
LARGEST_CHANGE = 0.2
FEWEST_PAIRS = 8
IRREGULAR_SHARE = 0.2
FIXED_SPREAD = 0.002
FIXED_SHARE = 0.5
PACED_SHARE = 0.2

CONSEQUENCE = "In such a rhythm, HRV does not measure the control of the sinus node."


def rhythm_warnings(beats: Beats) -> list[str]:
    """A warning where much of the rhythm looks like atrial fibrillation, and one where it looks paced."""
    if len(beats) <= BLOCK:
        return []
    intervals_s, normal = _blocks(beats)
    warnings = []
    irregular_share = np.mean(_irregular(intervals_s, normal))
    if irregular_share >= IRREGULAR_SHARE:
        warnings.append(
            f"The rhythm is irregular without a pattern in about {irregular_share:.0%} of the beats, "
            f"as in atrial fibrillation. {CONSEQUENCE}"
        )
    paced_share = np.mean(beats.labels == Label.Q)
    if paced_share >= PACED_SHARE:
        warnings.append(f"{paced_share:.0%} of the beats are paced or unclear, as with a pacemaker. {CONSEQUENCE}")
    elif np.mean(_fixed(intervals_s)) >= FIXED_SHARE:
        warnings.append(f"The intervals hardly vary, as with a pacemaker. {CONSEQUENCE}")
    return warnings


def _blocks(beats: Beats) -> tuple[Floats, Bools]:
    """Intervals as (block, interval), and which of them lie between normal beats."""
    count = min((len(beats) - 1) // BLOCK, MOST_BLOCKS)
    firsts = np.linspace(0, len(beats) - 1 - BLOCK, count).astype(np.intp)
    indices = firsts[:, None] + np.arange(BLOCK + 1)
    normal = beats.labels[indices] == Label.N
    return np.diff(beats.times_s[indices]), normal[:, 1:] & normal[:, :-1]


def _irregular(intervals_s: Floats, normal: Bools) -> Bools:
    """The blocks in which no earlier interval foretells the next. With breathing, the last or one a breath ago does."""
    logs = np.log(intervals_s)
    changes = np.full((len(LAGS), len(logs)), np.nan)
    for row, lag in zip(changes, LAGS, strict=True):
        paired = normal[:, lag:] & normal[:, :-lag]
        counts = paired.sum(axis=1)
        # Capped, so that a few pauses or unlabelled ectopic beats count for little.
        sizes = np.minimum(np.abs(logs[:, lag:] - logs[:, :-lag]), LARGEST_CHANGE)
        np.divide((sizes * paired).sum(axis=1), counts, out=row, where=counts >= FEWEST_PAIRS)
    least, greatest = np.fmin.reduce(changes), np.fmax.reduce(changes)
    return (least > IRREGULAR_CHANGE) & (changes[0] > 0.7 * greatest)


def _fixed(intervals_s: Floats) -> Bools:
    """The blocks in which four intervals in five are all but equal."""
    ordered = np.sort(intervals_s, axis=1)
    return ordered[:, -1 - BLOCK // 10] - ordered[:, BLOCK // 10] < 2 * FIXED_SPREAD * ordered[:, BLOCK // 2]
