"""The indices of a long recording by the hour or by five minutes."""

import math
from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.value import Value
from tachoscope.model import methods
from tachoscope.model.analysis import Analysis, analyse
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import SHORTEST_S
from tachoscope.progress import Progress, ignore_progress, in_steps
from tachoscope.recording import Label, Span

_BIN_S = {"hour": 3600, "5min": 300}
_METHODS = (methods.run_spectrum, methods.run_dfa, methods.run_entropy)


@dataclass(frozen=True)
class TrendBin:
    span: Span
    beat_count: int
    s_count: int
    v_count: int
    values: dict[str, Value]
    """All indices but those of heart timing and the correlation dimension."""


def run_trends(analysis: Analysis, progress: Progress) -> list[TrendBin]:
    """Bins start on the clock's whole hours or five minutes, where the file gives the clock."""
    state = analysis.state
    whole, bin_s = state.analysed_span, _BIN_S[state.settings.trend_step]
    clock_s = state.recording.clock_at_start_s or 0
    numbers = range(math.floor((whole.start_s + clock_s) / bin_s), math.ceil((whole.end_s + clock_s) / bin_s))
    spans = [
        Span(max(number * bin_s - clock_s, whole.start_s), min((number + 1) * bin_s - clock_s, whole.end_s))
        for number in numbers
    ]
    return [_bin(state, span, step) for span, step in in_steps(spans, progress) if span.duration_s >= SHORTEST_S]


def _bin(state: Snapshot, span: Span, progress: Progress) -> TrendBin:
    progress(0.0)
    own = state.with_exact_span(span)
    labels = own.analysed_beats.labels
    values = methods.compute_all_values(analyse(own), ignore_progress, _METHODS)
    return TrendBin(span, len(labels), int(np.sum(labels == Label.S)), int(np.sum(labels == Label.V)), values)
