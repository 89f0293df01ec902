"""Joins the steps that find where the beats lie in an ECG, and where it cannot be read. It decides no label."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tachoscope.beats.alignment import Marks, align
from tachoscope.beats.conditioning import Traces, condition
from tachoscope.beats.detection import detect
from tachoscope.beats.exclusions import without_overlap
from tachoscope.beats.neighbours import nearest_of
from tachoscope.beats.quality import judge
from tachoscope.beats.scales import BLOCK_S, QRS_S, WORKING_RATE_HZ, samples_of
from tachoscope.progress import Progress, part_of
from tachoscope.recording import Bools, Exclusion, Floats, Lead, overlapping

SAME_BEAT_S = 0.15
"""Another detector may mark any point of the QRS."""


@dataclass(frozen=True, eq=False)
class Located:
    times_s: Floats
    broken: Bools
    """The intervals that reach into an exclusion."""
    traces: Traces
    live: Bools
    """Whether there is a signal, as (beat, lead)."""
    marks: Marks
    exclusions: tuple[Exclusion, ...]


def locate(leads: Sequence[Lead], progress: Progress) -> Located | None:
    """None if the signal is too short to judge."""
    traces = condition(leads, part_of(progress, 0.0, 0.35))
    if len(traces) < samples_of(BLOCK_S / 2):
        return None
    detections = detect(traces, part_of(progress, 0.35, 0.8))
    marks = align(traces, detections, part_of(progress, 0.8, 1.0))
    keep, doubtful = judge(traces, detections, marks)
    keep &= (marks.positions >= 0) & (marks.positions <= len(traces) - 1)
    # Alignment can draw two bursts of one wide complex onto the same peak.
    latest = np.maximum.accumulate(np.concatenate([[-np.inf], np.where(keep, marks.positions, -np.inf)]))[:-1]
    keep &= marks.positions - latest > samples_of(QRS_S)
    times_s = marks.positions[keep] / WORKING_RATE_HZ
    exclusions = without_overlap(doubtful)
    broken = overlapping(times_s[:-1], times_s[1:], exclusions)
    return Located(times_s, broken, traces, np.isfinite(detections.noise[keep]), marks[keep], exclusions)


def at_known_times(found: Located, times_s: Floats, exclusions: tuple[Exclusion, ...]) -> Located:
    """The same ECG with other beats. One that marks a found beat takes its place and shape; the others are strays."""
    nearest = nearest_of(found.times_s, times_s)
    mutual = nearest_of(times_s, found.times_s)[nearest] == np.arange(len(times_s))
    matched = mutual & (np.abs(found.times_s[nearest] - times_s) <= SAME_BEAT_S)
    return Located(
        times_s=np.where(matched, found.times_s[nearest], times_s),
        broken=overlapping(times_s[:-1], times_s[1:], exclusions),
        traces=found.traces,
        live=found.live[nearest],
        marks=found.marks[nearest].with_strays(~matched, times_s * WORKING_RATE_HZ),
        exclusions=exclusions,
    )
