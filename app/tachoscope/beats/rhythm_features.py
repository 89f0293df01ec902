"""Describes each beat's place in the rhythm, on the scales that the networks take. It decides no label."""

import numpy as np
from scipy import ndimage

from tachoscope.beats.arrays import Array, Features
from tachoscope.beats.neighbours import running_quantile, running_quantile_of, shifted
from tachoscope.beats.timing_features import measure_timing
from tachoscope.beats.timing_rule import TimingVerdict
from tachoscope.recording import Bools, Floats

RUN_REACH = range(1, 7)
"""How many beats away the start and the end of a fast run are looked for."""


def measure_rhythm(times_s: Floats, broken: Bools, normal: Bools, verdict: TimingVerdict) -> Features:
    """`broken` marks the intervals to pass over, and `normal` the beats so far taken as sinus. Needs two beats."""
    timing = measure_timing(times_s, broken, normal)
    logs, usual, latest = np.log([timing.before_s, timing.usual_s, timing.latest_s]).astype(np.float32)
    after, steps = shifted(logs, 1), logs - shifted(logs, -1)
    variation = (timing.variation + 0.008).astype(np.float32)
    sinus = normal & np.roll(normal, 1)
    changes = {
        "drop": logs - latest,
        "before": logs - usual,
        "after": after - usual,
        "rebound": after - logs,
        "overshoot": after - shifted(logs, 2),
    }
    # These need no labels, so they still hold where the first look took deep breaths for ectopic beats.
    spread = running_quantile(logs, 41, 0.8) - running_quantile(logs, 41, 0.4) + 0.01
    small_steps = np.clip(steps, -0.15, 0.15)
    products = ndimage.uniform_filter1d([small_steps * shifted(small_steps, -1), small_steps**2], 41)
    steady_before = np.max([np.minimum(shifted(logs, -k), shifted(logs, -k - 1)) for k in RUN_REACH], axis=0)
    return {
        **{f"interval{k:+d}": _squashed(shifted(logs, k) - usual) for k in range(-3, 4)},
        **{f"{name}_in_variations": np.arcsinh(change / (2 * variation)) for name, change in changes.items()},
        "drop": _squashed(logs - latest),
        "shortening": np.clip(logs - usual, -0.35, 0.1),
        "usual_interval": np.clip(usual, -1, 0.4),
        "variation": np.log(variation),
        "against_minute": _squashed(logs - running_quantile_of(logs, sinus, 61)),
        "against_shortest": _squashed(logs - running_quantile_of(logs, sinus, 61, 0.1)),
        "usual_against_minutes": _squashed(usual - running_quantile_of(logs, sinus, 121)),
        "fall_before": _squashed(steady_before - logs),
        "rise_after": _squashed(np.max([shifted(steps, k) for k in RUN_REACH], axis=0)),
        "smoothness": products[0] / (products[1] + 1e-5),
        "spread": np.log(spread),
        "before_in_spreads": np.arcsinh((logs - running_quantile(logs, 41)) / (2 * spread)),
        "irregularity": np.log(running_quantile(np.abs(steps), 31) + 0.008),
        "earliness": np.arcsinh(verdict.earliness),
        "compensation": np.arcsinh(verdict.compensation),
        "in_run": verdict.in_run,
        "normal_before": shifted(normal, -1),
        "normal_after": shifted(normal, 1),
    }


def _squashed(log_ratios: Array) -> Array:
    """Linear over the tenth or so in which most decisions fall, and flatter beyond."""
    return np.arcsinh(8 * np.clip(log_ratios, -1.2, 1.2))
