"""The Lomb-Scargle periodogram (Lomb 1976, Scargle 1982) as a power density.

Departures from the papers:
- It is averaged over windows, so that its cost grows with the number of beats and not with their square.
- It ends at half the window's heart rate, above which lie only aliases, and its area is the window's variance.
- Holes scatter a share of every peak over all frequencies, which would move LF power into HF. A few Richardson-Lucy
  steps with the holes' own spectral window gather it back. With no hole they change nothing.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.fft import next_fast_len

from tachoscope.hrv.periodogram import power_below, window_starts
from tachoscope.hrv.series import Series
from tachoscope.progress import Progress
from tachoscope.recording import Floats

_OVERSAMPLING = 4
_BEATS_AT_ONCE = 2048
_GATHERING_STEPS = 10
_LEAST_NORM = 0.01  # at 0 Hz and at half the heart rate the sine term has almost no samples to fit


def lomb_power_below(
    piece: Series, window_s: float, overlap_pct: float, frequencies_hz: Floats, progress: Progress
) -> Floats:
    """The power below each frequency, averaged over windows by the time that intervals fill in them."""
    starts_s = piece.start_s + window_starts(piece.duration_s, window_s, overlap_pct)
    firsts = np.searchsorted(piece.times_s, starts_s)
    stops = np.searchsorted(piece.times_s, starts_s + window_s + 1e-6)
    total, weight = np.zeros(len(frequencies_hz)), 0.0
    for number, (first, stop) in enumerate(zip(firsts, stops, strict=True)):
        progress(number / len(firsts))
        window = piece[first:stop]
        if len(window) > 2:
            filled_ms = float(window.undetrended_ms.sum())
            total += filled_ms * power_below(*_density(window), frequencies_hz)
            weight += filled_ms
    return total / weight if weight else total


def lomb_periodogram(times_s: Floats, centred: Floats, step_hz: float, count: int) -> Floats:
    """Scargle's periodogram at 0, step, 2 step… A sine of amplitude A in N samples peaks at N A² / 4.

    `scipy.signal.lombscargle` gives the same, but takes 30 times as long as it cannot use the even steps.
    """
    # Frequency (side·j + k)·step is a coarse phasor times a fine one: no array of beats by frequencies is needed.
    side = math.isqrt(count) + 1
    sums = np.zeros((2, side, side), dtype=np.complex128)
    for first in range(0, len(times_s), _BEATS_AT_ONCE):
        part = slice(first, first + _BEATS_AT_ONCE)
        turns = 2j * np.pi * step_hz * (times_s[part] - times_s[0])
        coarse, fine = _powers(np.exp(-side * turns), side)[:, None], _powers(np.exp(turns), side)
        # vecdot conjugates its first argument. Unlike `@` it starts no BLAS threads, which stall on a busy machine.
        sums[0] += np.vecdot(coarse * centred[part], fine)
        sums[1] += np.vecdot(coarse * coarse, fine * fine)
    transform, doubled = sums.reshape(2, -1)[:, :count]
    shifted = transform * np.exp(-0.5j * np.angle(doubled))
    size, imbalance = len(times_s), np.abs(doubled)
    return shifted.real**2 / (size + imbalance) + shifted.imag**2 / np.maximum(size - imbalance, _LEAST_NORM * size)


def _powers(bases: NDArray[np.complex128], count: int) -> NDArray[np.complex128]:
    powers = np.ones((count, len(bases)), dtype=np.complex128)
    powers[1:] = bases
    return np.cumprod(powers, axis=0, out=powers)


def _density(window: Series) -> tuple[Floats, float]:
    """The density from 0 to half the heart rate, and the step between its bins in Hz."""
    beat_s = float(window.undetrended_ms.mean()) / 1000
    # Each interval's place in the rhythm had no beat been left out.
    steps = np.where(np.diff(window.positions) > 1, np.maximum(np.round(np.diff(window.times_s) / beat_s), 1), 1)
    places = np.append(0, np.cumsum(steps)).astype(np.intp)
    is_present = np.zeros(places[-1] + 1)
    is_present[places] = 1

    bin_count = next_fast_len(_OVERSAMPLING * len(is_present) // 2, real=True)
    step_hz = 1 / (2 * beat_s * bin_count)
    centred_ms = window.rr_ms - window.rr_ms.mean()
    density = lomb_periodogram(window.times_s, centred_ms, step_hz, bin_count + 1)
    if not density.any():
        return density, step_hz
    if not is_present.all():
        density = _gathered(density, is_present)
    return density * (centred_ms.var() / np.trapezoid(density, dx=step_hz)), step_hz


def _gathered(density: Floats, is_present: Floats) -> Floats:
    """Richardson-Lucy deconvolution of the density by the spectrum of the pattern of holes."""
    size = 2 * (len(density) - 1)
    # The pattern is repeated, not padded with zeros, so that the window's own ends do not count as holes.
    pair_counts = np.fft.irfft(np.abs(np.fft.rfft(np.resize(is_present, size))) ** 2)

    def scattered(values: Floats) -> Floats:
        return np.fft.rfft(np.fft.irfft(values) * (pair_counts / pair_counts[0])).real

    floor = 1e-12 * density.max()
    gathered = density
    for _ in range(_GATHERING_STEPS):
        gathered = gathered * np.maximum(scattered(density / np.maximum(scattered(gathered), floor)), 0)
    return gathered
