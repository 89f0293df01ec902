"""Array tools that several steps share."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from tachoscope.recording import Bools, Floats, Ints

Array = NDArray[Any]
"""Numbers in single or double precision."""

Features = dict[str, Array]
"""Measurements by name, with one entry a beat."""

TINY = 1e-12
"""Keeps a division finite where the signal is exactly zero."""


def pieces(length: int, piece_length: int) -> Iterator[tuple[int, int]]:
    """Start and stop of equal pieces of about `piece_length`, so that no short one is left at the end."""
    count = max(1, round(length / piece_length))
    return pairwise(length * k // count for k in range(count + 1))


def running_quantile(values: Array, size: int, quantile: float = 0.5) -> Array:
    """The quantile of the `size` values around each, along the last axis."""
    if values.ndim > 1:  # SciPy's fast method takes one dimension only
        return np.array([running_quantile(row, size, quantile) for row in values])
    if len(values) == 0:
        return values
    reach = size // 2
    if len(values) > reach:  # `np.pad` takes longer than the filter on a short series
        padded = np.concatenate([values[reach:0:-1], values, values[-2 : -reach - 2 : -1]])
    else:
        padded = np.pad(values, reach, "reflect")
    return ndimage.rank_filter(padded, round(quantile * 2 * reach), 2 * reach + 1)[reach : reach + len(values)]


def running_quantile_of(values: Array, chosen: Bools, size: int, quantile: float = 0.5) -> Array:
    """Like `running_quantile`, but over the chosen entries alone; the others take the value of the one before."""
    if chosen.all() or not chosen.any():
        return running_quantile(values, size, quantile)
    return running_quantile(values[..., chosen], size, quantile)[..., np.maximum(np.cumsum(chosen) - 1, 0)]


def shifted(values: Array, beats: int) -> Array:
    """Each beat's value from that many beats later, or earlier if negative. The ends are repeated."""
    return values.take(np.arange(len(values)) + beats, mode="clip")


def dots(first: Array, second: Array) -> Array:
    """The inner products along the last axis."""
    return np.einsum("...s,...s->...", first, second)


def norms(windows: Array) -> Array:
    return np.sqrt(dots(windows, windows))


def levelled(windows: Array) -> Array:
    """Without the straight line that wander adds, along the last axis."""
    ramp = np.linspace(-1, 1, windows.shape[-1], dtype=np.float32)
    basis = np.array([np.ones_like(ramp), ramp])
    basis /= norms(basis)[:, None]
    rows = windows.reshape(-1, len(ramp))
    return (rows - rows @ basis.T @ basis).reshape(windows.shape)


def nearest_of(ordered: Floats, values: Floats) -> Ints:
    """For each value, the index of the nearest entry of `ordered`."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)


def windows_at(signals: Array, positions: Floats, offsets: Ints) -> Array:
    """Stretches around positions that lie between samples, by Lanczos interpolation.

    `signals` is (lead, sample), `offsets` are consecutive, and the result is (position, lead, offset).
    """
    whole = np.floor(positions).astype(np.intp)
    taps = np.arange(-2, 4)
    distances = (positions - whole)[:, None] - taps
    distances = distances.astype(signals.dtype)
    kernel = np.sinc(distances) * np.sinc(distances / 3)
    kernel /= kernel.sum(axis=1, keepdims=True)
    indices = whole[:, None] + np.arange(offsets[0] + taps[0], offsets[-1] + taps[-1] + 1)
    wide = np.stack([row.take(indices, mode="clip") for row in signals], axis=1)
    return np.einsum("plto,pt->plo", np.lib.stride_tricks.sliding_window_view(wide, len(offsets), axis=2), kernel)


def refine_peaks(curves: Array, peaks: Ints) -> Floats:
    """Each row's peak between its samples, from a cosine through the three samples around `peaks`.

    A parabola would pull the peak of a band-limited curve towards the nearest sample.
    """
    inner = np.maximum(np.minimum(peaks, curves.shape[1] - 2), 1)
    before, top, after = curves[np.arange(len(curves)), inner + np.arange(-1, 2)[:, None]].astype(np.float64)
    is_peak = (top > 0) & (top >= before) & (top >= after)
    top = np.where(is_peak, top, 1.0)
    step_angle = np.arccos(np.clip((before + after) / (2 * top), -0.99, 1 - 1e-9))
    shift = np.arctan((after - before) / (2 * top * np.sin(step_angle))) / step_angle
    return np.where(is_peak, inner + np.clip(shift, -0.5, 0.5), peaks)
