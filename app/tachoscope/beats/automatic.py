"""The automatic step: from leads or beat times to labelled beats and excluded spans."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tachoscope.beats.labelling import label_beats
from tachoscope.beats.locating import SAME_BEAT_S, at_known_times, locate
from tachoscope.beats.measuring import FEWEST_BEATS, measure_ecg, measure_times
from tachoscope.beats.network import Network, shipped_network
from tachoscope.beats.quality import without_overlap
from tachoscope.beats.reasons import Reason
from tachoscope.beats.series import nearest_of, running_quantile
from tachoscope.beats.timing_rule import judge_timing
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import NO_BEATS, Beats, Exclusion, Floats, Lead, Origin, Span, overlapping

MISSED_BEAT = "Missed beat or pause"
DROPOUT = "Dropout"
DROPOUT_S = 3.0
OFF_PEAK_S = 0.04
"""How far a file's mark may lie from the point of the QRS that it marks in the beats around."""


@dataclass(frozen=True)
class Findings:
    beats: Beats
    exclusions: tuple[Exclusion, ...]
    """Sorted, and not overlapping."""


def detect_times_s(leads: Sequence[Lead], progress: Progress = ignore_progress) -> Floats:
    """The times that `find_beats` gives, without the work of labelling them."""
    found = locate(leads, progress)
    progress(1.0)
    return NO_BEATS.times_s if found is None else found.times_s


def find_beats(leads: Sequence[Lead], progress: Progress = ignore_progress) -> Findings:
    """Detect and label the beats of an ECG. The marks lie on the QRS's main peak in `leads[0]`."""
    found = locate(leads, part_of(progress, 0.0, 0.7))
    if found is None:
        findings = Findings(NO_BEATS, ())
    elif len(found.times_s) < FEWEST_BEATS:
        findings = Findings(Beats.create(found.times_s, origins=Origin.AUTOMATIC), found.exclusions)
    else:
        measured = measure_ecg(found, leads, part_of(progress, 0.7, 0.9))
        findings = Findings(label_beats(found.times_s, measured, shipped_network("ecg")), found.exclusions)
    progress(1.0)
    return findings


def label_known_beats(leads: Sequence[Lead], times_s: Floats, progress: Progress = ignore_progress) -> Findings:
    """Label beats that came with an ECG, by shape and timing. No time changes.

    Besides unreadable signal, the intervals are excluded in which the ECG shows a beat that `times_s` lacks.
    Timing alone decides for beats beyond the ends of the ECG, and for all if it shows no heartbeat.
    """
    found = locate(leads, part_of(progress, 0.0, 0.7))
    by_timing = label_by_timing(times_s)
    covered = (times_s >= 0) & (times_s <= max((lead.duration_s for lead in leads), default=0.0))
    if found is None or min(len(found.times_s), covered.sum()) < FEWEST_BEATS:
        progress(1.0)
        return by_timing
    unseen = [span for span in by_timing.exclusions if not covered[by_timing.beats.inside(span)].all()]
    exclusions = without_overlap([*found.exclusions, *_lacking_a_beat(times_s, found.times_s), *unseen])
    known = at_known_times(found, times_s[covered], exclusions)
    measured = measure_ecg(known, leads, part_of(progress, 0.7, 0.9))
    delays_s = times_s[covered] - known.times_s
    off_peak = (np.abs(delays_s - running_quantile(delays_s, 15)) > OFF_PEAK_S) & measured.ordinary
    measured = replace(measured, unclear=np.where(off_peak, Reason.OFF_PEAK, measured.unclear))
    beats = by_timing.beats[~covered].including(label_beats(times_s[covered], measured, shipped_network("ecg")))
    progress(1.0)
    return Findings(beats, exclusions)


def label_by_timing(times_s: Floats, gaps: Sequence[Span] = (), network: Network | None = None) -> Findings:
    """Label beats of which only the times are known, and exclude intervals that lack a beat. No time changes.

    Cross-validation passes a `network` in place of the shipped one.
    """
    broken = overlapping(times_s[:-1], times_s[1:], gaps)
    dropouts = (np.diff(times_s) > DROPOUT_S) & ~broken
    verdict = judge_timing(times_s, broken | dropouts, np.ones(len(times_s), bool))
    exclusions = tuple(
        Exclusion(float(times_s[k]), float(times_s[k + 1]), DROPOUT if dropouts[k] else MISSED_BEAT)
        for k in np.flatnonzero(dropouts | verdict.after_missed[1:])
    )
    if len(times_s) < FEWEST_BEATS:
        return Findings(Beats.create(times_s, origins=Origin.AUTOMATIC), exclusions)
    measured = measure_times(times_s, broken | dropouts, verdict)
    return Findings(label_beats(times_s, measured, network or shipped_network("timing")), exclusions)


def _lacking_a_beat(times_s: Floats, found_s: Floats) -> list[Exclusion]:
    lacking_s = found_s[np.abs(times_s[nearest_of(times_s, found_s)] - found_s) > SAME_BEAT_S]
    incomplete = np.flatnonzero(np.diff(np.searchsorted(lacking_s, times_s)))
    return [Exclusion(float(times_s[k]), float(times_s[k + 1]), MISSED_BEAT) for k in incomplete]
