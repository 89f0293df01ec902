"""The indices of a long recording by the hour or by five minutes."""

import math
from dataclasses import dataclass, replace

from tachoscope.hrv.value import Value
from tachoscope.model import methods
from tachoscope.model.analysis import Analysis, analyse
from tachoscope.model.stages import SHORTEST_S
from tachoscope.progress import Progress, ignore_progress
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
    whole, bin_s, clock_s = (
        state.analysed_span,
        _BIN_S[state.settings.trend_step],
        state.recording.clock_at_start_s or 0,
    )
    numbers = range(math.floor((whole.start_s + clock_s) / bin_s), math.ceil((whole.end_s + clock_s) / bin_s))
    bins = []
    for number in numbers:
        progress((number - numbers.start) / len(numbers))
        span = Span(max(number * bin_s - clock_s, whole.start_s), min((number + 1) * bin_s - clock_s, whole.end_s))
        if span.duration_s >= SHORTEST_S:
            own = analyse(replace(state, span=span, settings=replace(state.settings, last_s=0)))
            labels = state.beats.labels[state.beats.inside(span)]
            values = methods.all_values(own, {method: method(own, ignore_progress) for method in _METHODS})
            bins.append(
                TrendBin(span, len(labels), int((labels == Label.S).sum()), int((labels == Label.V).sum()), values)
            )
    return bins
