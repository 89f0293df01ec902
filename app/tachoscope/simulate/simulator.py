"""A steady heart that is set by dials, with the true values of its indices."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tachoscope.recording import Floats, Recording
from tachoscope.simulate.assembly import ecg_recording, modulated_beats
from tachoscope.simulate.truth import HF_HZ, true_indices
from tachoscope.simulate.waves import band_noise, mayer_wave, skewed_sine, time_grid_s, wandering_depth

_LONG_RUN_S = 1605.0  # leaves 8,000 points after settling, a quick length for the Fourier transform
_DRIFT_OF_LF = 0.45
_TRUTH_ORDER = (
    "mean_hr_bpm",
    "rmssd_ms",
    "lf_ms2",
    "hf_ms2",
    "lf_hf",
    "hf_peak_hz",
    "ipfm_plf",
    "ipfm_phf",
    "porta_pct",
    "guzik_pct",
)


@dataclass(frozen=True)
class Dials:
    heart_rate_bpm: float = 70.0
    lf_pct: float = 3.0
    hf_pct: float = 3.0
    breaths_per_min: float = 15.0
    asymmetry: float = 0.0
    ectopic_pct: float = 0.0
    noise_mv: float = 0.01


@dataclass(frozen=True)
class Dial:
    label: str
    unit: str
    low: float
    high: float
    step: float
    meaning: str


# fmt: off
DIALS = {
    "heart_rate_bpm": Dial("Mean heart rate", "bpm", 40, 150, 1,
                           "A faster heart has less variability in milliseconds, though its modulation is the same."),
    "lf_pct": Dial("LF modulation", "%", 0, 10, 0.1,
                   "How far the rate swings with the blood pressure's rhythm of about ten seconds."),
    "hf_pct": Dial("HF modulation", "%", 0, 10, 0.1,
                   "How far the rate swings with each breath."),
    "breaths_per_min": Dial("Breathing rate", "/min", 5, 30, 0.5,
                            "Below 9 a minute breathing counts as LF, and above 24 it leaves the HF band."),
    "asymmetry": Dial("Asymmetry", "", -1, 1, 0.05,
                      "Above 0 the heart speeds up gradually and slows abruptly in each breath; below 0, the reverse."),
    "ectopic_pct": Dial("Ectopic beats", "%", 0, 20, 0.5,
                        "The share of beats that come early. The true values are those of the sinus node alone."),
    "noise_mv": Dial("Noise", "mV", 0, 0.3, 0.005,
                     "The standard deviation of the white noise in the ECG."),
}
# fmt: on


@dataclass(frozen=True)
class Simulation:
    recording: Recording
    truth: dict[str, float]
    """By the catalogue's keys, for the standard bands. An index that the model does not have is absent."""


class _Chance(NamedTuple):
    """All that the seed decides. No dial changes it, so the beats follow a slider smoothly."""

    times_s: Floats
    slow_waves: Floats
    breath_depth: Floats
    breath_slip: Floats


def simulate(dials: Dials, seed: int = 0, duration_s: float = 300.0, ecg_s: float | None = None) -> Simulation:
    """With `ecg_s`, only that many seconds of ECG are drawn. Raises `ValueError` for a dial beyond its range."""
    for key, dial in DIALS.items():
        if not dial.low - 1e-9 <= getattr(dials, key) <= dial.high + 1e-9:
            raise ValueError(f"{key} must lie between {dial.low} and {dial.high}")
    chance = _chance(seed, max(duration_s, _LONG_RUN_S))
    phase = 2 * np.pi * dials.breaths_per_min / 60 * chance.times_s + chance.breath_slip
    breath = chance.breath_depth * skewed_sine(phase, dials.asymmetry)
    modulation = (dials.lf_pct * chance.slow_waves + dials.hf_pct * breath) / 100
    mean_rr_s = 60 / dials.heart_rate_bpm

    beats = modulated_beats(modulation, mean_rr_s, duration_s, dials.ectopic_pct, seed)
    recording = ecg_recording("custom settings", beats, duration_s, breath, dials.noise_mv, seed, ecg_s)
    truth = true_indices(modulation, mean_rr_s) | _breathing_peak(dials)
    return Simulation(recording, {key: truth[key] for key in _TRUTH_ORDER if key in truth})


@lru_cache(maxsize=2)
def _chance(seed: int, duration_s: float) -> _Chance:
    random, times_s = np.random.default_rng(seed), time_grid_s(duration_s)
    count = len(times_s)
    slow_waves = mayer_wave(random, count) + _DRIFT_OF_LF * band_noise(random, count, 0.002, 0.025)
    return _Chance(times_s, slow_waves, wandering_depth(random, count, 0.15), 0.5 * band_noise(random, count, 0, 0.02))


def _breathing_peak(dials: Dials) -> dict[str, float]:
    """The lowest harmonic of the breathing wave in the HF band is the strongest there."""
    harmonics = (1, 2, 3) if dials.asymmetry else (1,)
    in_band = [hz for k in harmonics if HF_HZ[0] <= (hz := k * dials.breaths_per_min / 60) <= HF_HZ[1]]
    return {"hf_peak_hz": in_band[0]} if in_band and dials.hf_pct else {}
