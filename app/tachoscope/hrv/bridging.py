"""Carries the normal heart rate into a hole from both sides.

Departure from Mateo and Laguna (2003), who extrapolate beat times: the rate in the hole is the best linear prediction
(ordinary kriging) from the intervals around it, given the autocovariance of the surrounding minutes. A breath thus
goes on through the hole, where a spline would cut it short, and an irregular rhythm falls back to its local mean.
"""

import numpy as np
from scipy.fft import next_fast_len

from tachoscope.progress import Progress
from tachoscope.recording import Floats

_NEIGHBOURS = 12
_INTERVALS_AT_ONCE = 400  # about five minutes, over which breathing keeps its pace
_SAMPLES_PER_BEAT = 8
_NOISE_SHARE = 0.01  # of the mean squared change from beat to beat


def continued_rates_hz(times_s: Floats, rates_hz: Floats, hole_times_s: Floats, progress: Progress) -> Floats:
    """The rate at each of `hole_times_s`, which ascend and lie between the known `times_s`."""
    width = min(_NEIGHBOURS, len(times_s))
    after = np.searchsorted(times_s, hole_times_s)
    neighbours = np.clip(after - width // 2, 0, len(times_s) - width)[:, None] + np.arange(width)
    continued_hz = np.empty(len(hole_times_s))
    block_count = max(round(len(times_s) / _INTERVALS_AT_ONCE), 1)
    blocks = after * block_count // len(times_s)
    for block in np.unique(blocks):
        progress(block / block_count)
        holes = slice(*np.searchsorted(blocks, [block, block + 1]))
        around = slice(block * len(times_s) // block_count, (block + 1) * len(times_s) // block_count)
        near_hz = rates_hz[neighbours[holes]]
        offsets_s = times_s[neighbours[holes]] - hole_times_s[holes, None]
        estimates_hz = (_weights(times_s[around], rates_hz[around], offsets_s) * near_hz).sum(axis=1)
        continued_hz[holes] = np.clip(estimates_hz, near_hz.min(axis=1), near_hz.max(axis=1))
    return continued_hz


def _weights(times_s: Floats, rates_hz: Floats, offsets_s: Floats) -> Floats:
    """For each row of neighbours, placed by their offsets from the wanted time, the weights that sum to 1."""
    count, width = offsets_s.shape
    lags_s, covariances = _autocovariance(times_s, rates_hz)
    if not covariances[0] > 0:
        return np.full((count, width), 1 / width)
    correlations = covariances / covariances[0]
    noise = _NOISE_SHARE * np.mean(np.diff(rates_hz) ** 2) / covariances[0] + 1e-9
    system = np.ones((count, width + 1, width + 1))
    system[:, :-1, :-1] = np.interp(np.abs(offsets_s[:, :, None] - offsets_s[:, None]), lags_s, correlations)
    system[:, :-1, :-1] += noise * np.eye(width)
    system[:, -1, -1] = 0
    wanted = np.ones((count, width + 1, 1))
    wanted[:, :-1, 0] = np.interp(np.abs(offsets_s), lags_s, correlations)
    return np.linalg.solve(system, wanted)[:, :-1, 0].astype(np.float64)


def _autocovariance(times_s: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Lags in seconds, and the covariance at each, of the values joined by straight lines. It ends at zero."""
    grid_s = np.linspace(times_s[0], times_s[-1], _SAMPLES_PER_BEAT * len(times_s))
    even = np.interp(grid_s, times_s, values)
    size = next_fast_len(2 * len(even), real=True)
    sums = np.fft.irfft(np.abs(np.fft.rfft(even - even.mean(), size)) ** 2, size)
    return np.arange(len(even) + 1) * (grid_s[1] - grid_s[0]), np.append(sums[: len(even)] / len(even), 0.0)
