"""Chooses the ECG strips of a report: typical beats of each kind that is not normal."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_dilation

from tachoscope.model.snapshot import Snapshot
from tachoscope.model.trace import Trace
from tachoscope.recording import Beats, Floats, Ints, Label, Span

STRIP_S = 7.0
_STRIPS_PER_LABEL = 2
_MOST_COMPARED = 400
_CALM_NEIGHBOURS = 4  # normal beats on each side of the normal beat that is shown
_SHAPE_S = np.linspace(-0.1, 0.15, 50)


@dataclass(frozen=True, eq=False)
class Strip:
    label: Label
    centre_s: float
    window: Span
    lead_name: str
    unit: str
    times_s: Floats
    values: Floats
    beats: Beats


def typical_strips(state: Snapshot) -> list[Strip]:
    """From the analysis span, starting with a normal beat to compare with. None without an ECG."""
    if not state.recording.leads:
        return []
    trace, inside = Trace(state.recording.lead()), state.beats.inside(state.analysed_span)
    beats = state.beats[inside][state.usable()[inside]]
    is_calm = ~binary_dilation(beats.labels != Label.N, iterations=_CALM_NEIGHBOURS)
    strips = []
    for label in Label:
        is_wanted = is_calm if label == Label.N and is_calm.any() else beats.labels == label
        times_s = beats.times_s[is_wanted]
        times_s = times_s[:: 1 + len(times_s) // _MOST_COMPARED]
        chosen_s: list[float] = []
        for time_s in times_s[_most_typical_first(trace, times_s, state.settings.heart_speed)]:
            if all(abs(time_s - other_s) > STRIP_S for other_s in chosen_s):
                chosen_s.append(float(time_s))
            if len(chosen_s) == (1 if label == Label.N else _STRIPS_PER_LABEL):
                break
        strips += [_strip(state, trace, label, time_s) for time_s in sorted(chosen_s)]
    return strips


def _most_typical_first(trace: Trace, times_s: Floats, heart_speed: float) -> Ints:
    """By distance from the median shape, without beats whose signal is missing."""
    shapes = trace.values_at(times_s[:, None] + _SHAPE_S / heart_speed)
    whole = np.flatnonzero(np.isfinite(shapes).all(axis=1))
    if not len(whole):
        return whole
    shapes = shapes[whole] - np.median(shapes[whole], axis=1, keepdims=True)
    return whole[np.argsort(np.abs(shapes - np.median(shapes, axis=0)).sum(axis=1))]


def _strip(state: Snapshot, trace: Trace, label: Label, centre_s: float) -> Strip:
    start_s = max(min(centre_s - STRIP_S / 2, state.recording.duration_s - STRIP_S), 0)
    window = Span(start_s, start_s + STRIP_S)
    times_s, values = trace.outline(window, pixels=1000)
    beats = state.beats[state.beats.inside(window)]
    return Strip(label, centre_s, window, trace.lead.name, trace.lead.unit, times_s, values.astype(np.float64), beats)
