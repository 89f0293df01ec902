"""Joins the steps that find where the beats lie in an ECG, and where it cannot be read. It decides no label."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tachoscope.beats.alignment import Marks, align
from tachoscope.beats.conditioning import Traces, condition
from tachoscope.beats.detection import Detections, detect
from tachoscope.beats.quality import judge, without_overlap
from tachoscope.beats.scales import HUMAN
from tachoscope.beats.series import nearest_of
from tachoscope.progress import Progress, part_of
from tachoscope.recording import Bools, Exclusion, Floats, Lead, overlapping

SAME_BEAT_S = 0.15
"""Another detector may mark any point of the QRS."""


@dataclass(frozen=True, eq=False)
class Located:
    times_s: Floats
    traces: Traces
    detections: Detections
    marks: Marks
    exclusions: tuple[Exclusion, ...]

    @property
    def broken(self) -> Bools:
        """The intervals that reach into an exclusion."""
        return overlapping(self.times_s[:-1], self.times_s[1:], self.exclusions)


def locate(leads: Sequence[Lead], progress: Progress) -> Located | None:
    """None if the signal is too short to judge."""
    traces = condition(leads, HUMAN, part_of(progress, 0.0, 0.35))
    if len(traces) < HUMAN.samples(HUMAN.block_s / 2):
        return None
    detections = detect(traces, part_of(progress, 0.35, 0.8))
    marks = align(traces, detections, part_of(progress, 0.8, 1.0))
    keep, doubtful = judge(traces, detections, marks)
    keep &= (marks.positions >= 0) & (marks.positions <= len(traces) - 1)
    # Alignment can draw two bursts of one wide complex onto the same peak.
    latest = np.maximum.accumulate(np.concatenate([[-np.inf], np.where(keep, marks.positions, -np.inf)]))[:-1]
    keep &= marks.positions - latest > HUMAN.samples(HUMAN.qrs_s)
    times_s = marks.positions[keep] / HUMAN.working_rate_hz
    return Located(times_s, traces, detections[keep], marks[keep], without_overlap(doubtful))


def at_known_times(found: Located, times_s: Floats) -> Located:
    """The same ECG with other beats. Each takes the shape of the found beat that it marks, if there is one."""
    nearest = nearest_of(found.times_s, times_s)
    matched = np.abs(found.times_s[nearest] - times_s) <= SAME_BEAT_S
    marks = found.marks[nearest].with_strays(~matched, times_s * HUMAN.working_rate_hz)
    return replace(found, times_s=times_s, detections=found.detections[nearest], marks=marks)
