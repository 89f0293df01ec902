"""Sorts beats by the shape of their QRS complex, for a person to judge a whole group at once.

Unlike `grouping`, which works run by run, it keeps one set of templates for the whole recording, so that a beat added
later finds its group. SciPy's clustering needs the number of groups or every pair's distance, and allows no shift.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Floats, Ints, Lead, Samples

STEP_S = 0.008
OTHER = -1
"""The group of beats that are like no template."""

_QRS_STEPS = np.arange(-12, 16)
_LARGEST_SHIFT = 3  # steps; marks on wide beats are seldom on the very same point
_TIGHT, _LOOSE = 0.33, 0.5  # distances, as a share of the larger of two complexes
_MOST_TEMPLATES = 24
_FEWEST_MEMBERS = 3
_SEED_CHOICES = 600
_BEATS_AT_ONCE = 8000


def cut_out(lead: Lead, times_s: Floats, offsets_s: Floats) -> Samples:
    """The lead around each time, one row a beat. Missing signal is 0, which is a filtered lead's baseline."""
    positions = np.clip((times_s[:, None] + offsets_s) * lead.rate_hz, 0, max(len(lead.samples) - 1.001, 0))
    before = positions.astype(np.intp)
    share = (positions - before).astype(np.float32)
    return np.nan_to_num(lead.samples[before] * (1 - share) + lead.samples.take(before + 1, mode="clip") * share)


@dataclass(frozen=True, eq=False)
class Templates:
    leads: Sequence[Lead]
    """Filtered."""
    weights: Samples
    """For each lead, so that all count alike whatever their size."""
    shapes: Samples
    """One row a template, the commonest first."""

    @classmethod
    def learn(cls, leads: Sequence[Lead], times_s: Floats, progress: Progress = ignore_progress) -> "Templates":
        complexes = _complexes(leads, times_s, progress)
        sizes = np.median(np.linalg.norm(complexes, axis=2), axis=0) if len(times_s) else np.ones(len(leads))
        # A flat lead must not be blown up to the size of a real one.
        weights = (1 / np.maximum(sizes, max(0.2 * sizes.max(), 1e-30))).astype(np.float32)
        left = complexes * weights[:, None]
        shapes: list[Samples] = []
        while len(left) >= _FEWEST_MEMBERS and len(shapes) < _MOST_TEMPLATES:
            progress(0.5 + 0.5 * len(shapes) / _MOST_TEMPLATES)
            some = _rows(left[:: -(-len(left) // _SEED_CHOICES)], 0)
            alike = _distances(some, some) < _TIGHT
            shape = some[alike[alike.sum(axis=1).argmax()]].mean(axis=0)
            is_member = _shifted_distances(left, shape[None])[:, 0] < _LOOSE
            if is_member.sum() < _FEWEST_MEMBERS:
                break
            shapes.append(shape)
            left = left[~is_member]
        return cls(leads, weights, np.array(shapes, dtype=np.float32))

    def groups_of(self, times_s: Floats, progress: Progress = ignore_progress) -> Ints:
        """For each beat the number of the nearest template, or `OTHER`."""
        if not len(self.shapes) or not len(times_s):
            return np.full(len(times_s), OTHER)
        distances = _shifted_distances(_complexes(self.leads, times_s, progress) * self.weights[:, None], self.shapes)
        return np.where(distances.min(axis=1) < _LOOSE, distances.argmin(axis=1), OTHER)


def _complexes(leads: Sequence[Lead], times_s: Floats, progress: Progress) -> Samples:
    """As (beat, lead, sample), with room for the shifts."""
    offsets_s = STEP_S * np.arange(_QRS_STEPS[0] - _LARGEST_SHIFT, _QRS_STEPS[-1] + _LARGEST_SHIFT + 1)
    complexes = np.empty((len(times_s), len(leads), len(offsets_s)), dtype=np.float32)
    for start in range(0, len(times_s), _BEATS_AT_ONCE):
        progress(0.5 * start / len(times_s))
        part = slice(start, start + _BEATS_AT_ONCE)
        complexes[part] = np.stack([cut_out(lead, times_s[part], offsets_s) for lead in leads], axis=1)
    return complexes


def _rows(complexes: Samples, shift: int) -> Samples:
    windows = complexes[:, :, _LARGEST_SHIFT + shift :][:, :, : len(_QRS_STEPS)]
    return (windows - windows.mean(axis=2, keepdims=True)).reshape(len(windows), -1)


def _distances(rows: Samples, shapes: Samples) -> Samples:
    row_energies, shape_energies = (rows**2).sum(axis=1)[:, None], (shapes**2).sum(axis=1)
    squares = np.maximum(row_energies + shape_energies - 2 * rows @ shapes.T, 0)
    return np.sqrt(squares / np.maximum(np.maximum(row_energies, shape_energies), 1e-12))


def _shifted_distances(complexes: Samples, shapes: Samples) -> Samples:
    shifts = range(-_LARGEST_SHIFT, _LARGEST_SHIFT + 1)
    return np.min([_distances(_rows(complexes, shift), shapes) for shift in shifts], axis=0)
