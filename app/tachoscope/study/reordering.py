"""The same intervals played backwards, and in random order. The review is not touched."""

from dataclasses import replace

import numpy as np

from tachoscope.hrv.series import Series
from tachoscope.hrv.value import Value
from tachoscope.model import methods
from tachoscope.model.analysis import Analysis, with_series
from tachoscope.progress import Progress

_METHODS = (methods.run_entropy, methods.run_dfa)


def run_reorderings(analysis: Analysis, progress: Progress) -> dict[str, tuple[Analysis, dict[str, Value]]]:
    """Reversed, the holes are mirrored with the intervals; shuffled, they stay where they are."""
    series = analysis.series
    backwards = replace(series[::-1], positions=series.positions.max(initial=0) - series.positions[::-1])
    shuffled = replace(series[np.random.default_rng(0).permutation(len(series))], positions=series.positions)
    orders = {"Original": series, "Time reversed": _timed(series, backwards), "Shuffled": _timed(series, shuffled)}
    analyses = {name: with_series(analysis, each) for name, each in orders.items()}
    return {name: (each, methods.compute_all_values(each, progress, _METHODS)) for name, each in analyses.items()}


def _timed(original: Series, reordered: Series) -> Series:
    start_s = original.start_s if len(original) else 0
    return replace(reordered, times_s=start_s + np.cumsum(reordered.undetrended_ms) / 1000)
