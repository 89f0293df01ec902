"""Every index for each stage, and its change from the baseline."""

from dataclasses import dataclass, replace

from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.analysis import Analysis, analyse
from tachoscope.model.methods import compute_all_values
from tachoscope.model.stages import Stage, baseline_of
from tachoscope.progress import Progress, part_of
from tachoscope.recording import Span
from tachoscope.study.bedside import BEDSIDE, bedside_ratio


@dataclass(frozen=True, eq=False)
class StageResult:
    stage: Stage
    analysis: Analysis
    values: dict[str, Value]
    """With the stage's bedside ratio, if it has one."""
    changes: dict[str, float]
    """From the baseline, where both have the index. Empty for the baseline itself."""


def run_stages(analysis: Analysis, progress: Progress) -> list[StageResult]:
    state, results = analysis.state, {}
    for number, stage in enumerate(state.stages):
        own = analyse(replace(state, span=Span(stage.start_s, stage.end_s)))
        values = compute_all_values(
            own, part_of(progress, number / len(state.stages), (number + 1) / len(state.stages))
        )
        if stage.test:
            values[BEDSIDE[stage.test].key] = bedside_ratio(state, stage)
        results[stage] = StageResult(stage, own, values, {})
    baseline = baseline_of(state.stages)
    return [
        result
        if baseline is None or stage == baseline
        else replace(result, changes=_changes(result.values, results[baseline].values))
        for stage, result in results.items()
    ]


def _changes(values: dict[str, Value], baseline: dict[str, Value]) -> dict[str, float]:
    pairs = ((key, values[key], baseline[key]) for key in values if key in baseline)
    return {
        key: now - before
        for key, now, before in pairs
        if not isinstance(now, Unavailable) and not isinstance(before, Unavailable)
    }
