"""An ECG drawn as a sum of Gaussian waves around given beats."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tachoscope.recording import Beats, Floats, Label, Lead


class _Wave(NamedTuple):
    offset_s: float
    width_s: float
    heights_mv: tuple[float, float]
    """In leads II and V1."""
    follows_rate: bool = False


_NARROW_QRS_AND_T = (
    _Wave(-0.026, 0.008, (-0.10, 0.16)),
    _Wave(0.0, 0.010, (1.25, -0.75)),
    _Wave(0.026, 0.009, (-0.22, -0.20)),
    _Wave(0.225, 0.055, (0.16, 0.05), follows_rate=True),
    _Wave(0.275, 0.035, (0.22, 0.08), follows_rate=True),
)
_WIDE_QRS_AND_T = (
    _Wave(0.0, 0.026, (1.55, 0.95)),
    _Wave(0.065, 0.026, (-0.45, 0.25)),
    _Wave(0.260, 0.060, (-0.55, -0.35), follows_rate=True),
)
_WAVES = {
    Label.N: (_Wave(-0.160, 0.024, (0.14, 0.06)), *_NARROW_QRS_AND_T),
    Label.S: (_Wave(-0.125, 0.018, (-0.10, 0.08)), *_NARROW_QRS_AND_T),
    Label.V: _WIDE_QRS_AND_T,
    Label.Q: _WIDE_QRS_AND_T,
}
_LEAD_NAMES = ("II", "V1")
_BREATHING_HZ = 0.25


def synthesise_ecg(
    beats: Beats,
    duration_s: float,
    rate_hz: float,
    noise_mv: float,
    seed: int,
    breathing: Callable[[Floats], Floats] | None = None,
) -> tuple[Lead, ...]:
    """`breathing` gives the chest's movement, about ±1, which sways the baseline and the height of the waves."""
    times_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    signal_mv = np.zeros((len(_LEAD_NAMES), len(times_s)))
    # The QT interval grows with the square root of the cycle around the beat (Bazett).
    cycles_s = np.gradient(beats.times_s) if len(beats) > 1 else np.ones(len(beats))
    for beat_s, label, cycle_s in zip(beats.times_s, beats.labels, cycles_s, strict=True):
        near = slice(max(int((beat_s - 0.3) * rate_hz), 0), int((beat_s + 0.7) * rate_hz))
        for wave in _WAVES[Label(label)]:
            centre_s = beat_s + wave.offset_s * (np.sqrt(min(cycle_s, 1.5)) if wave.follows_rate else 1)
            shape = np.exp(-0.5 * ((times_s[near] - centre_s) / wave.width_s) ** 2)
            signal_mv[:, near] += np.outer(wave.heights_mv, shape)
    breath = breathing(times_s) if breathing else np.sin(2 * np.pi * _BREATHING_HZ * times_s)
    noise = np.random.default_rng(seed).normal(0, noise_mv, signal_mv.shape)
    signal_mv = signal_mv * (1 + 0.05 * breath) + 0.04 * breath + noise
    return tuple(Lead(name, rate_hz, row.astype(np.float32)) for name, row in zip(_LEAD_NAMES, signal_mv, strict=True))
