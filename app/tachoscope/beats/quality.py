"""Finds the stretches in which the beats cannot be trusted."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from scipy import ndimage

from tachoscope.beats.alignment import Marks
from tachoscope.beats.conditioning import Fault, Traces
from tachoscope.beats.detection import Detections
from tachoscope.beats.series import running_quantile
from tachoscope.recording import Bools, Exclusion, Floats, runs_of

FAULT_REASONS = {Fault.MISSING: "Missing signal", Fault.FLAT: "Flat signal", Fault.SATURATED: "Saturated signal"}
NO_HEARTBEAT = "No heartbeat to be seen"
TOO_NOISY = "Too noisy"
SPIKE = "Spike"

SPIKE_SIZE = 12.0
"""Ventricular beats can be several times the size of the others, but hardly this many."""
NEIGHBOURS = 11


def judge(traces: Traces, detections: Detections, marks: Marks) -> tuple[Bools, list[Exclusion]]:
    """Which detections to keep as beats, and what to exclude. The exclusions may overlap."""
    scales = traces.scales
    times_s = marks.positions / scales.working_rate_hz
    duration_s = len(traces) / scales.working_rate_hz
    exclusions = _faults_of_all_leads(traces)
    if len(times_s) < 2:
        return np.zeros(len(times_s), bool), [*exclusions, Exclusion(0.0, duration_s, NO_HEARTBEAT)]

    contrast = running_quantile(detections.contrasts, NEIGHBOURS)
    likeness = running_quantile(marks.likeness, NEIGHBOURS)
    noise = running_quantile(detections.noise.min(axis=1), NEIGHBOURS)
    # The highest bursts of steady noise stand about twice above its quiet moments, and resemble each other little.
    absent = _tidy((contrast < 2.1) | (contrast < 4.5) & (likeness < 0.8) & (noise > 0.6))
    # Motion of the electrodes can look like beats, but it keeps no time.
    erratic = running_quantile(_interval_changes(times_s), NEIGHBOURS) > 0.2
    noisy = _tidy((noise > 0.35) & (likeness < 0.95) & erratic | (noise > 0.7) & (likeness < 0.8)) & ~absent
    # What little is left of a recording that is nearly all noise is noise that passed by chance.
    if np.mean(absent | noisy) > 0.8 and np.median(noise) > 0.35:
        absent, noisy = np.ones_like(absent), np.zeros_like(noisy)
    spikes = (detections.sizes > SPIKE_SIZE) & ~absent

    bounds_s = np.concatenate([[0.0], times_s, [duration_s]])
    for flags, reason in ((absent, NO_HEARTBEAT), (noisy, TOO_NOISY)):
        exclusions += [
            Exclusion(float(bounds_s[start]), float(bounds_s[stop + 1]), reason)
            for start, stop in zip(*runs_of(flags), strict=True)
        ]
    exclusions += [
        Exclusion(max(0.0, time_s - scales.refractory_s), min(duration_s, time_s + scales.refractory_s), SPIKE)
        for time_s in times_s[spikes].tolist()
    ]
    return ~(absent | spikes), exclusions


def without_overlap(exclusions: Iterable[Exclusion]) -> tuple[Exclusion, ...]:
    """The same time, sorted. Where two overlap, the one given first keeps its reason."""
    ranked = list(exclusions)
    edges_s = np.unique([time_s for span in ranked for time_s in (span.start_s, span.end_s)])
    if len(edges_s) < 2:
        return ()
    reasons = np.full(len(edges_s) - 1, None)
    for span in reversed(ranked):
        reasons[slice(*np.searchsorted(edges_s, (span.start_s, span.end_s)))] = span.reason
    changes = [0, *(1 + np.flatnonzero(reasons[1:] != reasons[:-1])), len(reasons)]
    return tuple(
        Exclusion(float(edges_s[start]), float(edges_s[stop]), reasons[start])
        for start, stop in pairwise(changes)
        if reasons[start] is not None
    )


def _faults_of_all_leads(traces: Traces) -> list[Exclusion]:
    rate_hz = traces.scales.working_rate_hz
    return [
        Exclusion(
            int(start) / rate_hz, int(stop) / rate_hz, FAULT_REASONS[Fault(traces.faults[0, (start + stop) // 2])]
        )
        for start, stop in zip(*runs_of(traces.faults.all(axis=0)), strict=True)
    ]


def _interval_changes(times_s: Floats) -> Floats:
    """For each beat, the least relative change from one of the last two intervals, which passes bigeminy too."""
    logs = np.log(np.maximum(np.diff(times_s, prepend=2 * times_s[0] - times_s[1]), 1e-3))
    return np.min([np.abs(logs - np.roll(logs, lag)) for lag in (1, 2)], axis=0)


def _tidy(flags: Bools) -> Bools:
    """Joins bad stretches that only a few beats part, and forgets those of only a few beats."""
    joined = ndimage.minimum_filter1d(ndimage.maximum_filter1d(flags, NEIGHBOURS), NEIGHBOURS)
    return ndimage.maximum_filter1d(ndimage.minimum_filter1d(joined, 5), 5)
