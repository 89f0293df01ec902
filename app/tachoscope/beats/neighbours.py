"""What the entries around each one say: running quantiles, shifted values and the nearest beat."""

import numpy as np
from scipy import ndimage

from tachoscope.beats.arrays import Array
from tachoscope.recording import Bools, Floats, Ints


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


def nearest_of(ordered: Floats, values: Floats) -> Ints:
    """For each value, the index of the nearest entry of `ordered`."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)


def intervals_before_s(times_s: Floats) -> Floats:
    """The interval that each beat ends. The first beat gets the second's."""
    intervals_s = np.diff(times_s)
    return np.append(intervals_s[:1], intervals_s)


def mean_intervals_s(times_s: Floats) -> Floats:
    """The mean of the two intervals at each inner beat, which is steady in bigeminy too."""
    return (times_s[2:] - times_s[:-2]) / 2
