"""Sorts the beats of each run by shape, and aligns every beat with the average of its shape."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tachoscope.beats.arrays import Array
from tachoscope.beats.conditioning import Traces
from tachoscope.beats.templates import RUNS_AT_ONCE, Stretches, of_same_shape
from tachoscope.recording import Bools, Floats, Ints

MOST_GROUPS = 5
"""In one run."""
FEWEST_MEMBERS = 3
"""Of every group but the first."""
NO_GROUP = -1
LEGIBLE_SHARE = 0.2
"""Of the beats. If a lead can be read in more, so can their average."""


@dataclass(frozen=True, eq=False)
class Shape:
    template: Array
    weights: Array
    """How much each lead counted; nothing if it could not be read."""
    legible: Bools


@dataclass(frozen=True, eq=False)
class Grouping:
    """One run of beats."""

    shapes: list[Shape]
    """The most common first."""
    groups: Ints
    """Each beat's nearest shape, or `NO_GROUP` if there is none at all."""
    likeness: Floats
    """The correlation with it."""
    middles: Floats
    """Where the middle of its template falls, in working samples."""


def group_runs(
    traces: Traces, positions: Ints, weights: Array, readable: Bools, runs: Sequence[Ints]
) -> Iterator[Grouping]:
    """Each of the `runs` is a choice of the beats. `weights` and `readable` are (beat, lead)."""
    for first in range(0, len(runs), RUNS_AT_ONCE):
        batch = runs[first : first + RUNS_AT_ONCE]
        yield from _side_by_side(Stretches.around(traces, positions, weights, batch), readable, batch)


def _side_by_side(stretches: Stretches, readable: Bools, runs: Sequence[Ints]) -> list[Grouping]:
    size = stretches.real.shape
    readable = np.array([readable[run.take(np.arange(size[1]), mode="clip")] for run in runs])
    shapes: list[list[Shape]] = [[] for _ in runs]
    groups, likeness, middles = np.full(size, NO_GROUP), np.zeros(size), np.zeros(size)
    best_scores = np.full(size, -np.inf)
    going, remaining = np.arange(len(runs)), stretches.real
    for group in range(MOST_GROUPS):
        templates = stretches.common_templates(remaining)
        correlations, matched_middles = stretches.match(templates)
        members = of_same_shape(correlations, remaining)
        found = members.sum(axis=1) >= (FEWEST_MEMBERS if group else 1)
        counts = np.maximum(members.sum(axis=1, keepdims=True), 1)
        legible = (readable[going] & members[..., None]).sum(axis=1) / counts > LEGIBLE_SHARE
        mean_weights = ((stretches.weights * members[..., None]).sum(axis=1) / counts).astype(np.float32)
        mean_weights *= legible | ~legible.any(axis=1, keepdims=True)
        for k in np.flatnonzero(found):
            shapes[going[k]].append(Shape(templates[k], mean_weights[k], legible[k]))
        # A near tie goes to the larger group, so that noise does not scatter one shape over several.
        scores = correlations + 0.03 * np.log(counts)
        better = (scores > best_scores[going]) & found[:, None]
        for column, new in ((best_scores, scores), (likeness, correlations), (middles, matched_middles)):
            column[going] = np.where(better, new, column[going])
        groups[going] = np.where(better, group, groups[going])
        remaining = remaining & ~members
        goes_on = found & (remaining.sum(axis=1) >= FEWEST_MEMBERS)
        if not goes_on.any():
            break
        going, remaining, stretches = going[goes_on], remaining[goes_on], stretches[goes_on]
    return [
        Grouping(shapes[k], groups[k, :count], likeness[k, :count], middles[k, :count])
        for k, count in enumerate(map(len, runs))
    ]
