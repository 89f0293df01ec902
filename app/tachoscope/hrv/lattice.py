"""The recursive least-squares lattice, in its form with a posteriori errors, run one stage at a time over all beats.

Departures from the textbook filter:
- The model is read from the normalised partial correlations, so it is stable at every beat.
- Each recursion starts from the mean of its first inputs instead of from zero: a warm start.
- A stage learns only from beats whose lags cross no hole, and keeps its state in between. Where holes leave it almost
  nothing to learn from, it fades out, and the order of the model drops.
"""

from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.series import TIE_MS
from tachoscope.progress import Progress
from tachoscope.recording import Floats, Ints

_WARM_BEATS_PER_STAGE = 4
_FADING_SHARE = 0.2  # of recent beats; a stage that learns from fewer fades out
_LEAST_CONVERSION = 1e-6
_NOISE_SHARE = 1e-9  # of the variance; it keeps a perfectly predictable series off the unit circle


@dataclass(frozen=True, eq=False)
class LatticeFit:
    """One entry, or row, for each interval."""

    variance_ms2: Floats
    reflections: Floats
    paired_share: Floats
    """The share of recent intervals that directly follow another."""


def fit_lattice(centred_ms: Floats, positions: Ints, order: int, forgetting: float, progress: Progress) -> LatticeFit:
    warm_count = max(round(1 / (1 - forgetting)), _WARM_BEATS_PER_STAGE * order)

    def remembered(values: Floats) -> Floats:
        return _weighted_mean(values, forgetting, warm_count)

    count = len(centred_ms)
    variance_ms2 = remembered(centred_ms**2)
    floor_ms2 = _NOISE_SHARE * (variance_ms2 + TIE_MS**2)
    beats = np.arange(count)
    unbroken_lags = beats - np.maximum.accumulate(np.where(np.diff(positions, prepend=positions[0]) > 1, beats, 0))

    reflections = np.zeros((count, order))
    forward_ms, backward_ms, conversion = centred_ms.copy(), centred_ms.copy(), np.ones(count)
    for stage in range(order):
        progress(stage / order)
        can_learn = unbroken_lags > stage
        now = np.flatnonzero(can_learn)
        if len(now) < _WARM_BEATS_PER_STAGE:
            break
        forward, backward, gamma = forward_ms[now], backward_ms[now - 1], conversion[now]
        cross, forward_ms2, backward_ms2 = remembered(np.array([forward * backward, forward**2, backward**2]) / gamma)
        forward_ms2 += floor_ms2[now]
        backward_ms2 += floor_ms2[now]
        forward_ms[now] = forward - cross / backward_ms2 * backward
        backward_ms[now] = backward - cross / forward_ms2 * forward
        conversion[now] = np.maximum(gamma - (1 - forgetting) * backward**2 / backward_ms2, _LEAST_CONVERSION)

        latest = np.maximum(np.cumsum(can_learn) - 1, 0)
        presence = np.minimum(remembered(can_learn.astype(np.float64)) / _FADING_SHARE, 1)
        reflections[:, stage] = presence * (cross / np.sqrt(forward_ms2 * backward_ms2))[latest]
    return LatticeFit(variance_ms2, reflections, remembered((unbroken_lags > 0).astype(np.float64)))


def _weighted_mean(values: Floats, forgetting: float, warm_count: int) -> Floats:
    """The exponentially weighted mean up to each entry of the last axis."""
    from scipy.signal import lfilter  # slow to import, and only this analysis needs it

    start = forgetting * values[..., :warm_count].mean(axis=-1, keepdims=True)
    return lfilter([1 - forgetting], [1, -forgetting], values, zi=start)[0]
