"""Finds the stretches in which the beats cannot be trusted."""

import numpy as np
from scipy import ndimage

from tachoscope.beats.alignment import UNREADABLE_NOISE, Marks
from tachoscope.beats.conditioning import Traces
from tachoscope.beats.detection import Detections
from tachoscope.beats.exclusions import FLAT_SIGNAL, MISSING_SIGNAL, NO_CLEAR_BEATS, SATURATED_SIGNAL, SPIKE, TOO_NOISY
from tachoscope.beats.faults import Fault
from tachoscope.beats.neighbours import intervals_before_s, running_quantile
from tachoscope.beats.scales import REFRACTORY_S, WORKING_RATE_HZ
from tachoscope.recording import Bools, Exclusion, Floats, runs_of

FAULT_REASONS = {Fault.MISSING: MISSING_SIGNAL, Fault.FLAT: FLAT_SIGNAL, Fault.SATURATED: SATURATED_SIGNAL}
SPIKE_SIZE = 12.0
"""Ventricular beats can be several times the size of the others, but hardly this many."""
NEIGHBOURS = 11
FEWEST_BAD_BEATS = 5
NOTICEABLE_NOISE = 0.35
"""The height of the bursts between the beats, as a share of the beats'."""
POOR_LIKENESS = 0.8


def judge(traces: Traces, detections: Detections, marks: Marks) -> tuple[Bools, list[Exclusion]]:
    """Which detections to keep as beats, and what to exclude. The exclusions may overlap."""
    times_s = marks.positions / WORKING_RATE_HZ
    duration_s = len(traces) / WORKING_RATE_HZ
    exclusions = _faults_of_all_leads(traces)
    if len(times_s) < 2:
        return np.zeros(len(times_s), bool), [*exclusions, Exclusion(0.0, duration_s, NO_CLEAR_BEATS)]

    absent, noisy = _doubts(times_s, detections, marks)
    spikes = (detections.sizes > SPIKE_SIZE) & ~absent

    bounds_s = np.concatenate([[0.0], times_s, [duration_s]])
    for flags, reason in ((absent, NO_CLEAR_BEATS), (noisy, TOO_NOISY)):
        exclusions += [
            Exclusion(float(bounds_s[start]), float(bounds_s[stop + 1]), reason)
            for start, stop in zip(*runs_of(flags), strict=True)
        ]
    exclusions += [
        Exclusion(max(0.0, time_s - REFRACTORY_S), min(duration_s, time_s + REFRACTORY_S), SPIKE)
        for time_s in times_s[spikes].tolist()
    ]
    return ~(absent | spikes), exclusions


def _doubts(times_s: Floats, detections: Detections, marks: Marks) -> tuple[Bools, Bools]:
    """The detections that are only noise, and those that may be beats but lie in too much of it."""
    measures = np.array([detections.noise.min(axis=1), marks.likeness, _interval_changes(times_s)])
    noise, likeness, changes = running_quantile(measures, NEIGHBOURS)
    contrast = running_quantile(detections.contrasts, NEIGHBOURS)
    # The highest bursts of steady noise stand about twice above its quiet moments, and resemble each other little.
    absent = _tidy((contrast < 2.1) | ((contrast < 4.5) & (likeness < POOR_LIKENESS) & (noise > 0.6)))
    # Motion of the electrodes can look like beats, but it keeps poor time. Over longer, less of a sign is enough.
    erratic = (noise > NOTICEABLE_NOISE) & (likeness < 0.95) & (changes > 0.2)
    shapeless = (noise > UNREADABLE_NOISE) & (likeness < POOR_LIKENESS)
    long_noise, long_likeness, long_changes = running_quantile(measures, 4 * NEIGHBOURS)
    long_erratic = (long_likeness < 0.93) & (long_changes > 0.06)
    long_shapeless = (noise > 0.5) & (long_likeness < 0.86)
    lasting = (np.minimum(noise, long_noise) > NOTICEABLE_NOISE) & (long_erratic | long_shapeless)
    noisy = _tidy(erratic | shapeless | lasting) & ~absent
    # Where most is noise and the rest is not clean either, the rest passed by chance. Only a steady
    # rhythm then speaks for a heart under the noise.
    rest = ~(absent | noisy)
    if rest.mean() < 0.4 and np.sum(noise[rest] < 0.25) < NEIGHBOURS:
        steady = np.median(long_changes) < 0.04 and absent.mean() < 0.5
        absent |= not steady
        noisy = ~absent
    return absent, noisy


def _faults_of_all_leads(traces: Traces) -> list[Exclusion]:
    return [
        Exclusion(
            int(start) / WORKING_RATE_HZ,
            int(stop) / WORKING_RATE_HZ,
            FAULT_REASONS[Fault(traces.faults[0, (start + stop) // 2])],
        )
        for start, stop in zip(*runs_of(traces.faults.min(axis=0) > 0), strict=True)
    ]


def _interval_changes(times_s: Floats) -> Floats:
    """For each beat, the least relative change from one of the last two intervals, which passes bigeminy too."""
    logs = np.log(np.maximum(intervals_before_s(times_s), 1e-3))
    return np.min([np.abs(logs - np.roll(logs, lag)) for lag in (1, 2)], axis=0)


def _tidy(flags: Bools) -> Bools:
    """Joins bad stretches that only a few beats part, and forgets those of only a few beats."""
    joined = ndimage.minimum_filter1d(ndimage.maximum_filter1d(flags, NEIGHBOURS), NEIGHBOURS)
    return ndimage.maximum_filter1d(ndimage.minimum_filter1d(joined, FEWEST_BAD_BEATS), FEWEST_BAD_BEATS)
