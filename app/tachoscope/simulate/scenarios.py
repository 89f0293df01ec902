"""Autonomic tests and drugs in simulated subjects, from resources/scenarios.toml."""

import tomllib
import zlib
from dataclasses import dataclass, field, replace

import numpy as np

from tachoscope.recording import Event, Recording
from tachoscope.resource_files import resource_path
from tachoscope.simulate.assembly import ECG_RATE_HZ, beats_recording, ecg_recording, modulated_beats
from tachoscope.simulate.subject import Course, Subject
from tachoscope.simulate.waves import time_grid_s

_NOISE_MV = 0.01


@dataclass(frozen=True)
class Scenario:
    name: str
    meaning: str
    duration_s: float
    protocol: str | None = None
    onset_s: float | None = None
    markers: dict[str, float] = field(default_factory=dict)
    """Each marker's text, and its seconds from the onset."""
    ectopic_pct: float = 0.0
    course: Course = field(default_factory=dict)


SCENARIOS = {
    key: Scenario(**entry) for key, entry in tomllib.loads(resource_path("scenarios.toml").read_text("utf-8")).items()
}


def scenario_recording(
    key: str, seed: int = 0, with_ecg: bool = True, visit: int = 0, rate_hz: float = ECG_RATE_HZ
) -> Recording:
    """A seed is a subject, with the same resting state in every scenario. Another `visit` gives other beats."""
    scenario, subject = SCENARIOS[key], Subject.of(seed)
    duration_s, onset_s = float(scenario.duration_s), float(scenario.onset_s or 0)
    random = np.random.default_rng([seed, visit, zlib.crc32(key.encode())])
    modulation, breath = subject.modulation_and_breath(scenario.course, time_grid_s(duration_s) - onset_s, random)
    beats = modulated_beats(modulation, subject.mean_rr_s, duration_s, scenario.ectopic_pct, seed)
    if with_ecg:
        recording = ecg_recording(scenario.name, beats, duration_s, breath, _NOISE_MV, seed, rate_hz=rate_hz)
    else:
        recording = beats_recording(scenario.name, beats, duration_s)
    markers = sorted(Event(onset_s + after_s, text) for text, after_s in scenario.markers.items())
    return replace(recording, markers=tuple(markers))
