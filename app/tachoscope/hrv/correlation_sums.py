"""Correlation sums (Grassberger and Procaccia 1983) for all embedding dimensions and radii in one pass.

SciPy's `pdist` would work out the distances anew for each dimension; here each follows from the one before.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Floats

_PAIRS_AT_ONCE = 60_000
_ROUNDING_STEPS = 1e-9  # a distance this little beyond a radius lies on it


def correlation_sums(
    runs: list[Floats],
    largest_dimension: int,
    radius_step: float,
    radius_count: int,
    progress: Progress = ignore_progress,
) -> Floats:
    """The share of vector pairs, self-pairs included, within each multiple of `radius_step` in the maximum norm.

    A row for each dimension from 1, NaN where there is no vector. No vector reaches from one run into the next.
    """
    # The runs stand on a ring with NaN after each. On a ring of odd length, the lags up to half of it give each pair
    # of points once.
    ring = np.concatenate([np.append(run, np.nan) for run in runs]) / radius_step
    if len(ring) % 2 == 0:
        ring = np.append(ring, np.nan)
    lagged = sliding_window_view(np.tile(ring, 2), len(ring))[1 : len(ring) // 2 + 1]
    lags_at_once = max(_PAIRS_AT_ONCE // len(ring), 1)

    pair_counts = np.zeros((largest_dimension, radius_count + 2), dtype=np.int64)
    for first_lag in range(0, len(lagged), lags_at_once):
        progress(first_lag / len(lagged))
        distances = np.abs(lagged[first_lag : first_lag + lags_at_once] - ring).ravel()
        # The smallest radius that holds each pair, in steps; fmin sends NaN beyond the last radius.
        steps = np.fmin(np.ceil(distances - _ROUNDING_STEPS), radius_count + 1).astype(np.int32)
        for counts in pair_counts:
            counts += np.bincount(steps, minlength=len(counts))
            steps = np.maximum(steps[:-1], steps[1:])

    vectors = vector_counts(runs, largest_dimension)[:, None]
    within = 2 * np.cumsum(pair_counts, axis=1)[:, 1:-1] + vectors
    return within / np.where(vectors > 0, vectors**2, np.nan)


def vector_counts(runs: list[Floats], largest_dimension: int) -> Floats:
    """How many vectors the runs hold in each dimension from 1."""
    lengths = np.array([len(run) for run in runs], dtype=np.float64)
    return np.clip(lengths[:, None] - np.arange(largest_dimension), 0, None).sum(axis=0)
