"""Groups beats by shape and puts each one's mark on the same point of its shape, between the samples.

The mark is chosen once, on the main peak of the group's average in the first lead. Each beat is then aligned with
that average as a whole, so its mark cannot hop between R and S, nor move when another lead takes over.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tachoscope.beats.conditioning import Traces
from tachoscope.beats.detection import Detections
from tachoscope.beats.series import TINY, Array, pieces, refine_peaks
from tachoscope.beats.templates import SAME_SHAPE, Stretches, slopes_of
from tachoscope.progress import Progress
from tachoscope.recording import Bools, Floats, Ints

PIECE_BEATS = 400
MOST_GROUPS = 5
"""In one piece."""
REMEMBERED_SHAPES = 8
RELATED_SHAPE = 0.7
"""The correlation from which a shape takes its mark from an earlier one, and a beat from a shape."""
FIRST_LEAD_BONUS = 3.0
"""Breathing shifts the leads against each other, and the first is the one on which the marks are drawn."""
UNREADABLE_NOISE = 0.7
NO_GROUP = -1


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
class _Shape:
    template: Array
    weights: Array
    """How much each lead counted; nothing if it could not be read."""
    mark: float
    """In samples from the template's middle."""


def align(traces: Traces, detections: Detections, progress: Progress) -> Marks:
    count = len(detections.positions)
    marks = Marks(np.zeros(count), np.full(count, NO_GROUP), np.zeros(count, np.intp), np.zeros(count))
    readable = (detections.noise < UNREADABLE_NOISE) & (detections.weights > 0)
    weights = detections.weights * (readable | ~readable.any(axis=1, keepdims=True))
    weights[:, 0] *= FIRST_LEAD_BONUS
    parts = [slice(*piece) for piece in pieces(count, PIECE_BEATS)] if count else []
    # Marks are handed on from piece to piece, so begin where the first lead can be read, and work outwards.
    origin = next((k for k, part in enumerate(parts) if readable[part, 0].mean() > 0.2), 0)
    known: list[_Shape] = []
    known_at_origin: list[_Shape] = []
    for done, k in enumerate([*range(origin, len(parts)), *reversed(range(origin))]):
        progress(done / len(parts))
        part = parts[k]
        marks.pieces[part] = k
        if k == origin - 1:
            known = known_at_origin
        stretches = Stretches.around(traces, detections.positions[part], weights[part])
        (marks.positions[part], marks.groups[part], marks.likeness[part]), known = _align_piece(
            stretches, readable[part], known
        )
        if k == origin:
            known_at_origin = known
    return marks


def _align_piece(
    stretches: Stretches, readable: Bools, known: list[_Shape]
) -> tuple[tuple[Floats, Ints, Floats], list[_Shape]]:
    count = len(stretches.positions)
    positions, groups = np.zeros(count), np.full(count, NO_GROUP)
    likeness, best_scores = np.zeros(count), np.full(count, -np.inf)
    shapes: list[_Shape] = []
    remaining = np.arange(count)
    while len(shapes) < MOST_GROUPS and len(remaining) >= (3 if shapes else 1):
        template = stretches[remaining].common_template()
        correlations, middles = stretches.match(template)
        members = remaining[correlations[remaining] >= SAME_SHAPE * min(1.0, correlations[remaining].max())]
        if len(members) < (3 if shapes else 1):
            break
        legible = readable[members].mean(axis=0) > 0.2
        weights = stretches.weights[members].mean(axis=0) * (legible | ~legible.any())
        # Variants of a shape alternate from beat to beat, so they must share a point even if it is not their peak.
        mark = _inherited_mark(template, weights, shapes)
        if mark is None:
            mark = _choose_mark(template, weights, legible, known, stretches.traces)
        # A near tie goes to the larger group, so that noise does not scatter one shape over several.
        scores = correlations + 0.03 * np.log(len(members))
        better = scores > best_scores
        best_scores[better], likeness[better] = scores[better], correlations[better]
        positions[better], groups[better] = middles[better] + mark, len(shapes)
        shapes.append(_Shape(template, weights, mark))
        remaining = np.setdiff1d(remaining, members, assume_unique=True)
    strays = np.flatnonzero(likeness < RELATED_SHAPE)
    groups[strays] = NO_GROUP
    # In noise, a poor match with a shape is still a better guide than the highest peak.
    lone = strays[(likeness[strays] < 0.5) | readable[strays].all(axis=1) & (likeness[strays] < 0.6)]
    positions[lone] = _own_peaks(stretches[lone], readable[lone])
    return (positions, groups, likeness), (shapes + known)[:REMEMBERED_SHAPES]


def _choose_mark(template: Array, weights: Array, readable: Bools, known: list[_Shape], traces: Traces) -> float:
    """The main peak, or the peak that marked this shape before for as long as it is not much smaller."""
    inherited = _inherited_mark(template, weights, known)
    if inherited is not None and not readable[0]:
        return inherited
    wave = template[readable.argmax()]
    heights = np.abs(wave - np.median(wave))
    middle = len(wave) // 2
    peaks = 1 + np.flatnonzero((heights[1:-1] >= heights[:-2]) & (heights[1:-1] >= heights[2:]))
    if len(peaks) == 0:
        return 0.0
    # A peak far from the burst's middle is more likely the start of the T wave.
    merits = heights[peaks] * (1 - 0.5 * ((peaks - middle) / middle) ** 2)
    peak = peaks[(merits >= 0.85 * merits.max()).argmax()]  # of R and S about as large, the earlier
    if inherited is not None:
        distances = np.where(merits > 0.45 * merits.max(), np.abs(peaks - middle - inherited), np.inf)
        if distances.min() < traces.scales.samples(0.3 * traces.scales.qrs_s):
            peak = peaks[distances.argmin()]
    upright = (wave - np.median(wave)) * np.sign(wave[peak] - np.median(wave))
    return float(refine_peaks(upright[None], np.array([peak]))[0] - middle)


def _inherited_mark(template: Array, weights: Array, known: list[_Shape]) -> float | None:
    """Where the mark of the first related shape falls on this template."""
    slopes = slopes_of(template)
    for shape in known:
        shared, earlier = np.minimum(weights, shape.weights), slopes_of(shape.template)
        products = shared @ [np.correlate(new, old, "same") for new, old in zip(slopes, earlier, strict=True)]
        norm = np.sqrt(float(shared @ (slopes**2).sum(axis=1)) * float(shared @ (earlier**2).sum(axis=1)))
        if products.max() > RELATED_SHAPE * norm + TINY:
            shift = refine_peaks(products[None], products.argmax(keepdims=True))[0] - len(products) // 2
            return float(shape.mark + shift)
    return None


def _own_peaks(stretches: Stretches, readable: Bools) -> Floats:
    """For beats like no other: the largest deflection near the burst, in the first lead that can be read."""
    scales = stretches.traces.scales
    half, reach = scales.samples(1.5 * scales.qrs_s), scales.samples(0.6 * scales.qrs_s)
    indices = np.clip(stretches.positions[:, None] + np.arange(-half, half + 1), 0, len(stretches.traces) - 1)
    waves = stretches.traces.samples[readable.argmax(axis=1)[:, None], indices]
    heights = np.abs(waves - np.median(waves, axis=1, keepdims=True))[:, half - reach : half + reach + 1]
    return stretches.positions - reach + refine_peaks(heights, heights.argmax(axis=1))
