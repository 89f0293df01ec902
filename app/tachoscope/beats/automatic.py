"""The automatic step: from leads or beat times to labelled beats and excluded spans."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from tachoscope.beats.reasons import Reason
from tachoscope.beats.snapping import snap_to_peak
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import NO_BEATS, Beats, Exclusion, Floats, Label, Lead, Origin, Span


@dataclass(frozen=True)
class Findings:
    beats: Beats
    exclusions: tuple[Exclusion, ...]


def find_beats(leads: Sequence[Lead], progress: Progress = ignore_progress) -> Findings:
    """Detect and label the beats of an ECG. `leads[0]` is the lead on show."""
    progress(0.0)
    lead = leads[0]
    if lead.duration_s < 2:
        return Findings(NO_BEATS, ())
    band = signal.butter(3, (8, 25), "bandpass", fs=lead.rate_hz, output="sos")
    filtered = signal.sosfiltfilt(band, np.nan_to_num(lead.samples))
    envelope = ndimage.uniform_filter1d(np.abs(filtered), round(0.1 * lead.rate_hz))
    peaks, _ = signal.find_peaks(envelope, distance=0.25 * lead.rate_hz)
    level = ndimage.percentile_filter(envelope[peaks], 80, 25)
    peaks = peaks[envelope[peaks] > np.maximum(0.35 * level, 2 * np.median(envelope))]
    progress(0.5)
    times_s = np.unique([snap_to_peak(lead, peak / lead.rate_hz, 0.06, np.empty(0)) for peak in peaks])
    progress(1.0)
    return label_by_timing(times_s, lead.gaps())


def label_by_timing(times_s: Floats, gaps: Sequence[Span] = ()) -> Findings:
    """Label beats of which only the times are known. The same times come back."""
    if len(times_s) < 3:
        return Findings(Beats.create(times_s, origins=Origin.AUTOMATIC), ())
    intervals_s = np.diff(times_s)
    ratios = intervals_s / ndimage.median_filter(intervals_s, 11, mode="mirror")
    early = np.concatenate([[False], ratios < 0.78])
    missed = [Span(float(times_s[k]), float(times_s[k + 1])) for k in np.flatnonzero(ratios > 1.7)]
    exclusions = tuple(
        Exclusion(span.start_s, span.end_s, "Missed beat") for span in missed if not any(map(span.overlaps, gaps))
    )
    beats = Beats.create(times_s, early * Label.S, Origin.AUTOMATIC, "", 100 - 20 * early, early * Reason.PREMATURE)
    return Findings(beats, exclusions)
