"""A simulated person at rest, and the modulation of their sinus node as a course of events changes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tachoscope.recording import Floats
from tachoscope.simulate.waves import STEP_S, band_noise, integral, mayer_wave, skewed_sine, wandering_depth

Course = Mapping[str, Sequence[Sequence[float]]]
"""For each quantity that changes, pairs of seconds from the onset and its value; see resources/scenarios.toml."""

_FACTORS = ("rate", "drift", "lf", "hf", "jitter")
_ROUNDING_S = 2.0
_METRONOME_HZ = 0.1
_HF_SKEW_AT_REST = 0.25  # most healthy hearts are a little asymmetric (Karmakar)


@dataclass(frozen=True)
class Subject:
    mean_rr_s: float
    drift: float
    lf: float
    hf: float
    jitter: float
    """Like the three before it, an amplitude of m(t)."""
    breaths_per_min: float
    reactivity: float
    """The power to which each factor of a course is raised: 1 for the average person."""

    @classmethod
    def of(cls, seed: int) -> "Subject":
        rate, vagal, lf, breathing, reactivity = np.random.default_rng([seed, 2]).uniform(-1, 1, 5).tolist()
        return cls(
            mean_rr_s=60 / (65 + 5 * rate - 2 * vagal),
            drift=0.022 * 1.15**lf,
            lf=0.037 * 1.2**lf,
            hf=0.040 * 1.2**vagal,
            jitter=0.008 * 1.2**vagal,
            breaths_per_min=14.5 + 1.5 * breathing,
            reactivity=1 + 0.12 * reactivity,
        )

    def modulation_and_breath(
        self, course: Course, since_onset_s: Floats, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """m(t) about the resting rate, and the chest's movement."""
        count = len(since_onset_s)

        def followed(name: str, at_rest: float) -> Floats:
            if name not in course:
                return np.full(count, at_rest)
            return _rounded(np.interp(since_onset_s, *np.transpose(course[name])))

        rate, drift, lf, hf, jitter = (followed(name, 1.0) ** self.reactivity for name in _FACTORS)
        paced = followed("paced", 0.0)
        free_hz = self.breaths_per_min / 60 * followed("breathing", 1.0) * wandering_depth(random, count, 0.07)
        phase = 2 * np.pi * integral(free_hz + paced * (_METRONOME_HZ - free_hz))
        phase -= np.interp(0, since_onset_s, phase) + np.pi / 2  # a breath in starts at the onset
        depth = wandering_depth(random, count, 0.2) ** (1 - paced)
        breath = depth * skewed_sine(phase, followed("hf_skew", _HF_SKEW_AT_REST))
        waves = (
            self.drift * drift * band_noise(random, count, 0.002, 0.035)
            + self.lf * lf * mayer_wave(random, count, followed("lf_skew", 0.0))
            + self.hf * hf * breath
            + self.jitter * jitter * band_noise(random, count, 0.0, 0.55)
        )
        return rate * np.exp(waves) - 1, breath


def _rounded(values: Floats) -> Floats:
    """Without the corners of straight lines, which no reflex has."""
    half = round(_ROUNDING_S / STEP_S / 2)
    kernel = np.hanning(2 * half + 1)
    return np.convolve(np.pad(values, half, "edge"), kernel / kernel.sum(), "valid")
