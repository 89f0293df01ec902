"""The ratios of the classic cardiovascular reflex tests (after Ewing), from normal intervals only."""

import numpy as np

from tachoscope.hrv.catalogue import Index
from tachoscope.hrv.intervals import Fate, Intervals
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.analysis import intervals_in
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import Stage
from tachoscope.recording import Bools, Floats, Span

_GROUP, _SOURCE = "Bedside tests", "After Ewing"
# fmt: off
BEDSIDE = {
    "standing": Index(_GROUP, "ratio_30_15", "30:15 ratio", "", 2, _SOURCE,
                      "The longest of intervals 20 to 40 after standing up, over the shortest of intervals 5 to 25."),
    "valsalva": Index(_GROUP, "valsalva_ratio", "Valsalva ratio", "", 2, _SOURCE,
                      "The longest interval in the 30 s after the strain, over the shortest up to 5 s after it."),
    "deep_breathing": Index(_GROUP, "ei_ratio", "E:I ratio", "", 2, _SOURCE,
                            "The mean of each breath's longest interval, over the mean of each breath's shortest."),
}
# fmt: on
BEDSIDE_INDICES = {index.key: index for index in BEDSIDE.values()}

_LEAST_NORMAL_SHARE = 0.7
_FEWEST_BREATHS = 3
_BREATH_MAY_LACK = 0.2  # of its length, where the stage ends a little early
_SEARCHED_AFTER_S = 60.0
# The first and last interval searched, counted from 1 at standing up.
_LONGEST_AMONG, _SHORTEST_AMONG = (20, 40), (5, 25)
# After the end of the strain.
_LONGEST_WITHIN_S, _SHORTEST_WITHIN_S, _LEAST_RECOVERY_S = 30.0, 5.0, 20.0


def bedside_values(state: Snapshot, stage: Stage) -> dict[str, Value]:
    """The stage's ratio under its key; nothing if it names no test."""
    return {BEDSIDE[stage.test].key: bedside_ratio(state, stage)} if stage.test else {}


def bedside_ratio(state: Snapshot, stage: Stage) -> Value:
    """For the test that the stage names."""
    _, intervals = intervals_in(state, Span(stage.start_s, stage.end_s + _SEARCHED_AFTER_S))
    if stage.test == "standing":
        return _standing_ratio(intervals)
    if stage.test == "valsalva":
        return _valsalva_ratio(intervals, stage.end_s)
    return _breathing_ratio(intervals, stage, state.settings.breath_s)


def _standing_ratio(intervals: Intervals) -> Value:
    numbers, needed = np.arange(1, len(intervals) + 1), _LONGEST_AMONG[1]
    if len(intervals) < needed or np.any(intervals.fates[:needed] == Fate.GAP):
        return Unavailable(f"Needs {needed} beats after standing up, with no gap among them.")
    longest, shortest = ((numbers >= first) & (numbers <= last) for first, last in (_LONGEST_AMONG, _SHORTEST_AMONG))
    return _ratio(intervals, longest, shortest)


def _valsalva_ratio(intervals: Intervals, release_s: float) -> Value:
    after_s = intervals.end_times_s - release_s
    if not len(intervals) or after_s[-1] < _LEAST_RECOVERY_S:
        return Unavailable(f"Needs at least {_LEAST_RECOVERY_S:g} s of beats after the strain.")
    return _ratio(intervals, (after_s > 0) & (after_s <= _LONGEST_WITHIN_S), after_s <= _SHORTEST_WITHIN_S)


def _normal_ms(intervals: Intervals, among: Bools) -> Floats | None:
    """None where so many are missing that the true extreme may be among them."""
    values_ms = intervals.measured_ms[among & (intervals.fates == Fate.KEPT)]
    return values_ms if len(values_ms) >= max(_LEAST_NORMAL_SHARE * among.sum(), 2) else None


def _ratio(intervals: Intervals, longest_among: Bools, shortest_among: Bools) -> Value:
    long_ms, short_ms = _normal_ms(intervals, longest_among), _normal_ms(intervals, shortest_among)
    if long_ms is None or short_ms is None:
        return Unavailable("Too many intervals of the test are not normal. Review its beats.")
    return float(long_ms.max() / short_ms.min())


def _breathing_ratio(intervals: Intervals, stage: Stage, breath_s: float) -> Value:
    numbers = np.floor((intervals.end_times_s - stage.start_s) / breath_s)
    breath_count = int(stage.duration_s / breath_s + _BREATH_MAY_LACK)
    breaths = (_normal_ms(intervals, numbers == number) for number in range(breath_count))
    extremes_ms = [(breath.max(), breath.min()) for breath in breaths if breath is not None]
    if len(extremes_ms) < _FEWEST_BREATHS:
        return Unavailable(f"Needs {_FEWEST_BREATHS} breaths of {breath_s:g} s with mostly normal intervals.")
    longest_ms, shortest_ms = np.mean(extremes_ms, axis=0)
    return float(longest_ms / shortest_ms)
