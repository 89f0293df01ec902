"""Cuts stretches out of the traces, at a sample or between two."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tachoscope.beats.arrays import Array, norms
from tachoscope.recording import Floats, Ints


def whole_windows_at(signals: Array, firsts: Ints, length: int) -> Array:
    """Stretches of (lead, sample) `signals`, as (first, lead, sample). The ends of the signals are repeated."""
    if len(firsts) and firsts.min() >= 0 and firsts.max() + length <= signals.shape[1]:
        return sliding_window_view(signals.T, length, axis=0)[firsts]
    indices = firsts[:, None] + np.arange(length)
    return np.stack([row.take(indices, mode="clip") for row in signals], axis=1)


def windows_at(signals: Array, positions: Floats, offsets: Ints) -> Array:
    """Stretches around positions that lie between samples, by Lanczos interpolation.

    `signals` is (lead, sample), `offsets` are consecutive, and the result is (position, lead, offset).
    All samples of a stretch share one kernel, which `ndimage.map_coordinates` would work out anew for each.
    """
    whole = np.floor(positions).astype(np.intp)
    taps = np.arange(-2, 4)
    distances = (positions - whole - taps[:, None]).astype(signals.dtype)
    kernel = np.sinc(distances) * np.sinc(distances / 3)
    kernel /= kernel.sum(axis=0)
    wide = whole_windows_at(signals, whole + offsets[0] + taps[0], len(offsets) + len(taps) - 1)
    return np.einsum("plto,tp->plo", sliding_window_view(wide, len(offsets), axis=2), kernel)


def levelled(windows: Array) -> Array:
    """Without the straight line that wander adds, along the last axis."""
    basis = _level_and_slope(windows.shape[-1])
    rows = windows.reshape(-1, windows.shape[-1])
    return (rows - rows @ basis.T @ basis).reshape(windows.shape)


@cache
def _level_and_slope(length: int) -> Array:
    basis = np.array([np.ones(length, np.float32), np.linspace(-1, 1, length, dtype=np.float32)])
    return basis / norms(basis)[:, None]
