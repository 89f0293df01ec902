"""Beats from the integral pulse frequency modulation model of the sinus node."""

from collections.abc import Callable, Mapping

import numpy as np

from tachoscope.recording import Beats, Floats, Label
from tachoscope.simulate.waves import integral

_STEP_S = 0.005


def ipfm_beats(
    modulation: Callable[[Floats], Floats],
    mean_rr_s: float,
    duration_s: float,
    ectopics: Mapping[int, Label] | None = None,
    coupling: float = 0.65,
) -> Beats:
    """A beat falls each time the integral of (1 + m(t)) / T gains 1.

    `ectopics` gives the numbers of the beats that come early, after `coupling` of a cycle. A supraventricular
    one resets the sinus node; a ventricular one does not, so a full compensatory pause follows it.
    """
    grid_s = np.arange(0, duration_s, _STEP_S)
    rate_hz = (1 + modulation(grid_s)) / mean_rr_s
    cycles = integral(rate_hz, _STEP_S)

    labels = np.full(int(cycles[-1] / coupling) + 1, Label.N, dtype=np.uint8)
    for number, label in (ectopics or {}).items():
        if number < len(labels):
            labels[number] = label
    sinus_cycles = np.cumsum(np.where(labels == Label.S, coupling, 1.0)) - 0.5
    beat_cycles = sinus_cycles - np.where(labels == Label.V, 1 - coupling, 0.0)
    inside = beat_cycles < cycles[-1] - 0.5
    return Beats.create(np.interp(beat_cycles[inside], cycles, grid_s), labels[inside])
