"""Chooses the sequence of candidates that best joins the evidence for each with a plausible rhythm."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tachoscope.beats.arrays import FAINT, Array
from tachoscope.beats.scales import REFRACTORY_S, T_WAVE_S
from tachoscope.recording import Bools, Floats

LOOK_BACK = 10
"""How many candidates back each is tried as the beat before. Of the earlier ones, only the best is."""
LANE = 160
OVERLAP = 24
"""In candidates: the length of a lane, and how far it looks into its neighbours."""
LANES_AT_ONCE = 1024
COSTS_AT_ONCE = 60_000
"""Few enough to stay in the processor's cache."""

# In log odds, like the evidence.
PAUSE_COST = 2.0
EARLY_COST = 3.0
WAVE_COST = 5.0


def best_sequence(times_s: Floats, evidence: Array, sharpness: Array, usual_s: Floats | None) -> Bools:
    """Which candidates are beats, by Viterbi's algorithm.

    `evidence` is the log odds of each candidate alone, `sharpness` its height in the upper band and `usual_s` the
    usual interval near it, if known. The choice depends only on the last few beats, so the recording is cut into
    overlapping lanes that advance side by side, and the loop in Python is short.
    """
    count = len(times_s)
    lane = max(1, min(LANE, count))
    chosen = [np.zeros(0, bool)]
    for first in range(0, count, LANE * LANES_AT_ONCE):
        starts = np.arange(first, min(count, first + LANE * LANES_AT_ONCE), lane)
        indices = np.arange(-OVERLAP - LOOK_BACK, lane + OVERLAP)[:, None] + starts
        real = (indices >= 0) & (indices < count)
        gains = np.where(real, evidence.take(indices, mode="clip"), -np.inf)[LOOK_BACK:]
        lane_times_s = times_s.take(indices, mode="clip")
        lane_usual_s = None if usual_s is None else usual_s.take(indices[LOOK_BACK:], mode="clip").astype(np.float32)
        log_sharpness = np.log(sharpness.take(indices, mode="clip") + FAINT)
        costs = _link_costs(lane_times_s - lane_times_s[0], log_sharpness, lane_usual_s)
        chosen.append(_viterbi(gains, costs, lane_times_s[LOOK_BACK:], lane_usual_s)[OVERLAP:-OVERLAP].T.ravel())
    return np.concatenate(chosen)[:count]


def _link_costs(times_s: Floats, log_sharpness: Array, usual_s: Array | None) -> Iterator[Array]:
    """For each step, what it costs to follow each of those before it, as (predecessor, lane)."""
    step_count = max(1, COSTS_AT_ONCE // (LOOK_BACK * times_s.shape[1]))
    for first in range(0, len(times_s) - LOOK_BACK, step_count):
        steps = slice(first, first + step_count + LOOK_BACK)
        intervals_s = _changes_from_predecessors(times_s[steps])
        if usual_s is None:
            costs = np.zeros_like(intervals_s)
        else:
            costs = _rhythm_costs(intervals_s / usual_s[first : first + step_count, None])
        # Only the last few predecessors can be near enough to belong to the same beat.
        near = slice(np.argmax(intervals_s.min(axis=(0, 2)) < 1.2 * T_WAVE_S), None)
        rises = _changes_from_predecessors(log_sharpness[steps])
        costs[:, near] += _wave_costs(intervals_s[:, near], rises[:, near])
        yield from costs


def _changes_from_predecessors(values: Array) -> Array:
    """Each value less each of those before it, from (step, lane) to (step, predecessor, lane)."""
    values = values.astype(np.float32)
    earlier = sliding_window_view(values[:-1], LOOK_BACK, axis=0).transpose(0, 2, 1)
    return np.subtract(values[LOOK_BACK:, None], earlier, order="C")


def _wave_costs(intervals_s: Array, rises: Array) -> Array:
    """A much blunter burst just after a beat is its T wave, and just before it, its P wave."""
    t_wave = np.clip(-rises - 0.5, 0, 1) * np.clip(5 * (1.2 - intervals_s / T_WAVE_S), 0, 1)
    p_wave = np.clip(rises - 0.5, 0, 1) * np.clip(5 * (1.0 - intervals_s / T_WAVE_S), 0, 1)
    crowding = np.maximum(4 * (1.27 - intervals_s / REFRACTORY_S), 0)
    costs = WAVE_COST * (t_wave + p_wave + crowding)
    costs[intervals_s < REFRACTORY_S] = np.inf
    return costs


def _rhythm_costs(relative_intervals: Array) -> Array:
    """Both costs are mild beside the evidence for a clear beat, so that rhythm settles only doubtful cases."""
    lateness = np.log(relative_intervals.clip(1e-3, np.inf))
    return (-EARLY_COST * (lateness + 0.08)).clip(0, np.inf) + (5 * (lateness - 0.15)).clip(0, PAUSE_COST)


def _viterbi(gains: Array, costs: Iterator[Array], times_s: Floats, usual_s: Array | None) -> Bools:
    """The chosen steps of each lane, as (step, lane)."""
    steps, lane_count = gains.shape
    lanes = np.arange(lane_count)
    totals = np.full((LOOK_BACK + steps, lane_count), -np.inf)
    previous = np.empty((steps, lane_count), np.intp)
    best_earlier, best_earlier_step = np.zeros(lane_count), np.full(lane_count, -1)
    best_earlier_s = times_s[-1]
    lags = np.arange(LOOK_BACK, 0, -1, dtype=np.uint8)[:, None]
    for step, step_costs in enumerate(costs):
        options = totals[step : step + LOOK_BACK] - step_costs
        linked, after_pause = options.max(axis=0), best_earlier
        lag = ((options == linked) * lags).max(axis=0).astype(np.intp)  # `argmax` is slow along this axis
        if usual_s is not None:
            waited = (times_s[step] - best_earlier_s) / usual_s[step]
            after_pause = best_earlier - np.where(best_earlier_step < 0, PAUSE_COST, _rhythm_costs(waited))
        previous[step] = np.where(linked >= after_pause, step - lag, best_earlier_step)
        totals[step + LOOK_BACK] = np.maximum(linked, after_pause) + gains[step]
        better = totals[step] > best_earlier
        best_earlier_step = np.where(better, step - LOOK_BACK, best_earlier_step)
        best_earlier_s = np.where(better, times_s[max(step - LOOK_BACK, 0)], best_earlier_s)
        best_earlier = np.maximum(best_earlier, totals[step])

    chosen = np.zeros((steps, lane_count), bool)
    current = totals[LOOK_BACK:].argmax(axis=0)
    while (going := current >= 0).any():
        chosen[current[going], lanes[going]] = True
        current = np.where(going, previous[current, lanes], -1)
    return chosen
