"""Every index for each stage, and its change from the baseline."""

from dataclasses import dataclass, replace

from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.analysis import Analysis, analyse
from tachoscope.model.methods import compute_all_values
from tachoscope.model.stages import Stage, baseline_of
from tachoscope.progress import Progress, in_steps
from tachoscope.study.bedside import bedside_values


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
    for stage, step in in_steps(state.stages, progress):
        own = analyse(replace(state, span=stage.span))
        results[stage] = StageResult(stage, own, compute_all_values(own, step) | bedside_values(state, stage), {})
    if baseline := baseline_of(state.stages):
        for stage in results.keys() - {baseline}:
            results[stage] = replace(results[stage], changes=_changes(results[stage].values, results[baseline].values))
    return list(results.values())


def _changes(values: dict[str, Value], baseline: dict[str, Value]) -> dict[str, float]:
    pairs = ((key, values[key], baseline[key]) for key in values if key in baseline)
    return {
        key: now - before
        for key, now, before in pairs
        if not isinstance(now, Unavailable) and not isinstance(before, Unavailable)
    }
