"""Array tools that several steps share."""

from collections.abc import Iterator
from functools import cache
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
SMALL_PRODUCT = 1 << 18
"""The most multiplications that OpenBLAS does without waking its threads."""
_NEIGHBOURS = np.arange(-1, 2)[:, None]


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
    return running_quantile(values.compress(chosen, -1), size, quantile).take(chosen.cumsum() - 1, -1, mode="clip")


def shifted(values: Array, beats: int) -> Array:
    """Each beat's value from that many beats later, or earlier if negative. The ends are repeated."""
    return values.take(np.arange(len(values)) + beats, mode="clip")


def product(rows: Array, matrix: Array) -> Array:
    """`rows @ matrix` in small parts. On a busy computer, BLAS's threads make a large product many times slower."""
    step = max(1, SMALL_PRODUCT // (matrix.shape[-2] * matrix.shape[-1]))
    if rows.shape[-2] <= step:
        return rows @ matrix
    if rows.ndim > 2:
        return np.concatenate([rows[..., at : at + step, :] @ matrix for at in range(0, rows.shape[-2], step)], axis=-2)
    whole = len(rows) // step * step
    result = np.empty((len(rows), matrix.shape[1]), np.result_type(rows, matrix))
    np.matmul(
        rows[:whole].reshape(-1, step, len(matrix)), matrix, out=result[:whole].reshape(-1, step, matrix.shape[1])
    )
    np.matmul(rows[whole:], matrix, out=result[whole:])
    return result


def dots(first: Array, second: Array) -> Array:
    """The inner products along the last axis."""
    return np.einsum("...s,...s->...", first, second)


def norms(windows: Array) -> Array:
    return np.sqrt(dots(windows, windows))


def levelled(windows: Array) -> Array:
    """Without the straight line that wander adds, along the last axis."""
    basis = _level_and_slope(windows.shape[-1])
    rows = windows.reshape(-1, windows.shape[-1])
    return (rows - rows @ basis.T @ basis).reshape(windows.shape)


@cache
def _level_and_slope(length: int) -> Array:
    basis = np.array([np.ones(length, np.float32), np.linspace(-1, 1, length, dtype=np.float32)])
    return basis / norms(basis)[:, None]


def nearest_of(ordered: Floats, values: Floats) -> Ints:
    """For each value, the index of the nearest entry of `ordered`."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)


def whole_windows_at(signals: Array, firsts: Ints, length: int) -> Array:
    """Stretches of (lead, sample) `signals`, as (first, lead, sample). The ends of the signals are repeated."""
    if len(firsts) and firsts.min() >= 0 and firsts.max() + length <= signals.shape[1]:
        return np.lib.stride_tricks.sliding_window_view(signals.T, length, axis=0)[firsts]
    indices = firsts[:, None] + np.arange(length)
    return np.stack([row.take(indices, mode="clip") for row in signals], axis=1)


def windows_at(signals: Array, positions: Floats, offsets: Ints) -> Array:
    """Stretches around positions that lie between samples, by Lanczos interpolation.

    `signals` is (lead, sample), `offsets` are consecutive, and the result is (position, lead, offset).
    """
    whole = np.floor(positions).astype(np.intp)
    taps = np.arange(-2, 4)
    distances = (positions - whole - taps[:, None]).astype(signals.dtype)
    kernel = np.sinc(distances) * np.sinc(distances / 3)
    kernel /= kernel.sum(axis=0)
    wide = whole_windows_at(signals, whole + offsets[0] + taps[0], len(offsets) + len(taps) - 1)
    return np.einsum("plto,tp->plo", np.lib.stride_tricks.sliding_window_view(wide, len(offsets), axis=2), kernel)


def peaks_of(curve: Array, least_height: float = -np.inf, least_distance: int = 1) -> Ints:
    """The local maxima. Of two that are too close, the higher stays, unless a still higher one displaces it."""
    inner = curve[1:-1]
    peaks = 1 + np.flatnonzero((inner > curve[:-2]) & (inner >= curve[2:]) & (inner >= least_height))
    lags = range(1, (least_distance + 1) // 2)  # no two maxima are next to each other
    pairs = [np.flatnonzero(peaks[lag:] - peaks[:-lag] < least_distance) + np.array([[0], [lag]]) for lag in lags]
    if not pairs:
        return peaks
    earlier, later = np.hstack(pairs)
    higher = np.where(curve[peaks[earlier]] > curve[peaks[later]], earlier, later)
    lower = earlier + later - higher
    kept = np.ones(len(peaks), bool)
    while len(higher):
        contested = np.zeros(len(peaks), bool)
        contested[lower] = True
        kept[lower[~contested[higher]]] = False
        undecided = kept[higher] & kept[lower]
        higher, lower = higher[undecided], lower[undecided]
    return peaks[kept]


def refine_peaks(curves: Array, peaks: Ints) -> Floats:
    """Each row's peak between its samples, from a cosine through the three samples around `peaks`.

    A parabola would pull the peak of a band-limited curve towards the nearest sample.
    """
    inner = np.maximum(np.minimum(peaks, curves.shape[1] - 2), 1)
    before, top, after = curves.take(np.arange(len(curves)) * curves.shape[1] + inner + _NEIGHBOURS).astype(np.float64)
    is_peak = (top > 0) & (top >= before) & (top >= after)
    top = np.where(is_peak, top, 1.0)
    step_angle = np.arccos(np.clip((before + after) / (2 * top), -0.99, 1 - 1e-9))
    shift = np.arctan((after - before) / (2 * top * np.sin(step_angle))) / step_angle
    return np.where(is_peak, inner + np.clip(shift, -0.5, 0.5), peaks)
