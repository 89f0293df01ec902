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
    padded = np.pad(values, reach, "reflect")
    return ndimage.rank_filter(padded, round(quantile * 2 * reach), 2 * reach + 1)[reach : reach + len(values)]


def running_quantile_of(values: Array, chosen: Bools, size: int, quantile: float = 0.5) -> Array:
    """Like `running_quantile`, but over the chosen entries alone; the others take the value of the one before."""
    if not chosen.any():
        return running_quantile(values, size, quantile)
    return running_quantile(values[..., chosen], size, quantile)[..., np.maximum(np.cumsum(chosen) - 1, 0)]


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
    kernel = (np.sinc(distances) * np.sinc(distances / 3)).astype(signals.dtype)
    kernel /= kernel.sum(axis=1, keepdims=True)
    indices = whole[:, None] + np.arange(offsets[0] + taps[0], offsets[-1] + taps[-1] + 1)
    wide = np.stack([row.take(indices, mode="clip") for row in signals], axis=1)
    return np.einsum("plot,pt->plo", np.lib.stride_tricks.sliding_window_view(wide, len(taps), axis=2), kernel)


def refine_peaks(curves: Array, peaks: Ints) -> Floats:
    """Each row's peak between its samples, from a cosine through the three samples around `peaks`.

    A parabola would pull the peak of a band-limited curve towards the nearest sample.
    """
    inner = np.clip(peaks, 1, curves.shape[1] - 2)
    before, top, after = (curves[np.arange(len(curves)), inner + step].astype(np.float64) for step in (-1, 0, 1))
    is_peak = (top > 0) & (top >= before) & (top >= after)
    top = np.where(is_peak, top, 1.0)
    step_angle = np.arccos(np.clip((before + after) / (2 * top), -0.99, 1 - 1e-9))
    shift = np.arctan((after - before) / (2 * top * np.sin(step_angle))) / step_angle
    return np.where(is_peak, inner + np.clip(shift, -0.5, 0.5), peaks)
