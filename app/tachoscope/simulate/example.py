"""The recording behind "Try an example": five minutes at rest, with a few ectopic beats."""

from dataclasses import replace

import numpy as np

from tachoscope.recording import Floats, Label, Recording
from tachoscope.simulate.assembly import beats_recording, with_leads
from tachoscope.simulate.ecg import synthesise_ecg
from tachoscope.simulate.ipfm import ipfm_beats

_DURATION_S = 300.0
_RATE_HZ = 360.0
_MEAN_RR_S = 0.86
_ECTOPICS = {5: Label.V, 71: Label.S, 133: Label.V, 208: Label.V, 262: Label.S, 310: Label.V}
_BANDS = ((0.015, 0.008, 0.030), (0.10, 0.020, 0.040), (0.25, 0.025, 0.035))  # centre Hz, spread Hz, amplitude
_SINES_A_BAND = 12


def example_recording(seed: int = 3) -> Recording:
    random = np.random.default_rng(seed)
    sines = [
        (random.normal(centre_hz, spread_hz), random.uniform(0, 2 * np.pi), amplitude / np.sqrt(_SINES_A_BAND))
        for centre_hz, spread_hz, amplitude in _BANDS
        for _ in range(_SINES_A_BAND)
    ]

    def modulation(times_s: Floats) -> Floats:
        return np.sum([height * np.sin(2 * np.pi * hz * times_s + phase) for hz, phase, height in sines], axis=0)

    beats = ipfm_beats(modulation, _MEAN_RR_S, _DURATION_S, _ECTOPICS)
    leads = synthesise_ecg(beats, _DURATION_S, _RATE_HZ, noise_mv=0.008, seed=seed)
    return replace(with_leads(beats_recording("example", beats, _DURATION_S), leads), name="Simulated example")
