"""The automatic step: from leads or beat times to labelled beats and excluded spans."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tachoscope.beats.exclusions import DROPOUT, MISSED_BEAT, excluded_intervals, without_overlap
from tachoscope.beats.labelling import label_beats
from tachoscope.beats.locating import SAME_BEAT_S, Located, at_known_times, locate
from tachoscope.beats.measuring import measure_ecg, measure_times
from tachoscope.beats.neighbours import nearest_of, running_quantile
from tachoscope.beats.network import Network, shipped_network
from tachoscope.beats.pauses import unconfirmed_pauses
from tachoscope.beats.reasons import Reason
from tachoscope.beats.timing_rule import FEWEST_BEATS, judge_timing
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import NO_BEATS, Beats, Bools, Exclusion, Floats, Label, Lead, Origin, Span, overlapping

DROPOUT_S = 3.0
OFF_PEAK_S = 0.04
"""How far a file's mark may lie from the point of the QRS that it marks in the beats around."""
OFF_PEAK_NEIGHBOURS = 15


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
        beats = label_beats(found.times_s, measured, shipped_network("ecg"))
        findings = Findings(beats, _all_exclusions(found, beats))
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
    incomplete = excluded_intervals(times_s, _lacking_a_beat(times_s, found.times_s), MISSED_BEAT)
    known = at_known_times(found, times_s[covered], without_overlap([*found.exclusions, *incomplete, *unseen]))
    measured = measure_ecg(known, leads, part_of(progress, 0.7, 0.9))
    delays_s = times_s[covered] - known.times_s
    off_peak = (np.abs(delays_s - running_quantile(delays_s, OFF_PEAK_NEIGHBOURS)) > OFF_PEAK_S) & measured.ordinary
    measured = replace(measured, unclear=np.where(off_peak, Reason.OFF_PEAK, measured.unclear))
    by_shape = label_beats(times_s[covered], measured, shipped_network("ecg"))
    progress(1.0)
    return Findings(by_timing.beats[~covered].including(by_shape), _all_exclusions(known, by_shape))


def label_by_timing(times_s: Floats, gaps: Sequence[Span] = (), network: Network | None = None) -> Findings:
    """Label beats of which only the times are known, and exclude intervals that lack a beat. No time changes.

    Cross-validation passes a `network` in place of the shipped one.
    """
    broken = overlapping(times_s[:-1], times_s[1:], gaps)
    dropouts = (np.diff(times_s) > DROPOUT_S) & ~broken
    verdict = judge_timing(times_s, broken | dropouts, np.ones(len(times_s), bool))
    missed = excluded_intervals(times_s, verdict.after_missed[1:] & ~dropouts, MISSED_BEAT)
    exclusions = tuple(sorted(missed + excluded_intervals(times_s, dropouts, DROPOUT)))
    if len(times_s) < FEWEST_BEATS:
        return Findings(Beats.create(times_s, origins=Origin.AUTOMATIC), exclusions)
    measured = measure_times(times_s, broken | dropouts, verdict)
    return Findings(label_beats(times_s, measured, network or shipped_network("timing")), exclusions)


def _all_exclusions(found: Located, beats: Beats) -> tuple[Exclusion, ...]:
    """Those for the signal, and the long intervals that would count as normal though they may hide a beat."""
    normal = beats.labels == Label.N
    doubtful = unconfirmed_pauses(found) & normal[:-1] & normal[1:]
    return without_overlap([*found.exclusions, *excluded_intervals(beats.times_s, doubtful, MISSED_BEAT)])


def _lacking_a_beat(times_s: Floats, found_s: Floats) -> Bools:
    """The intervals of `times_s` that hold one of the found beats."""
    lacking_s = found_s[np.abs(times_s[nearest_of(times_s, found_s)] - found_s) > SAME_BEAT_S]
    return np.diff(np.searchsorted(lacking_s, times_s)) > 0
