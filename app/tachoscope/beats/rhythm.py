"""Warnings for rhythms in which HRV does not measure the control of the sinus node."""

import numpy as np

from tachoscope.recording import Beats, Label

MIN_BEATS = 30


def rhythm_warnings(beats: Beats) -> list[str]:
    if len(beats) < MIN_BEATS or np.mean(beats.labels == Label.Q) < 0.3:
        return []
    return ["Many beats are paced or unclear. In a paced rhythm, HRV does not measure sinus control."]
