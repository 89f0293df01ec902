"""Exact counts of matching templates for the entropies, without comparing every pair.

Sorted by value, the matches of one value are a contiguous range. So the templates that match in one coordinate are
the difference of two prefix sets, and those that match in all are the intersection of such differences. The sets are
bitsets, 64 templates a word, built for one block of templates at a time. On 100,000 beats,
SciPy's k-d tree takes over 30 times as long.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Bools, Floats, Ints

_Bits = NDArray[np.uint64]
_BLOCK_TEMPLATES = 1024  # a block's prefix sets then fit the processor's cache
_QUERIES_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class Matches:
    """For each template, how many templates match it, itself included."""

    short: Ints
    """Among all templates of m values."""
    short_of_extendable: Ints
    """Among the templates of m values that have a next value."""
    long: Ints
    """Among the templates of m + 1 values; 0 for a template with no next value."""


def count_matches(
    values: Floats,
    starts: Ints,
    extendable: Bools,
    dimension: int,
    radius: float,
    progress: Progress = ignore_progress,
) -> Matches:
    """Matches within `radius`, in the maximum norm, of the templates of `dimension` values that begin at `starts`."""
    classes, first_match, after_matches = _value_classes(values, radius)
    # One more class, which matches nothing, stands for a missing next value.
    absent = len(first_match)
    first_match, after_matches = np.append(first_match, absent), np.append(after_matches, absent)
    templates = classes[np.minimum(starts + np.arange(dimension + 1)[:, None], len(values) - 1)]
    templates[-1, ~extendable] = absent

    ranks = _lexical_ranks(templates, progress)
    templates = templates[:, np.argsort(ranks)]
    # Equal templates have equal counts, and on a coarse sampling grid most templates have equals.
    repeats = np.bincount(ranks)
    queries = templates[:, np.cumsum(repeats) - repeats]
    lows, highs = first_match[queries], after_matches[queries]

    counts = np.zeros((3, len(repeats)), dtype=np.intp)
    for block_start in range(0, len(starts), _BLOCK_TEMPLATES):
        block = templates[:, block_start : block_start + _BLOCK_TEMPLATES]
        prefixes = [_PrefixSets(coordinate, absent + 1) for coordinate in block]
        with_next = prefixes[-1].between(np.array([0]), np.array([absent]))
        first, stop = np.searchsorted(queries[0], [first_match[block[0, 0]], after_matches[block[0, -1]]])
        for query_start in range(first, stop, _QUERIES_AT_ONCE):
            progress(block_start / len(starts))
            some = slice(query_start, min(query_start + _QUERIES_AT_ONCE, stop))
            matching = prefixes[0].between(lows[0, some], highs[0, some])
            for coordinate in range(1, dimension):
                matching &= prefixes[coordinate].between(lows[coordinate, some], highs[coordinate, some])
            short = _set_sizes(matching)
            counts[0, some] += short
            counts[1, some] += _set_sizes(matching & with_next) if block[-1].max() == absent else short
            matching &= prefixes[-1].between(lows[-1, some], highs[-1, some])
            counts[2, some] += _set_sizes(matching)
    return Matches(*counts[:, ranks])


def _value_classes(values: Floats, radius: float) -> tuple[Ints, Ints, Ints]:
    """Each value's class, and the range of classes that each class matches. A class's values match the same values."""
    levels, level_of_value = np.unique(values, return_inverse=True)
    after = np.searchsorted(levels, levels + radius, "right")
    # a + r is rounded, so at the very edge it can disagree with the definition, b − a ≤ r.
    padded = np.append(levels, np.inf)
    while np.any(step := (padded[after] - levels <= radius).astype(np.intp) - (padded[after - 1] - levels > radius)):
        after += step
    first = np.searchsorted(after, np.arange(len(levels)), "right")
    opens_class = np.append(True, (np.diff(first) > 0) | (np.diff(after) > 0))
    class_of_level = np.cumsum(opens_class) - 1
    return (
        class_of_level[level_of_value],
        class_of_level[first[opens_class]],
        class_of_level[after[opens_class] - 1] + 1,
    )


def _lexical_ranks(templates: Ints, progress: Progress) -> Ints:
    """Each column's place among the distinct columns, ordered by the first row, then by the second, and so on."""
    ranks = templates[0]
    for coordinate in templates[1:]:
        progress(0.0)
        ranks = np.unique(ranks * (coordinate.max() + 1) + coordinate, return_inverse=True)[1]
    return ranks


class _PrefixSets:
    """For one coordinate of a block of templates: the bitset of the templates below each class."""

    def __init__(self, classes: Ints, class_count: int) -> None:
        order = np.argsort(classes)
        sizes = np.arange(len(classes) + 1)
        self._count_below = np.repeat(sizes, np.diff(classes[order], prepend=-1, append=class_count))
        single_bits = np.zeros((len(sizes), -(-len(classes) // 64)), dtype=np.uint64)
        single_bits[sizes[1:], order // 64] = np.uint64(1) << (order % 64).astype(np.uint64)
        self._sets = np.bitwise_or.accumulate(single_bits, axis=0)

    def between(self, lows: Ints, highs: Ints) -> _Bits:
        """A row for each range: the templates whose class is at least `low` and below `high`."""
        members = self._sets.take(self._count_below[highs], axis=0)
        members ^= self._sets.take(self._count_below[lows], axis=0)
        return members


def _set_sizes(sets: _Bits) -> Ints:
    # einsum adds short rows several times faster than sum does.
    return np.einsum("ij->i", np.bitwise_count(sets).astype(np.uint16))
