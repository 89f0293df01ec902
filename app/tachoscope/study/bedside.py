"""The ratios of the classic cardiovascular reflex tests (after Ewing), from normal intervals only."""

import numpy as np

from tachoscope.hrv.catalogue import Index
from tachoscope.hrv.intervals import Fate, Intervals
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.analysis import intervals_in
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import Stage
from tachoscope.recording import Bools, Span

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
_LEAST_NORMAL_SHARE = 0.7
_FEWEST_BREATHS = 3


def bedside_ratio(state: Snapshot, stage: Stage) -> Value:
    """For the test that the stage names."""
    _, intervals = intervals_in(state, Span(stage.start_s, stage.end_s + 60))
    times_s = intervals.end_times_s
    if stage.test == "standing":
        numbers = np.arange(1, len(intervals) + 1)
        if len(intervals) < 40 or np.any(intervals.fates[:40] == Fate.GAP):
            return Unavailable("Needs 40 beats after standing up, with no gap among them.")
        return _ratio(intervals, (numbers >= 20) & (numbers <= 40), (numbers >= 5) & (numbers <= 25))
    if stage.test == "valsalva":
        if not len(intervals) or times_s[-1] < stage.end_s + 20:
            return Unavailable("Needs at least 20 s of beats after the strain.")
        return _ratio(intervals, (times_s > stage.end_s) & (times_s <= stage.end_s + 30), times_s <= stage.end_s + 5)
    return _breathing_ratio(intervals, stage, state.settings.breath_s)


def _normal_ms(intervals: Intervals, among: Bools) -> np.ndarray | None:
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
    breaths = (_normal_ms(intervals, numbers == number) for number in range(int(stage.duration_s / breath_s + 0.2)))
    extremes_ms = [(breath.max(), breath.min()) for breath in breaths if breath is not None]
    if len(extremes_ms) < _FEWEST_BREATHS:
        return Unavailable(f"Needs {_FEWEST_BREATHS} breaths of {breath_s:g} s with mostly normal intervals.")
    longest_ms, shortest_ms = np.mean(extremes_ms, axis=0)
    return float(longest_ms / shortest_ms)
