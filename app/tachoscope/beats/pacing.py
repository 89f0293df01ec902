"""Recognises paced beats, a shape at a time: by the spike or, where filters have blunted that, by shape and rate."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from tachoscope.beats.arrays import TINY, Array
from tachoscope.beats.locating import Located
from tachoscope.beats.windows import levelled, windows_at
from tachoscope.recording import Bools, Floats, Ints, Lead
from tachoscope.scratch_map import release_memory

FEWEST_IN_RUNS = 12
MODEL_BEATS = 12
TEMPLATE_BEATS = 60

SPIKE_RATE_HZ = 200.0
"""At a lower rate, a narrow R wave can be a single sample too."""
SPIKE_S = 0.004
SPIKE_SEARCH_S = (-0.3, 0.06)
"""From the mark. An atrial spike comes long before it."""
SPIKE_HEIGHT = 0.5
"""As a share of the QRS's."""
SPIKE_ABOVE_NOISE = 15
SPIKED_SHARE = 0.6

OFFSETS = np.arange(-50, 25)
"""In working samples of 8 ms from the mark, as are the three below."""
QRS_SEARCH = slice(-18 - OFFSETS[0], None)
P_STRETCH = (-26, -3)
"""From the onset of the QRS."""
LEAST_WIDTH = 11
GREATEST_P_WAVE = 0.03
"""As a share of the QRS's height."""
LEAST_ONSET_SHARE = 0.28
PACED_INTERVALS_S = (0.5, 1.3)
GREATEST_SPREAD = 0.07
"""Between the quartiles of the intervals. The flutter of a tape alone gives 5 %."""


def paced_beats(found: Located, leads: Sequence[Lead]) -> Bools:
    paced = np.zeros(len(found.times_s), bool)
    intervals_s = np.diff(found.times_s, prepend=np.nan)
    for part in found.marks.parts():
        groups = found.marks.groups[part]
        for group in range(groups.max() + 1):
            members = groups == group
            in_runs = part.start + 1 + np.flatnonzero(members[1:] & members[:-1])
            if len(in_runs) < FEWEST_IN_RUNS:
                continue
            models = in_runs[:: len(in_runs) // MODEL_BEATS]
            spiked = any(_has_spikes(lead, found.times_s[models]) for lead in leads)
            if spiked or (_keeps_fixed_time(intervals_s[in_runs]) and _has_paced_shape(_template(found, in_runs))):
                paced[part] |= members
        for lead in leads:
            release_memory(lead.samples)
    return paced


def _has_spikes(lead: Lead, times_s: Floats) -> bool:
    """Whether most of the beats have a deflection too brief for a heart, at the same delay, and few elsewhere."""
    if lead.rate_hz < SPIKE_RATE_HZ or len(lead.samples) == 0:
        return False
    offsets = np.arange(*(round(time_s * lead.rate_hz) for time_s in SPIKE_SEARCH_S))
    indices = np.minimum(np.rint(times_s * lead.rate_hz).astype(np.intp)[:, None] + offsets, len(lead.samples) - 1)
    windows = np.nan_to_num(lead.samples[np.maximum(indices, 0)], posinf=0, neginf=0)
    size = 2 * round(SPIKE_S * lead.rate_hz) + 1
    smooth = ndimage.median_filter(windows.ravel(), size).reshape(windows.shape)
    brief = np.abs(windows - smooth)[:, size:-size]
    least_heights = np.maximum(SPIKE_HEIGHT * np.ptp(smooth, axis=1), SPIKE_ABOVE_NOISE * brief.mean(axis=1))
    spikes = ndimage.maximum_filter1d(brief > least_heights[:, None], 2 * size + 1)
    return bool(spikes.mean(axis=0).max() >= SPIKED_SHARE)


def _keeps_fixed_time(intervals_s: Floats) -> bool:
    low_s, middle_s, high_s = np.sort(intervals_s)[np.arange(1, 4) * len(intervals_s) // 4]
    return bool(PACED_INTERVALS_S[0] < middle_s < PACED_INTERVALS_S[1] and high_s - low_s < GREATEST_SPREAD * middle_s)


def _template(found: Located, beats: Ints) -> Array:
    """The mean beat, of height 1, in the leads that have a signal. Many beats go in, so that stray P waves cancel."""
    positions = found.marks.positions[beats[:: 1 + len(beats) // TEMPLATE_BEATS]]
    template = windows_at(found.traces.samples, positions, OFFSETS).mean(axis=0)
    live = found.live[beats].mean(axis=0)
    template = template[live >= 0.8 * live.max()]
    return template / (np.ptp(template, axis=1, keepdims=True) + TINY)


def _has_paced_shape(template: Array) -> bool:
    """Wide, with no P wave before it, and sharpest at its very start. In a bundle-branch block, a P wave leads."""
    slope_energy = np.cumsum((np.diff(template[:, QRS_SEARCH]) ** 2).sum(axis=0))
    start, end = np.interp(np.array([0.03, 0.9]) * slope_energy[-1], slope_energy, np.arange(len(slope_energy)))
    if end - start < LEAST_WIDTH:
        return False
    onset = QRS_SEARCH.start + int(start)
    p_wave = np.ptp(levelled(template[:, onset + P_STRETCH[0] : onset + P_STRETCH[1]]), axis=1).max()
    bends = (np.diff(template, 2) ** 2).sum(axis=0)
    at_onset = bends[onset - 3 : onset + 3].sum() / bends[QRS_SEARCH].sum()
    return bool(p_wave < GREATEST_P_WAVE and at_onset > LEAST_ONSET_SHARE)
