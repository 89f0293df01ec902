"""Gathers all that is known about each beat before it is labelled, with an ECG or without."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tachoscope.beats.arrays import Features
from tachoscope.beats.locating import Located
from tachoscope.beats.pacing import paced_beats
from tachoscope.beats.reasons import Reason
from tachoscope.beats.rhythm_features import measure_rhythm
from tachoscope.beats.shape_features import measure_shapes
from tachoscope.beats.timing_rule import TimingVerdict, judge_timing
from tachoscope.progress import Progress
from tachoscope.recording import Bools, Floats, Ints, Lead


@dataclass(frozen=True, eq=False)
class Measurements:
    """One entry a beat."""

    features: Features
    ordinary: Bools
    """On time and of the usual shape, at first look."""
    unclear: Ints
    """The `Reason` for which a rule makes the beat Q whatever the network says, or 0."""


def measure_ecg(found: Located, leads: Sequence[Lead], progress: Progress) -> Measurements:
    shapes = measure_shapes(found, progress)
    usual_shape = shapes["qrs_oddness"] <= 0
    verdict = judge_timing(found.times_s, found.broken, usual_shape)
    ordinary = usual_shape & verdict.normal
    rhythm = measure_rhythm(found.times_s, found.broken, ordinary, verdict)
    features = {**shapes, **rhythm, "extra": verdict.extra, "misplaced": verdict.misplaced}
    # An odd shape that recurs between two beats on time is an interpolated ventricular beat.
    extra = verdict.extra & (usual_shape | ~shapes["recurring_shape"])
    return Measurements(features, ordinary, np.select([paced_beats(found, leads), extra], [Reason.PACED, Reason.EXTRA]))


def measure_times(times_s: Floats, broken: Bools, verdict: TimingVerdict) -> Measurements:
    """`broken` marks the intervals across a gap."""
    # The intervals that a fault of the recorder explains must not make the beats next to it look ectopic.
    faulty = verdict.extra | verdict.misplaced
    explained = faulty[:-1] | faulty[1:] | (verdict.after_missed[1:] & verdict.normal[:-1])
    features = measure_rhythm(times_s, broken | explained, verdict.normal, verdict)
    unclear = np.select([verdict.extra, verdict.misplaced], [Reason.EXTRA, Reason.MISPLACED])
    return Measurements(features, verdict.normal, unclear)
