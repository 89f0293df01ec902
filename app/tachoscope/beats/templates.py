"""Compares stretches of the traces with averaged beats. It works on slopes, in which wander and T waves are small."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from tachoscope.beats.arrays import TINY, Array, norms, product
from tachoscope.beats.conditioning import Traces
from tachoscope.beats.peaks import refine_peaks
from tachoscope.beats.scales import QRS_S, samples_of
from tachoscope.beats.windows import whole_windows_at, windows_at
from tachoscope.recording import Bools, Floats, Ints

SAME_SHAPE = 0.8
"""The correlation from which a beat counts towards a template."""
SEED_CHOICES = 40
MOST_MODELS = 80
"""More beats make a template no better."""
RUNS_AT_ONCE = 24


@dataclass(frozen=True, eq=False)
class Stretches:
    """The surroundings of some rough beat positions, ready for matching.

    The arrays begin with (run, beat). Each run has a template of its own; they go side by side only for speed.
    """

    traces: Traces
    real: Bools
    """False for what fills up a shorter run."""
    positions: Ints
    slopes: Array
    """As (run, beat, lead, sample), wider than a template by the largest shift on both sides."""
    weights: Array
    """How much each lead counts, as (run, beat, lead)."""
    energies: Array
    """The weighted energy under a template, as (run, beat, shift)."""

    @classmethod
    def around(cls, traces: Traces, positions: Ints, weights: Array, runs: Sequence[Ints]) -> "Stretches":
        """Each of the `runs` is a choice from `positions` and `weights`, and none is empty."""
        half, largest_shift = (samples_of(share * QRS_S) for share in (1, 0.7))
        places = np.arange(max(map(len, runs)))
        real = places < np.array([[len(run)] for run in runs])
        beats = np.array([run.take(places, mode="clip") for run in runs])
        positions, weights, reach = positions[beats], weights[beats], half + largest_shift + 1
        slopes = slopes_of(whole_windows_at(traces.samples, positions.ravel() - reach, 2 * reach + 1))
        power = np.einsum("bls,bl->bs", slopes**2, weights.reshape(beats.size, -1))
        energies = product(power, _shifted(np.ones(2 * half + 1), slopes.shape[-1])).reshape(*beats.shape, -1)
        return cls(traces, real, positions, slopes.reshape(*weights.shape, -1), weights, energies)

    def __getitem__(self, which: Bools | tuple[Ints, Ints]) -> "Stretches":
        columns: tuple[Array, ...] = (self.real, self.positions, self.slopes, self.weights, self.energies)
        return Stretches(self.traces, *(column[which] for column in columns))

    def match(self, templates: Array) -> tuple[Floats, Floats]:
        """Each stretch's best correlation with its run's (lead, sample) template, and where the middle then is."""
        slopes = slopes_of(templates)
        sliding = _shifted(slopes, self.slopes.shape[-1])
        energies = np.einsum("rbl,rl->rb", self.weights, (slopes**2).sum(axis=-1))
        products = self.weights[..., :1] * product(self.slopes[:, :, 0], sliding[:, 0])
        for lead in range(1, slopes.shape[1]):
            products += self.weights[..., lead, None] * product(self.slopes[:, :, lead], sliding[:, lead])
        products /= np.sqrt(self.energies * energies[..., None] + TINY**2)
        correlations = products.reshape(self.real.size, -1)
        best = correlations.argmax(axis=1)
        shifts = refine_peaks(correlations, best) - correlations.shape[1] // 2
        highest = correlations[np.arange(len(best)), best]
        return highest.reshape(self.real.shape), self.positions + shifts.reshape(self.real.shape)

    def common_templates(self, among: Bools) -> Array:
        """For each run, the average of the most common shape, grown from the stretch that is most like the others."""
        which, is_model = _spread_over(among, MOST_MODELS)
        models = self[which]
        half = samples_of(QRS_S)
        offsets = np.arange(-half - 1, half + 2)
        templates = whole_windows_at(self.traces.samples, models._seeds(is_model) + offsets[0], len(offsets))
        for _ in range(2):
            correlations, positions = models.match(templates)
            members = of_same_shape(correlations, is_model)
            windows = np.zeros((*members.shape, *templates.shape[1:]), np.float32)
            windows[members] = windows_at(self.traces.samples, positions[members], offsets)
            weights = models.weights * members[..., None]
            means = np.einsum("rbls,rbl->rls", windows, weights) / (weights.sum(axis=1)[..., None] + TINY)
            templates = np.where(members[..., None].any(axis=1, keepdims=True), means, templates)
        return templates

    def _seeds(self, among: Bools) -> Ints:
        which, is_choice = _spread_over(among, SEED_CHOICES)
        rows = (self.slopes[which] * np.sqrt(self.weights[which])[..., None]).reshape(*is_choice.shape, -1)
        rows *= (is_choice / (norms(rows) + TINY))[..., None]
        kinship = ((rows @ rows.transpose(0, 2, 1).copy()).clip(0, np.inf) ** 2).sum(axis=-1)
        return self.positions[which][np.arange(len(rows)), kinship.argmax(axis=1)]


def models_among(beats: Ints) -> Ints:
    """Those that `common_templates` would look at."""
    (_, [places]), _ = _spread_over(np.ones((1, len(beats)), bool), MOST_MODELS)
    return beats[places]


def of_same_shape(correlations: Floats, among: Bools) -> Bools:
    """Those that count towards their run's template."""
    best = np.where(among, correlations, -np.inf).max(axis=1, keepdims=True)
    return among & (correlations >= SAME_SHAPE * np.minimum(best, 1))


def slopes_of(windows: Array) -> Array:
    return windows[..., 2:] - windows[..., :-2]


def _spread_over(among: Bools, most: int) -> tuple[tuple[Ints, Ints], Bools]:
    """The index of at most that many of each run's chosen beats, at even steps, and which of it is not filling."""
    counts = among.sum(axis=1, keepdims=True)
    places = np.arange(min(most, counts.max()))
    ranks = np.where(counts > most, places * (counts - 1) // (most - 1), places)
    runs = np.arange(len(among))[:, None]
    return (runs, np.argsort(~among, axis=1, kind="stable")[runs, ranks]), places < counts


def _shifted(rows: Array, length: int) -> Array:
    """For each row, the matrix that slides it along stretches of that length, as (sample, shift)."""
    padded = np.concatenate([rows, np.zeros_like(rows[..., :1])], axis=-1, dtype=np.float32)
    return padded.take(_shift_indices(rows.shape[-1], length), axis=-1)


@cache
def _shift_indices(row_length: int, length: int) -> Ints:
    """Places outside the row point just past its end."""
    indices = np.arange(length)[:, None] - np.arange(length - row_length + 1)
    return np.where((indices >= 0) & (indices < row_length), indices, row_length)
