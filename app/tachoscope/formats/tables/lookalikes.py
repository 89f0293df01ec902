"""Numbers that have the size of RR intervals and are something else."""

from dataclasses import replace

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.likeness import spike_times_s
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.recording import Alternatives, Floats

_WORKING_RATE_HZ = 128
_JUDGED_VALUES = 200_000
_MOST_NEGATIVE_SHARE = 0.05
_LEAST_SLOPE_CORRELATION, _LEAST_SLOPE_CONTRAST = 0.15, 6
_FEWEST_INTERVALS, _FEWEST_LEVELS = 30, 10
_LOG_CHANCE_OF_WHOLE_RATES = -3.5
_LEAST_HELD_SHARE = 0.9
_FEWEST_STEPS = 8
_STEP_TOLERANCE = 0.05
_ROUND_STEP_S = 0.5
_LEAST_STANDARD_ERRORS = 2.5
_PAUSE_STEPS = 2.5
_MOSTLY, _NEARLY_ALL = 0.9, 0.995
_LEAST_SKIPPING_RATIO = 1.8
_LEAST_VARIATION_S, _LEAST_STEP_VARIATION = 1e-6, 0.3
_REMEDY = "Export the RR intervals instead."


class NotBeatToBeat(TachoscopeError):
    def __init__(self, content: str = "heart rates") -> None:
        super().__init__(f"The file holds {content}, which are not beat-to-beat intervals. {_REMEDY}")


def looks_like_signal(values: Floats) -> bool:
    """A converter's counts lie near 512 or 1000, as intervals in milliseconds do."""
    values = values[np.isfinite(values)][:_JUDGED_VALUES]
    if len(values) and np.mean(values < 0) > _MOST_NEGATIVE_SHARE + 1 / len(values):
        return True
    for step in (1, 2, 4, 8, 16):  # the rate is unknown, so each octave is tried
        if len(values) < 3 * _WORKING_RATE_HZ * step:
            break
        # A QRS complex rises for several samples, whereas an ectopic beat's short interval is followed by a long one.
        thinned = values[: len(values) // step * step].reshape(-1, step).mean(axis=1)
        slopes = np.diff(thinned)
        is_smooth = slopes[1:] @ slopes[:-1] > _LEAST_SLOPE_CORRELATION * (slopes @ slopes)
        is_spiky = np.quantile(np.abs(slopes), 0.99) > _LEAST_SLOPE_CONTRAST * np.median(np.abs(slopes))
        if is_smooth and is_spiky and spike_times_s(thinned, _WORKING_RATE_HZ) is not None:
            return True
    return False


def refuse_fixed_step(intervals_s: Floats, stamps_s: Floats) -> None:
    """Rows that come at a fixed step, whatever their intervals say, are readings of a heart rate."""
    steps_s, rr_s = np.diff(stamps_s), intervals_s[1:]
    known = np.isfinite(steps_s + rr_s)
    steps_s, rr_s = steps_s[known], rr_s[known]
    if len(steps_s) < _FEWEST_STEPS or (step_s := float(np.median(steps_s))) <= 0:
        return
    is_regular, is_running = np.abs(steps_s - step_s) < _STEP_TOLERANCE * step_s, steps_s < _PAUSE_STEPS * step_s
    regular_share = is_regular[is_running].mean()
    drift_s = float(np.ptp(np.cumsum((steps_s - rr_s)[is_running])))
    if regular_share <= _MOSTLY or drift_s <= _PAUSE_STEPS * step_s:
        return
    is_far_off = drift_s > _STEP_TOLERANCE * steps_s[is_running].sum()
    # A strap that counts in 1/1024 s drifts too, but its timestamps follow its intervals.
    follows = np.std(rr_s[is_regular] / steps_s[is_regular]) <= 0.5 * np.std(rr_s[is_regular] / step_s) + 1e-9
    is_timed = is_far_off or (regular_share > _NEARLY_ALL and not follows)
    if is_timed and not _skips_beats(steps_s[is_running], rr_s[is_running]):
        raise NotBeatToBeat(f"readings taken every {step_s:.3g} s")


def _skips_beats(steps_s: Floats, rr_s: Floats) -> bool:
    """Whether the rows are what a repeating pattern leaves, such as the one normal interval in three of trigeminy.

    Each step then holds its row's interval and at least one more, so it varies with the heart, as no timer does.
    """
    step_s = float(np.median(steps_s))
    if step_s < _LEAST_SKIPPING_RATIO * np.median(rr_s):
        return False
    if np.ptp(rr_s) < _LEAST_VARIATION_S:  # paced or simulated: either reading gives the same intervals
        return True
    # The median, since a timer that misses a tick or is set anew is a timer still.
    step_spread_s, rr_spread_s = (np.median(np.abs(each - np.median(each))) for each in (steps_s, rr_s))
    if step_spread_s < max(_LEAST_STEP_VARIATION * rr_spread_s, _LEAST_VARIATION_S):
        return False
    # A timer's jitter is variation too, but it never leads away from the ticks, and is unrelated to the intervals.
    tick_s = max(round(step_s / _ROUND_STEP_S), 1) * _ROUND_STEP_S
    strays_s = np.cumsum(steps_s - np.round(steps_s / tick_s) * tick_s)
    is_related = np.corrcoef(steps_s, rr_s)[0, 1] > _LEAST_STANDARD_ERRORS / np.sqrt(len(rr_s))
    return bool(is_related or np.std(strays_s) > np.std(steps_s))


def check_not_converted(intervals_s: Floats, options: ReadOptions) -> list[str]:
    """Refuses intervals worked out from a heart rate, or only warns if the user insists on them."""
    rr_ms = intervals_s[np.isfinite(intervals_s)] * 1000
    levels_ms = np.unique(rr_ms)
    if len(rr_ms) < _FEWEST_INTERVALS or levels_ms[0] < 100:
        return []
    fits_whole_bpm = np.abs(60_000 / np.maximum(np.round(60_000 / levels_ms), 1) - levels_ms) < 1
    telling_ms = levels_ms[np.abs(levels_ms / 25 - np.round(levels_ms / 25)) > 1e-6]  # 600, 750 and 800 fit anyway
    log_chance = np.log10(np.minimum(2 * 60_000 / telling_ms**2, 1)).sum()
    if fits_whole_bpm.all() and log_chance < _LOG_CHANCE_OF_WHOLE_RATES:
        problem = "Every interval is 60,000 ms divided by a whole heart rate, so this is not beat-to-beat data."
    elif len(levels_ms) >= _FEWEST_LEVELS and np.mean(np.diff(rr_ms) == 0) > _LEAST_HELD_SHARE:
        problem = "Each value is held for many rows, so this is a sampled signal and not beat-to-beat data."
    else:
        return []
    if options.kind == "rr":
        return [problem]
    raise AmbiguousInput(
        f"{problem} {_REMEDY}",
        "--kind rr to read it all the same",
        {"RR intervals all the same": replace(options, kind="rr")},
        Alternatives(kinds=("rr",)),
    )
