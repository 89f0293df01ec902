"""Chooses the sequence of candidates that best joins the evidence for each with a plausible rhythm."""

import numpy as np

from tachoscope.beats.scales import TimeScales
from tachoscope.beats.series import Array
from tachoscope.recording import Bools, Floats

LOOK_BACK = 10
"""How many candidates back each is tried as the beat before. Of the earlier ones, only the best is."""
LANE = 160
OVERLAP = 24
LANES_AT_ONCE = 256
PAUSE_COST = 2.0
EARLY_COST = 3.0
WAVE_COST = 5.0


def best_sequence(
    times_s: Floats, evidence: Array, sharpness: Array, usual_s: Floats | None, scales: TimeScales
) -> Bools:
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
        intervals_s = _changes_from_predecessors(lane_times_s - lane_times_s[0])
        rises = _changes_from_predecessors(np.log(sharpness.take(indices, mode="clip") + 1e-6))
        costs = _wave_costs(intervals_s, rises, scales)
        lane_usual_s = None if usual_s is None else usual_s.take(indices[LOOK_BACK:], mode="clip").astype(np.float32)
        if lane_usual_s is not None:
            costs += _rhythm_costs(intervals_s / lane_usual_s[:, None])
        chosen.append(_viterbi(gains, costs, lane_times_s[LOOK_BACK:], lane_usual_s)[OVERLAP:-OVERLAP].T.ravel())
    return np.concatenate(chosen)[:count]


def _changes_from_predecessors(values: Array) -> Array:
    """Each value less each of those before it, from (step, lane) to (step, predecessor, lane)."""
    values = values.astype(np.float32)
    earlier = np.lib.stride_tricks.sliding_window_view(values[:-1], LOOK_BACK, axis=0).transpose(0, 2, 1)
    return np.subtract(values[LOOK_BACK:, None], earlier, order="C")


def _wave_costs(intervals_s: Array, rises: Array, scales: TimeScales) -> Array:
    """A much blunter burst just after a beat is its T wave, and just before it, its P wave."""
    costs = np.zeros_like(intervals_s)
    close = intervals_s < 1.2 * scales.t_wave_s
    intervals_s, rises = intervals_s[close], rises[close]
    t_wave = np.clip(-rises - 0.5, 0, 1) * np.clip(5 * (1.2 - intervals_s / scales.t_wave_s), 0, 1)
    p_wave = np.clip(rises - 0.5, 0, 1) * np.clip(5 * (1.0 - intervals_s / scales.t_wave_s), 0, 1)
    crowding = np.maximum(4 * (1.27 - intervals_s / scales.refractory_s), 0)
    costs[close] = np.where(intervals_s < scales.refractory_s, np.inf, WAVE_COST * (t_wave + p_wave + crowding))
    return costs


def _rhythm_costs(relative_intervals: Array) -> Array:
    """Both costs are mild beside the evidence for a clear beat, so that rhythm settles only doubtful cases."""
    lateness = np.log(np.maximum(relative_intervals, 1e-3))
    return np.maximum(-EARLY_COST * (lateness + 0.08), 0) + np.clip(5 * (lateness - 0.15), 0, PAUSE_COST)


def _viterbi(gains: Array, costs: Array, times_s: Floats, usual_s: Array | None) -> Bools:
    """The chosen steps of each lane, as (step, lane)."""
    steps, lane_count = gains.shape
    lanes = np.arange(lane_count)
    totals = np.full((LOOK_BACK + steps, lane_count), -np.inf)
    previous = np.empty((steps, lane_count), np.intp)
    best_earlier, best_earlier_step = np.zeros(lane_count), np.full(lane_count, -1)
    for step in range(steps):
        options = totals[step : step + LOOK_BACK] - costs[step]
        choice = options.argmax(axis=0)
        linked, after_pause = options[choice, lanes], best_earlier
        if usual_s is not None:
            waited = (times_s[step] - times_s[best_earlier_step, lanes]) / usual_s[step]
            after_pause = best_earlier - np.where(best_earlier_step < 0, PAUSE_COST, _rhythm_costs(waited))
        previous[step] = np.where(linked >= after_pause, choice + step - LOOK_BACK, best_earlier_step)
        totals[step + LOOK_BACK] = np.maximum(linked, after_pause) + gains[step]
        best_earlier_step = np.where(totals[step] > best_earlier, step - LOOK_BACK, best_earlier_step)
        best_earlier = np.maximum(best_earlier, totals[step])

    chosen = np.zeros((steps, lane_count), bool)
    current = totals[LOOK_BACK:].argmax(axis=0)
    while (going := current >= 0).any():
        chosen[current[going], lanes[going]] = True
        current = np.where(going, previous[current, lanes], -1)
    return chosen
