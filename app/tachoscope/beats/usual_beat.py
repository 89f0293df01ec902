"""Cuts out the waves of a run of beats, and gives each the average of the usual beats around it to compare with."""

from dataclasses import dataclass

import numpy as np

from tachoscope.beats.alignment import Marks
from tachoscope.beats.arrays import Array, product
from tachoscope.beats.conditioning import Traces
from tachoscope.beats.grouping import NO_GROUP
from tachoscope.beats.windows import levelled, windows_at
from tachoscope.recording import Bools, Ints

TEMPLATE_BEATS = 24
OFFSETS = np.arange(-38, 40)
"""In working samples of 8 ms from the mark, as are the stretches below."""


def _filter(first: int, stop: int, lowest: int, count: int) -> Array:
    """Turns a window into `count` coefficients of one stretch, as (offset, coefficient).

    They are orthonormal and ever faster: level, slope, then cosines. To drop the first two drops wander, and to
    stop early drops muscle noise.
    """
    places = (np.arange(stop - first) + 0.5) / (stop - first)
    curves = [np.ones_like(places), places, *(np.cos(np.pi * k * places) for k in range(2, lowest + count))]
    matrix = np.zeros((len(OFFSETS), count), np.float32)
    matrix[first - OFFSETS[0] : stop - OFFSETS[0]] = np.linalg.qr(np.transpose(curves))[0][:, lowest:]
    return matrix


_QRS = slice(-12 - OFFSETS[0], 16 - OFFSETS[0])
_SLOW_WAVES = (_filter(-38, -6, 2, 8), _filter(-26, -6, 2, 5), _filter(16, 40, 1, 4))


@dataclass(frozen=True, eq=False)
class Wave:
    """One part of the beats, as (beat, lead, value)."""

    own: Array
    template: Array


@dataclass(frozen=True, eq=False)
class Waves:
    qrs: Wave
    p_wide: Wave
    """From 300 ms before the mark, for a long PR interval."""
    p_close: Wave
    """From 210 ms before it, which keeps clear of the T wave before at a higher rate."""
    t: Wave
    usual: Bools
    """The beats that have one of the usual shapes."""


def cut_waves(traces: Traces, marks: Marks, on_time: Bools) -> Waves:
    """The marks must be of one piece. `on_time` helps to tell which shapes are usual."""
    windows = windows_at(traces.samples, marks.positions, OFFSETS)
    rows = windows.reshape(-1, len(OFFSETS))
    parts = [
        levelled(windows[..., _QRS]),
        *(product(rows, wave).reshape(*windows.shape[:2], -1) for wave in _SLOW_WAVES),
    ]
    joined = np.concatenate(parts, axis=-1)
    usual_groups = _usual_groups(marks.groups, on_time)
    templates = np.empty_like(joined)
    for rank, group in enumerate(usual_groups):
        members = marks.groups == group
        compared = members if rank else np.ones_like(members)
        models = members & on_time if (members & on_time).sum() >= 3 else members
        templates[compared] = _local_means(joined, models)[compared]
    part_templates = np.split(templates, np.cumsum([part.shape[-1] for part in parts[:-1]]), axis=-1)
    qrs, p_wide, p_close, t = map(Wave, parts, part_templates)
    return Waves(qrs, p_wide, p_close, t, np.isin(marks.groups, usual_groups))


def _usual_groups(groups: Ints, on_time: Bools) -> list[int]:
    """The shape with the most beats on time, then any that keeps time in runs of its own, as in a passing block."""
    numbers = [int(group) for group in np.unique(groups) if group != NO_GROUP] or [NO_GROUP]
    numbers.sort(key=lambda group: -np.sum((groups == group) * (on_time + 0.01)))
    follows_own = np.diff(groups, prepend=NO_GROUP) == 0
    steady = follows_own & on_time
    return numbers[:1] + [
        group for group in numbers[1:] if steady[groups == group].sum() >= max(6, 0.6 * np.sum(groups == group))
    ]


def _local_means(windows: Array, models: Bools) -> Array:
    """For each beat, the mean of the nearest model beats."""
    totals = np.cumsum(windows[models], axis=0)
    totals = np.concatenate([np.zeros_like(totals[:1]), totals])
    count = min(TEMPLATE_BEATS, len(totals) - 1)
    firsts = np.clip(np.cumsum(models) - count // 2, 0, len(totals) - 1 - count)
    return (totals[firsts + count] - totals[firsts]) / count
