"""The same intervals played backwards, and in random order. The review is not touched."""

from dataclasses import replace

import numpy as np

from tachoscope.hrv.series import Series
from tachoscope.hrv.value import Value
from tachoscope.model import methods
from tachoscope.model.analysis import Analysis, with_series
from tachoscope.progress import Progress


def run_reorderings(analysis: Analysis, progress: Progress) -> dict[str, tuple[Analysis, dict[str, Value]]]:
    """Reversed, the holes are mirrored with the intervals; shuffled, they stay where they are."""
    series, shuffled = analysis.series, np.random.default_rng(0).permutation(len(analysis.series))
    orders = {
        "Original": series,
        "Time reversed": _timed(
            series, replace(series[::-1], positions=series.positions.max(initial=0) - series.positions[::-1])
        ),
        "Shuffled": _timed(series, replace(series[shuffled], positions=series.positions)),
    }
    analyses = {name: with_series(analysis, each) for name, each in orders.items()}
    return {
        name: (
            each,
            methods.all_values(
                each, {method: method(each, progress) for method in (methods.run_entropy, methods.run_dfa)}
            ),
        )
        for name, each in analyses.items()
    }


def _timed(original: Series, reordered: Series) -> Series:
    return replace(
        reordered, times_s=(original.start_s if len(original) else 0) + np.cumsum(reordered.undetrended_ms) / 1000
    )
