"""Finds the peaks of a curve, and places them between its samples."""

import numpy as np

from tachoscope.beats.arrays import Array
from tachoscope.recording import Floats, Ints

_NEIGHBOURS = np.arange(-1, 2)[:, None]


def peaks_of(curve: Array, least_height: float = -np.inf, least_distance: int = 1) -> Ints:
    """The local maxima. Of two that are too close, the higher stays, unless a still higher one displaces it.

    It gives what `scipy.signal.find_peaks` does, without the second that importing that takes.
    """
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
