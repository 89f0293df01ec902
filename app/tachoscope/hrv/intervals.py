"""From beats to intervals: which are normal, and what the correction does with the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np

from tachoscope.hrv.series import TIE_MS, Series
from tachoscope.recording import Beats, Bools, Codes, Floats, Label, Span, overlapping, runs_of

Correction = Literal["exclude", "linear", "spline", "none"]


class Fate(IntEnum):
    """What the analysis does with an interval."""

    KEPT = 0
    REPLACED = 1
    LEFT_OUT = 2
    GAP = 3
    """Its beats lie on either side of missing data, so it is no heart period at all."""


@dataclass(frozen=True, eq=False)
class Intervals:
    """Every interval of a run of beats. Interval k runs from beat k to beat k + 1."""

    end_times_s: Floats
    measured_ms: Floats
    corrected_ms: Floats
    fates: Codes
    is_normal: Bools

    def __len__(self) -> int:
        return len(self.fates)

    def __getitem__(self, which: slice) -> "Intervals":
        return Intervals(**{name: column[which] for name, column in vars(self).items()})

    @property
    def is_used(self) -> Bools:
        return self.fates <= Fate.REPLACED

    def series(self) -> Series:
        positions = np.flatnonzero(self.is_used)
        rr_ms = self.corrected_ms[positions]
        return Series(rr_ms, self.end_times_s[positions], positions, rr_ms)


@dataclass(frozen=True)
class IntervalRules:
    correction: Correction = "exclude"
    shortest_ms: float = 250.0
    longest_ms: float = 3000.0
    longest_replaced_run: int = 4


def classify_intervals(beats: Beats, gaps: Sequence[Span], excluded: Sequence[Span], rules: IntervalRules) -> Intervals:
    starts_s, ends_s = beats.times_s[:-1], beats.times_s[1:]
    measured_ms = (ends_s - starts_s) * 1000
    normal_beat = beats.labels == Label.N
    in_gap = overlapping(starts_s, ends_s, gaps)
    is_normal = (
        normal_beat[:-1]
        & normal_beat[1:]
        & ~in_gap
        & ~overlapping(starts_s, ends_s, excluded)
        & (measured_ms >= rules.shortest_ms - TIE_MS)
        & (measured_ms <= rules.longest_ms + TIE_MS)
    )
    fates = np.full(len(measured_ms), Fate.KEPT, dtype=np.uint8)
    if rules.correction != "none":
        fates[~is_normal] = Fate.LEFT_OUT
    fates[in_gap] = Fate.GAP

    corrected_ms = measured_ms
    if rules.correction in ("linear", "spline"):
        replace = _short_holes(is_normal, in_gap, rules.longest_replaced_run)
        fates[replace] = Fate.REPLACED
        corrected_ms = _interpolated(measured_ms, is_normal, replace, rules)
    return Intervals(ends_s, measured_ms, corrected_ms, fates, is_normal)


def _short_holes(is_normal: Bools, in_gap: Bools, longest_run: int) -> Bools:
    """Runs of other intervals that are short, hold no gap and have a normal interval on each side."""
    starts, stops = runs_of(~is_normal)
    gaps_before = np.concatenate([[0], np.cumsum(in_gap)])
    fillable = (
        (stops - starts <= longest_run)
        & (starts > 0)
        & (stops < len(is_normal))
        & (gaps_before[stops] == gaps_before[starts])
    )
    replace = np.zeros(len(is_normal), dtype=bool)
    replace[~is_normal] = np.repeat(fillable, stops - starts)
    return replace


def _interpolated(measured_ms: Floats, is_normal: Bools, replace: Bools, rules: IntervalRules) -> Floats:
    """Interpolates against beat number, so the number of intervals stays as it was."""
    corrected_ms = measured_ms.copy()
    if not replace.any():
        return corrected_ms
    if rules.correction == "linear":
        corrected_ms[replace] = np.interp(np.flatnonzero(replace), np.flatnonzero(is_normal), measured_ms[is_normal])
        return corrected_ms

    from scipy.interpolate import CubicSpline  # slow to import, and only this mode needs it

    # One spline a stretch: what lies beyond a gap or a long hole must not bend it.
    for start, stop in zip(*runs_of(is_normal | replace), strict=True):
        holes = start + np.flatnonzero(replace[start:stop])
        if len(holes):
            knots = start + np.flatnonzero(is_normal[start:stop])
            corrected_ms[holes] = CubicSpline(knots, measured_ms[knots], bc_type="natural")(holes)
    corrected_ms[replace] = np.clip(corrected_ms[replace], rules.shortest_ms, rules.longest_ms)
    return corrected_ms
