"""Puts each beat's mark on the same point of its shape, between the samples.

The mark is chosen once, on the main peak of the group's average in the first lead. Each beat is then aligned with
that average as a whole, so its mark cannot hop between R and S, nor move when another lead takes over.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tachoscope.beats.arrays import TINY, pieces
from tachoscope.beats.conditioning import Traces
from tachoscope.beats.detection import Detections
from tachoscope.beats.grouping import LEGIBLE_SHARE, NO_GROUP, Grouping, Shape, group_runs
from tachoscope.beats.peaks import refine_peaks
from tachoscope.beats.scales import QRS_S, samples_of
from tachoscope.beats.templates import RUNS_AT_ONCE, slopes_of
from tachoscope.progress import Progress
from tachoscope.recording import Bools, Floats, Ints

PIECE_BEATS = 400
REMEMBERED_SHAPES = 8
RELATED_SHAPE = 0.7
"""The correlation from which a shape takes its mark from an earlier one, and a beat from a shape."""
FIRST_LEAD_BONUS = 3.0
"""Breathing shifts the leads against each other, and the first is the one on which the marks are drawn."""
UNREADABLE_NOISE = 0.7
LONE_LIKENESS, LONE_LIKENESS_IN_NOISE = 0.6, 0.5
"""Below it, a beat is marked on its own peak. In noise, a poor match with a shape is still the better guide."""


@dataclass(frozen=True, eq=False)
class Marks:
    positions: Floats
    """In working samples."""
    groups: Ints
    """The beat's shape, numbered afresh in each piece from the most common, or `NO_GROUP`."""
    pieces: Ints
    """The number of the run of beats within which it was grouped."""
    likeness: Floats
    """The correlation with the nearest shape."""

    def __getitem__(self, which: Bools | Ints | slice) -> "Marks":
        return Marks(*(column[which] for column in vars(self).values()))

    def parts(self) -> list[slice]:
        """The beats of each piece."""
        starts = np.flatnonzero(np.diff(self.pieces, prepend=-1)).tolist()
        return [slice(start, stop) for start, stop in pairwise([*starts, len(self.pieces)])]

    def with_strays(self, strays: Bools, positions: Floats) -> "Marks":
        """With the `strays` at their `positions` and in no group."""
        groups, likeness = np.where(strays, NO_GROUP, self.groups), np.where(strays, 0.0, self.likeness)
        return Marks(np.where(strays, positions, self.positions), groups, self.pieces, likeness)


@dataclass(frozen=True, eq=False)
class _Marked:
    shape: Shape
    mark: float
    """In samples from the template's middle."""


def align(traces: Traces, detections: Detections, progress: Progress) -> Marks:
    count = len(detections.positions)
    marks = Marks(np.zeros(count), np.full(count, NO_GROUP), np.zeros(count, np.intp), np.zeros(count))
    readable = (detections.noise < UNREADABLE_NOISE) & (detections.weights > 0)
    weights = detections.weights * (readable | ~readable.any(axis=1, keepdims=True))
    weights[:, 0] *= FIRST_LEAD_BONUS
    runs = [np.arange(*piece) for piece in pieces(count, PIECE_BEATS)] if count else []
    # Marks are handed on from piece to piece, so begin where the first lead can be read, and work outwards.
    origin = next((k for k, run in enumerate(runs) if readable[run, 0].mean() > LEGIBLE_SHARE), 0)
    order = [*range(origin, len(runs)), *reversed(range(origin))]
    groupings = group_runs(traces, detections.positions, weights, readable, [runs[k] for k in order])
    known: list[_Marked] = []
    known_at_origin: list[_Marked] = []
    for done, (k, grouping) in enumerate(zip(order, groupings, strict=True)):
        progress(done / len(order))
        if k == origin - 1:
            known = known_at_origin
        marked, run = _mark_shapes(grouping, known), runs[k]
        shifts = np.array([*(each.mark for each in marked), 0.0])  # the last is for `NO_GROUP`
        marks.positions[run] = grouping.middles + shifts[grouping.groups]
        marks.groups[run], marks.pieces[run], marks.likeness[run] = grouping.groups, k, grouping.likeness
        known = (marked + known)[:REMEMBERED_SHAPES]
        if k == origin:
            known_at_origin = known
    marks.groups[marks.likeness < RELATED_SHAPE] = NO_GROUP
    lone = np.flatnonzero(marks.likeness < np.where(readable.all(axis=1), LONE_LIKENESS, LONE_LIKENESS_IN_NOISE))
    for start, stop in pieces(len(lone), PIECE_BEATS * RUNS_AT_ONCE):
        some = lone[start:stop]
        marks.positions[some] = _own_peaks(traces, detections.positions[some], readable[some])
    return marks


def _mark_shapes(grouping: Grouping, known: list[_Marked]) -> list[_Marked]:
    marked: list[_Marked] = []
    for shape in grouping.shapes:
        # Variants of a shape alternate from beat to beat, so they must share a point even if it is not their peak.
        mark = _inherited_mark(shape, marked)
        marked.append(_Marked(shape, _choose_mark(shape, known) if mark is None else mark))
    return marked


def _choose_mark(shape: Shape, known: list[_Marked]) -> float:
    """The main peak, or the peak that marked this shape before for as long as it is not much smaller."""
    inherited = _inherited_mark(shape, known)
    if inherited is not None and not shape.legible[0]:
        return inherited
    wave = shape.template[shape.legible.argmax()]
    middle = len(wave) // 2
    wave = wave - np.sort(wave)[middle]
    heights = np.abs(wave)
    peaks = 1 + np.flatnonzero((heights[1:-1] >= heights[:-2]) & (heights[1:-1] >= heights[2:]))
    if len(peaks) == 0:
        return 0.0
    # A peak far from the burst's middle is more likely the start of the T wave.
    merits = heights[peaks] * (1 - 0.5 * ((peaks - middle) / middle) ** 2)
    peak = peaks[(merits >= 0.85 * merits.max()).argmax()]  # of R and S about as large, the earlier
    if inherited is not None:
        distances = np.where(merits > 0.45 * merits.max(), np.abs(peaks - middle - inherited), np.inf)
        if distances.min() < samples_of(0.3 * QRS_S):
            peak = peaks[distances.argmin()]
    upright = wave * np.sign(wave[peak])
    return float(refine_peaks(upright[None], np.array([peak]))[0] - middle)


def _inherited_mark(shape: Shape, known: list[_Marked]) -> float | None:
    """Where the mark of the first related shape falls on this template."""
    slopes = slopes_of(shape.template)
    for other in known:
        shared, earlier = np.minimum(shape.weights, other.shape.weights), slopes_of(other.shape.template)
        products = shared @ [np.correlate(new, old, "same") for new, old in zip(slopes, earlier, strict=True)]
        norm = np.sqrt(float(shared @ (slopes**2).sum(axis=1)) * float(shared @ (earlier**2).sum(axis=1)))
        if products.max() > RELATED_SHAPE * norm + TINY:
            shift = refine_peaks(products[None], products.argmax(keepdims=True))[0] - len(products) // 2
            return float(other.mark + shift)
    return None


def _own_peaks(traces: Traces, positions: Ints, readable: Bools) -> Floats:
    """For beats like no other: the largest deflection near the burst, in the first lead that can be read."""
    half, reach = samples_of(1.5 * QRS_S), samples_of(0.6 * QRS_S)
    indices = np.clip(positions[:, None] + np.arange(-half, half + 1), 0, len(traces) - 1)
    waves = traces.samples[readable.argmax(axis=1)[:, None], indices]
    heights = np.abs(waves - np.median(waves, axis=1, keepdims=True))[:, half - reach : half + reach + 1]
    return positions - reach + refine_peaks(heights, heights.argmax(axis=1))
