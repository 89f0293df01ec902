"""Every pair of successive intervals in the span, whether the analysis uses it or not."""

from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.intervals import Fate
from tachoscope.hrv.poincare import Cloud
from tachoscope.model.analysis import Analysis
from tachoscope.recording import Codes, Floats, Ints, Label

LEFT_OUT = len(Cloud)
"""Kinds from here on are left-out pairs, by the label that spoiled them: `LEFT_OUT + Label.V`."""


@dataclass(frozen=True, eq=False)
class Pairs:
    a_ms: Floats
    b_ms: Floats
    next_ms: Floats
    """NaN at the end of a run."""
    beats: Ints
    """The beat between the two intervals."""
    kinds: Codes
    """A `Cloud`, or from `LEFT_OUT` on. By side, above the line counts as increasing and on it as neutral."""

    def __getitem__(self, which: np.ndarray) -> "Pairs":
        return Pairs(**{name: column[which] for name, column in vars(self).items()})

    def counts(self) -> list[int]:
        """For each cloud, then for all left-out pairs together."""
        return np.bincount(np.minimum(self.kinds, LEFT_OUT), minlength=LEFT_OUT + 1).tolist()


def pairs_of(analysis: Analysis, by_side: bool) -> Pairs:
    """The left-out ones come first, so that they are drawn underneath."""
    parts = (_left_out(analysis), _used(analysis, by_side))
    return Pairs(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in vars(parts[0])})


def _used(analysis: Analysis, by_side: bool) -> Pairs:
    points, series = analysis.points, analysis.series
    kinds = points.clouds
    if by_side:
        kinds = np.array([Cloud.DECREASING, Cloud.NEUTRAL, Cloud.INCREASING], dtype=np.uint8)[points.sides + 1]
    following_ms = np.append(series.rr_ms, [np.nan, np.nan])[points.starts + 2]
    next_ms = np.where(points.clouds == Cloud.NONE, np.nan, following_ms)
    return Pairs(points.a_ms, points.b_ms, next_ms, analysis.first_beat + series.positions[points.starts] + 1, kinds)


def _left_out(analysis: Analysis) -> Pairs:
    fates, measured_ms = analysis.intervals.fates, analysis.intervals.measured_ms
    worst = np.maximum(fates[:-1], fates[1:])
    starts = np.flatnonzero((worst != Fate.KEPT) & (worst != Fate.GAP))
    beats, labels = analysis.first_beat + starts + 1, analysis.state.beats.labels
    culprits = np.where(labels[beats] != Label.N, labels[beats], np.maximum(labels[beats - 1], labels[beats + 1]))
    following_ms = np.append(np.where(fates == Fate.GAP, np.nan, measured_ms), [np.nan, np.nan])
    kinds = (LEFT_OUT + culprits).astype(np.uint8)
    return Pairs(measured_ms[starts], measured_ms[starts + 1], following_ms[starts + 2], beats, kinds)
