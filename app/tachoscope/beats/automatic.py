"""The automatic step: from leads or beat times to labelled beats and excluded spans."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tachoscope.beats.alignment import align
from tachoscope.beats.conditioning import condition
from tachoscope.beats.detection import detect
from tachoscope.beats.labelling import label_from_ecg, label_from_timing
from tachoscope.beats.quality import judge, without_overlap
from tachoscope.beats.scales import HUMAN, TimeScales
from tachoscope.beats.shape_features import measure_shapes
from tachoscope.beats.timing_features import on_time
from tachoscope.beats.timing_rule import judge_timing
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import NO_BEATS, Beats, Exclusion, Floats, Lead, Span, overlapping

MISSED_BEAT = "Missed beat or pause"
DROPOUT = "Dropout"
DROPOUT_S = 3.0


@dataclass(frozen=True)
class Findings:
    beats: Beats
    exclusions: tuple[Exclusion, ...]
    """Sorted, and not overlapping."""


def find_beats(leads: Sequence[Lead], progress: Progress = ignore_progress, scales: TimeScales = HUMAN) -> Findings:
    """Detect and label the beats of an ECG. The marks lie on the QRS's main peak in `leads[0]`."""
    traces = condition(leads, scales, part_of(progress, 0.0, 0.3))
    if len(traces) < scales.samples(scales.block_s / 2):
        return Findings(NO_BEATS, ())
    detections = detect(traces, part_of(progress, 0.3, 0.7))
    marks = align(traces, detections, part_of(progress, 0.7, 0.85))
    keep, doubtful = judge(traces, detections, marks)
    exclusions = without_overlap(doubtful)
    keep &= (marks.positions >= 0) & (marks.positions <= len(traces) - 1)
    # Alignment can draw two bursts of one wide complex onto the same peak.
    latest = np.maximum.accumulate(np.concatenate([[-np.inf], np.where(keep, marks.positions, -np.inf)]))[:-1]
    keep &= marks.positions - latest > scales.samples(scales.qrs_s)
    detections, marks = detections[keep], marks[keep]

    times_s = marks.positions / scales.working_rate_hz
    broken = overlapping(times_s[:-1], times_s[1:], exclusions)
    live = np.isfinite(detections.noise)
    shapes = measure_shapes(traces, marks, live, on_time(times_s), part_of(progress, 0.85, 0.97))
    beats = label_from_ecg(times_s, broken, shapes)
    progress(1.0)
    return Findings(beats, exclusions)


def label_by_timing(times_s: Floats, gaps: Sequence[Span] = ()) -> Findings:
    """Label beats of which only the times are known, and exclude intervals that lack a beat. No time changes."""
    broken = overlapping(times_s[:-1], times_s[1:], gaps)
    dropouts = (np.diff(times_s) > DROPOUT_S) & ~broken
    verdict = judge_timing(times_s, broken | dropouts, np.ones(len(times_s), bool))
    exclusions = (
        Exclusion(float(times_s[k]), float(times_s[k + 1]), DROPOUT if dropouts[k] else MISSED_BEAT)
        for k in np.flatnonzero(dropouts | verdict.after_missed[1:])
    )
    return Findings(label_from_timing(times_s, verdict), tuple(exclusions))
