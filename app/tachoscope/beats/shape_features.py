"""Measures how each beat's shape departs from the usual one nearby. It decides no label."""

from dataclasses import dataclass

import numpy as np

from tachoscope.beats.alignment import NO_GROUP, Marks
from tachoscope.beats.conditioning import Traces
from tachoscope.beats.series import TINY, Array, running_quantile_of, windows_at
from tachoscope.progress import Progress
from tachoscope.recording import Bools, Floats, Ints

TEMPLATE_BEATS = 24


@dataclass(frozen=True, eq=False)
class ShapeFeatures:
    """One entry a beat, with the leads joined by how steady each is."""

    distances: Floats
    """From the usual QRS, as a share of its size."""
    scatter: Floats
    """The distance that the usual beats nearby have."""
    correlations: Floats
    """With the usual QRS."""
    widths: Floats
    """As a multiple of the usual QRS's."""
    recurring: Bools
    """Whether other beats nearby share its shape."""


def measure_shapes(traces: Traces, marks: Marks, live: Bools, on_time: Bools, progress: Progress) -> ShapeFeatures:
    """`live` says for each (beat, lead) whether there is a signal; `on_time` helps to tell which shapes are usual."""
    measures = np.zeros((4, len(marks.positions)))
    for part in np.split(np.arange(len(marks.pieces)), 1 + np.flatnonzero(np.diff(marks.pieces))):
        if len(part):
            progress(part[0] / len(marks.pieces))
            measures[:, part] = _measure_piece(traces, marks[part], live[part], on_time[part])
    distances, scatter, correlations, widths = measures
    return ShapeFeatures(distances, scatter, correlations, widths, marks.groups != NO_GROUP)


def _measure_piece(traces: Traces, marks: Marks, live: Bools, on_time: Bools) -> list[Array]:
    qrs = traces.scales.samples(traces.scales.qrs_s)
    complexes = _level(windows_at(traces.samples, marks.positions, np.arange(-qrs, qrs + qrs // 4 + 1)))

    usual_groups = _usual_groups(marks.groups, on_time)
    usual = np.isin(marks.groups, usual_groups)
    templates = np.empty_like(complexes)
    for rank, group in enumerate(usual_groups):
        members = marks.groups == group
        compared = members if rank else np.ones_like(members)
        models = members & on_time if (members & on_time).sum() >= 3 else members
        templates[compared] = _local_means(complexes, models)[compared]

    sizes = _norms(templates) + 1e-6
    distances = _norms(complexes - templates) / sizes
    scatter = running_quantile_of(distances.T, usual, 15, 0.6).T
    weights = live / (scatter**2 + 0.1**2) + TINY
    weights /= weights.sum(axis=1, keepdims=True)
    correlations = (complexes * templates).sum(axis=-1) / (sizes * _norms(complexes) + TINY)
    widths = _widths(complexes) / _widths(templates)
    return [(weights * values).sum(axis=1) for values in (distances, scatter, correlations, widths)]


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


def _level(windows: Array) -> Array:
    """Without the straight line that wander adds."""
    ramp = np.linspace(-1, 1, windows.shape[-1], dtype=np.float32)
    basis = np.array([np.ones_like(ramp), ramp])
    basis /= _norms(basis)[:, None]
    rows = windows.reshape(-1, len(ramp))
    return (rows - rows @ basis.T @ basis).reshape(windows.shape)


def _norms(windows: Array) -> Array:
    return np.sqrt(np.einsum("...s,...s->...", windows, windows))


def _widths(windows: Array) -> Array:
    """Size over steepness, which grows with the width and needs no onset or end."""
    return (_norms(windows) + TINY) / (_norms(np.diff(windows)) + TINY)
