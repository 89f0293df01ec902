"""Compares stretches of the traces with averaged beats. It works on slopes, in which wander and T waves are small."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from tachoscope.beats.conditioning import Traces
from tachoscope.beats.series import TINY, Array, refine_peaks, windows_at
from tachoscope.recording import Floats, Ints

SAME_SHAPE = 0.8
"""The correlation from which a beat counts towards a template."""
SEED_CHOICES = 40
MOST_MODELS = 80
"""More beats make a template no better."""


@dataclass(frozen=True, eq=False)
class Stretches:
    """The surroundings of some rough beat positions, ready for matching."""

    traces: Traces
    positions: Ints
    slopes: Array
    """As (beat, lead, sample), wider than a template by the largest shift on both sides."""
    weights: Array
    """How much each lead counts, as (beat, lead)."""
    energies: Array
    """The weighted energy under a template, as (beat, shift)."""

    @classmethod
    def around(cls, traces: Traces, positions: Ints, weights: Array) -> "Stretches":
        half, largest_shift = (
            traces.scales.samples(traces.scales.qrs_s),
            traces.scales.samples(0.7 * traces.scales.qrs_s),
        )
        indices = positions[:, None] + np.arange(-half - largest_shift - 1, half + largest_shift + 2)
        slopes = slopes_of(np.stack([row.take(indices, mode="clip") for row in traces.samples], axis=1))
        power = np.einsum("bls,bl->bs", slopes**2, weights)
        return cls(traces, positions, slopes, weights, power @ _shifted(np.ones(2 * half + 1), slopes.shape[-1]))

    def __getitem__(self, which: Ints) -> "Stretches":
        columns = (self.positions, self.slopes, self.weights, self.energies)
        return Stretches(self.traces, *(column[which] for column in columns))

    def match(self, template: Array) -> tuple[Floats, Floats]:
        """Each stretch's best correlation with a (lead, sample) template, and where the template's middle then is."""
        slopes = slopes_of(template)
        length = self.slopes.shape[-1]
        products = sum(
            self.weights[:, lead, None] * (self.slopes[:, lead] @ _shifted(row, length))
            for lead, row in enumerate(slopes)
        )
        correlations = products / np.sqrt(self.energies * (self.weights @ (slopes**2).sum(axis=1))[:, None] + TINY**2)
        best = correlations.argmax(axis=1)
        shifts = refine_peaks(correlations, best) - correlations.shape[1] // 2
        return correlations[np.arange(len(best)), best], self.positions + shifts

    def common_template(self) -> Array:
        """The average of the most common shape, grown from the stretch that is most like the others."""
        if len(self.positions) > MOST_MODELS:
            return self[np.linspace(0, len(self.positions) - 1, MOST_MODELS).astype(np.intp)].common_template()
        half = self.traces.scales.samples(self.traces.scales.qrs_s)
        offsets = np.arange(-half - 1, half + 2)
        some = np.unique(np.linspace(0, len(self.positions) - 1, SEED_CHOICES).astype(np.intp))
        rows = (self.slopes[some] * np.sqrt(self.weights[some, :, None])).reshape(len(some), -1)
        rows /= np.linalg.norm(rows, axis=1, keepdims=True) + TINY
        seed = some[(np.maximum(rows @ rows.T, 0) ** 2).sum(axis=1).argmax()]
        template = self.traces.samples.take(self.positions[seed] + offsets, axis=1, mode="clip")
        for _ in range(2):
            correlations, positions = self.match(template)
            members = np.flatnonzero(correlations >= SAME_SHAPE * min(1.0, correlations.max()))
            if len(members):
                weights = self.weights[members, :, None]
                template = (windows_at(self.traces.samples, positions[members], offsets) * weights).sum(axis=0)
                template /= weights.sum(axis=0) + TINY
        return template


def slopes_of(windows: Array) -> Array:
    return windows[..., 2:] - windows[..., :-2]


def _shifted(row: Array, length: int) -> Array:
    """The matrix that slides `row` along stretches of that length, as (sample, shift)."""
    return np.append(row, 0).astype(np.float32).take(_shift_indices(len(row), length))


@cache
def _shift_indices(row_length: int, length: int) -> Ints:
    """Places outside the row point just past its end."""
    indices = np.arange(length)[:, None] - np.arange(length - row_length + 1)
    return np.where((indices >= 0) & (indices < row_length), indices, row_length)
