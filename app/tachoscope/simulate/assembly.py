"""From a modulation to a recording: the beats, the ectopic ones among them, and their ECG."""

from dataclasses import replace

import numpy as np

from tachoscope.recording import Beats, Floats, Label, Lead, Recording
from tachoscope.simulate.ecg import synthesise_ecg
from tachoscope.simulate.ipfm import ipfm_beats
from tachoscope.simulate.waves import between_points

ECG_RATE_HZ = 500.0
_VENTRICULAR_SHARE = 0.6
_SLOT_BEATS = 3
_MOST_BEATS_A_SECOND = 5


def modulated_beats(modulation: Floats, mean_rr_s: float, duration_s: float, ectopic_pct: float, seed: int) -> Beats:
    """For m(t) on the grid of `waves`."""
    ectopics = _ectopics(round(duration_s * _MOST_BEATS_A_SECOND), ectopic_pct, seed)
    return ipfm_beats(between_points(modulation), mean_rr_s, duration_s, ectopics)


def _ectopics(beat_count: int, ectopic_pct: float, seed: int) -> dict[int, Label]:
    """Each slot of three beats may hold one, never next to another. A higher rate keeps those of a lower one."""
    chance, place, kind = np.random.default_rng([seed, 1]).random((beat_count // _SLOT_BEATS, 3)).T
    return {
        int(_SLOT_BEATS * (slot + 1) + (place[slot] < 0.5)): Label.V if kind[slot] < _VENTRICULAR_SHARE else Label.S
        for slot in np.flatnonzero(chance < _SLOT_BEATS * ectopic_pct / 100)
    }


def beats_recording(name: str, beats: Beats, duration_s: float) -> Recording:
    return Recording(f"Simulated: {name}", "beats", duration_s, beats=beats, beats_are_labelled=True, simulated=True)


def with_leads(recording: Recording, leads: tuple[Lead, ...]) -> Recording:
    return replace(recording, kind="ecg", leads=leads, channel=leads[0].name, rate_hz=leads[0].rate_hz)


def ecg_recording(
    name: str,
    beats: Beats,
    duration_s: float,
    breath: Floats,
    noise_mv: float,
    seed: int,
    ecg_s: float | None = None,
    rate_hz: float = ECG_RATE_HZ,
) -> Recording:
    """`breath` is the chest's movement on the grid of `waves`. With `ecg_s`, the leads stop there."""
    drawn_s = duration_s if ecg_s is None else min(ecg_s, duration_s)
    # Two beats more: one may reach back into the trace, and its shape depends on the next.
    drawn = beats[: int(np.searchsorted(beats.times_s, drawn_s)) + 2]
    leads = synthesise_ecg(drawn, drawn_s, rate_hz, noise_mv, seed, between_points(breath))
    return with_leads(beats_recording(name, beats, duration_s), leads)
