"""Autoregressive models as reflection coefficients: Burg's fit, and their power in closed form from the poles.

A reflection coefficient here is a partial correlation, so the first equals r₁ / r₀. Every array has one model a row.
SciPy has no Burg's method, and its filter design takes one model at a time where a day has one for every beat.
"""

import numpy as np
from numpy.typing import NDArray

from tachoscope.hrv.periodogram import window_batches
from tachoscope.hrv.resampling import EvenStretch
from tachoscope.progress import Progress
from tachoscope.recording import Floats

Complexes = NDArray[np.complex128]

_NOISE_SHARE = 1e-14  # of the variance; fitting below it, pure sines would pile poles up on the unit circle
_LEAST_REFLECTION = 1e-7
_LARGEST_RADIUS = 1 - 1e-10
_POLES_AT_ONCE = 256


def burg_reflections(windows: Floats, order: int) -> Floats:
    """Burg's method on each row, whose mean must have been removed."""
    reflections = np.zeros((len(windows), order))
    floor = 2 * _NOISE_SHARE * np.vecdot(windows, windows) + np.finfo(float).tiny
    forward = backward = windows
    for stage in range(min(order, windows.shape[1] // 2)):
        forward, backward = forward[:, 1:], backward[:, :-1]
        energy = np.vecdot(forward, forward) + np.vecdot(backward, backward) + floor
        reflections[:, stage] = 2 * np.vecdot(forward, backward) / energy
        reflection = reflections[:, stage, None]
        forward, backward = forward - reflection * backward, backward - reflection * forward
    return reflections


def predictors(reflections: Floats) -> Floats:
    """Levinson's step-up: the weights a of x(n) ≈ a₁ x(n − 1) + a₂ x(n − 2) + …"""
    weights = reflections.copy()
    for stage in range(1, reflections.shape[1]):
        weights[:, :stage] -= reflections[:, stage, None] * weights[:, stage - 1 :: -1]
    return weights


def share_below(reflections: Floats, cycles_per_sample: Floats) -> Floats:
    """The share of each model's variance below each frequency. The frequencies are one row, or a row for each model.

    With the autocorrelation Σ c pᵏ over the poles p, the spectrum integrates to (ω − 2 Im Σ c log(1 − p e^iω)) / π.
    """
    poles, residues = _poles_and_residues(reflections)
    angles = 2 * np.pi * np.clip(cycles_per_sample, 0, 0.5)
    cosines, sines = np.cos(angles), np.sin(angles)
    total = np.zeros((len(poles), angles.shape[-1]))
    # In real arithmetic, which is several times faster than NumPy's complex logarithm.
    for pole, residue in zip(poles.T[:, :, None], residues.T[:, :, None], strict=True):
        real = 1 - pole.real * cosines + pole.imag * sines
        imaginary = -pole.real * sines - pole.imag * cosines
        total += 2 * residue.real * np.arctan2(imaginary, real) + residue.imag * np.log(real**2 + imaginary**2)
    return np.clip((angles - total) / np.pi, 0, 1)


def _poles_and_residues(reflections: Floats) -> tuple[Complexes, Complexes]:
    count, order = reflections.shape
    # Trailing zeros would put several poles at the origin, and residues need distinct poles.
    reflections = reflections.copy()
    reflections[np.abs(reflections[:, -1]) < _LEAST_REFLECTION, -1] = _LEAST_REFLECTION
    companions = np.zeros((count, order, order))
    companions[:, 0] = predictors(reflections)
    companions[:, np.arange(1, order), np.arange(order - 1)] = 1
    poles = np.linalg.eigvals(companions).astype(np.complex128)
    poles *= _LARGEST_RADIUS / np.maximum(np.abs(poles), _LARGEST_RADIUS)

    denominators = np.ones_like(poles)
    for index, other in enumerate(poles.T[:, :, None]):
        distances = poles - other
        distances[:, index] = 1
        denominators *= distances * (1 - poles * other.conj())
    residues = poles ** (order - 1) / denominators
    return poles, residues / residues.real.sum(axis=1, keepdims=True)


def burg_power_below(
    stretch: EvenStretch, window_s: float, overlap_pct: float, order: int, frequencies_hz: Floats, progress: Progress
) -> Floats:
    """The power below each frequency, averaged over one model for each window of a stretch."""
    total, count = np.zeros(len(frequencies_hz)), 0
    for windows in window_batches(stretch, window_s, overlap_pct, max(_POLES_AT_ONCE // order, 1), progress):
        centred = windows - windows.mean(axis=1, keepdims=True)
        shares = share_below(burg_reflections(centred, order), frequencies_hz / stretch.rate_hz)
        total += (centred.var(axis=1, keepdims=True) * shares).sum(axis=0)
        count += len(windows)
    return total / count
