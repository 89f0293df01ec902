"""Hann periodograms and Welch's average of them.

Departure from Welch (1967): windows are spread evenly from the first sample to the last, overlapping a little more
than asked where they would not fit, so that the tail of a stretch is never dropped. `scipy.signal.welch` cannot
place them so, and takes a second to import.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import next_fast_len

from tachoscope.hrv.resampling import EvenStretch
from tachoscope.progress import Progress
from tachoscope.recording import Floats

_PADDING = 4  # bins this much finer than the resolution place band edges and peaks well
_WINDOWS_AT_ONCE = 32
_LEAST_STEP_SHARE = 0.01  # of a window, however large the overlap


def window_starts(length: float, window: float, overlap_pct: float) -> Floats:
    """Where windows begin so that they cover `length`, in the unit of the arguments."""
    spare = max(length - window, 0.0)
    step = window * max(1 - overlap_pct / 100, _LEAST_STEP_SHARE)
    return np.linspace(0, spare, math.ceil(spare / step - 1e-9) + 1)


def window_batches(
    stretch: EvenStretch, window_s: float, overlap_pct: float, batch_size: int, progress: Progress
) -> Iterator[Floats]:
    """The windows of a stretch, one a row, up to `batch_size` at a time."""
    width = min(max(round(window_s * stretch.rate_hz), 2), len(stretch.values))
    starts = np.round(window_starts(len(stretch.values), width, overlap_pct)).astype(np.intp)
    windows = sliding_window_view(stretch.values, width)
    for first in range(0, len(starts), batch_size):
        progress(first / len(starts))
        yield windows[starts[first : first + batch_size]]


def hann_densities(windows: Floats, rate_hz: float) -> tuple[Floats, float]:
    """The one-sided density of each row less its mean, from 0 to half the rate, and the step between bins in Hz."""
    width = windows.shape[1]
    taper = np.sin(np.pi * np.arange(width) / width) ** 2 if width > 1 else np.ones(1)
    size = 2 * next_fast_len(math.ceil(_PADDING * width / 2), real=True)
    transform = np.fft.rfft((windows - windows.mean(axis=1, keepdims=True)) * taper, size)
    return (transform.real**2 + transform.imag**2) * (2 / (rate_hz * np.sum(taper**2))), rate_hz / size


def power_below(densities: Floats, step_hz: float, frequencies_hz: Floats) -> Floats:
    """Integrates densities, given along the last axis at 0, step, 2 step…, up to each frequency.

    They are taken to be straight between bins and zero beyond the last one.
    """
    last = densities.shape[-1] - 1
    places = np.clip(frequencies_hz / step_hz, 0, last)
    bins = np.minimum(places.astype(np.intp), last - 1)
    parts = places - bins
    densities = densities[..., : bins.max() + 2]
    whole = np.cumsum(densities, axis=-1) - (densities + densities[..., :1]) / 2
    left, right = densities[..., bins], densities[..., bins + 1]
    return step_hz * (whole[..., bins] + parts * (left + parts * (right - left) / 2))


def welch_power_below(
    stretch: EvenStretch, window_s: float, overlap_pct: float, frequencies_hz: Floats, progress: Progress
) -> Floats:
    """The power below each frequency, averaged over the windows of a stretch."""
    total, count = np.zeros(len(frequencies_hz)), 0
    for windows in window_batches(stretch, window_s, overlap_pct, _WINDOWS_AT_ONCE, progress):
        densities, step_hz = hann_densities(windows, stretch.rate_hz)
        total += power_below(densities.sum(axis=0), step_hz, frequencies_hz)
        count += len(windows)
    return total / count
