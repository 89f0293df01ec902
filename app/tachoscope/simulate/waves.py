"""The waves from which the modulation m(t) of the sinus node is built, on an even grid of time."""

from collections.abc import Callable

import numpy as np

from tachoscope.recording import Floats

STEP_S = 0.05
_LF_HZ = 0.095
_HARMONICS = 3
_SHORTEST_NOISE = 8192  # long enough for the slowest band to hold some frequencies


def time_grid_s(duration_s: float) -> Floats:
    return np.arange(round(duration_s / STEP_S) + 1, dtype=np.float64) * STEP_S


def between_points(values: Floats) -> Callable[[Floats], Floats]:
    """Values on the grid, as a function of time."""
    grid_s = STEP_S * np.arange(len(values))
    return lambda times_s: np.interp(times_s, grid_s, values)


def band_noise(random: np.random.Generator, count: int, low_hz: float, high_hz: float) -> Floats:
    """Noise with a variance of 1, whose spectrum is a smooth hump between two frequencies."""
    size = 1 << (max(count, _SHORTEST_NOISE) - 1).bit_length()
    place = (np.fft.rfftfreq(size, STEP_S) - low_hz) / (high_hz - low_hz)
    inside = (place > 0) & (place < 1)
    spectrum = np.zeros(len(place), dtype=complex)
    spectrum[inside] = np.sqrt(np.sin(np.pi * place[inside])) * np.exp(2j * np.pi * random.random(inside.sum()))
    noise = np.fft.irfft(spectrum, size)
    return noise[:count] / noise.std()


def wandering_depth(random: np.random.Generator, count: int, spread: float) -> Floats:
    """A positive factor with a mean square of 1, so that it leaves a wave's power as it is."""
    depth = np.exp(spread * band_noise(random, count, 0.005, 0.04))
    return depth / np.sqrt(np.mean(depth**2))


def mayer_wave(random: np.random.Generator, count: int, asymmetry: Floats | float = 0.0) -> Floats:
    """The LF rhythm. It has the power of a unit sine, but waxes, wanes and slips in phase, which widens its peak."""
    phase = 2 * np.pi * (_LF_HZ * STEP_S * np.arange(count) + random.random())
    depth, slip = wandering_depth(random, count, 0.25), 1.1 * band_noise(random, count, 0.002, 0.025)
    return depth * skewed_sine(phase + slip, asymmetry)


def skewed_sine(phase: Floats, asymmetry: Floats | float) -> Floats:
    """Has the power of a unit sine. At an asymmetry of 1 it is a sawtooth that climbs slowly and drops at once."""
    wave, power = np.sin(phase), np.ones_like(asymmetry, dtype=float)
    for harmonic in range(2, _HARMONICS + 1):
        height = (-asymmetry) ** (harmonic - 1) / harmonic
        wave, power = wave + height * np.sin(harmonic * phase), power + height**2
    return wave / np.sqrt(power)


def integral(values: Floats, step_s: float = STEP_S) -> Floats:
    """Over time, from the first point of the grid to each. The window loads this package, so it does without SciPy."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * step_s / 2])
