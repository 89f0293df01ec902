"""The automatic step: from leads or beat times to labelled beats and excluded spans."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tachoscope.beats.labelling import label_from_ecg, label_from_timing
from tachoscope.beats.locating import SAME_BEAT_S, Located, at_known_times, locate
from tachoscope.beats.quality import without_overlap
from tachoscope.beats.series import nearest_of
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


def find_beats(leads: Sequence[Lead], progress: Progress = ignore_progress) -> Findings:
    """Detect and label the beats of an ECG. The marks lie on the QRS's main peak in `leads[0]`."""
    found = locate(leads, part_of(progress, 0.0, 0.8))
    if found is None:
        return Findings(NO_BEATS, ())
    beats = _label(found, part_of(progress, 0.8, 0.97))
    progress(1.0)
    return Findings(beats, found.exclusions)


def label_known_beats(leads: Sequence[Lead], times_s: Floats, progress: Progress = ignore_progress) -> Findings:
    """Label beats that came with an ECG, by shape and timing. No time changes.

    Besides unreadable signal, the intervals are excluded in which the ECG shows a beat that `times_s` lacks.
    Timing alone decides for beats beyond the ends of the ECG, and for all if it shows no heartbeat.
    """
    found = locate(leads, part_of(progress, 0.0, 0.8))
    by_timing = label_by_timing(times_s)
    if found is None or min(len(found.times_s), len(times_s)) < 3:
        progress(1.0)
        return by_timing
    covered = (times_s >= 0) & (times_s <= max(lead.duration_s for lead in leads))
    lacking_s = found.times_s[np.abs(times_s[nearest_of(times_s, found.times_s)] - found.times_s) > SAME_BEAT_S]
    incomplete = np.diff(np.searchsorted(lacking_s, times_s)) > 0
    missed = [Exclusion(float(times_s[k]), float(times_s[k + 1]), MISSED_BEAT) for k in np.flatnonzero(incomplete)]
    unseen = [span for span in by_timing.exclusions if not covered[by_timing.beats.inside(span)].all()]
    exclusions = without_overlap([*found.exclusions, *missed, *unseen])
    known = replace(at_known_times(found, times_s[covered]), exclusions=exclusions)
    beats = by_timing.beats[~covered].including(_label(known, part_of(progress, 0.8, 0.97)))
    progress(1.0)
    return Findings(beats, exclusions)


def _label(found: Located, progress: Progress) -> Beats:
    live = np.isfinite(found.detections.noise)
    shapes = measure_shapes(found.traces, found.marks, live, on_time(found.times_s), progress)
    return label_from_ecg(found.times_s, found.broken, shapes)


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
