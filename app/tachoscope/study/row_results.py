"""What one row of a study gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.hrv.catalogue import values_in
from tachoscope.hrv.irreversibility_profile import by_first_intervals
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.analysis import analyse
from tachoscope.model.methods import compute_all_values
from tachoscope.model.opening import open_review
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import Stage
from tachoscope.parallel import attempt
from tachoscope.progress import Progress, in_steps
from tachoscope.recording import Span
from tachoscope.study.bedside import bedside_values
from tachoscope.study.protocols import load_protocol
from tachoscope.study.response import response_of
from tachoscope.study.study import Row, Study

_ROLE_SYNONYMS = {"control": "baseline", "rest": "baseline", "manoeuvre": "stimulus"}


@dataclass(frozen=True)
class RowResult:
    error: str | None = None
    values: dict[str, Value] = field(default_factory=dict)
    by_length: dict[int, dict[str, Value]] = field(default_factory=dict)
    """The irreversibility indices of the first so many intervals."""
    at_moments: dict[str, list[Value]] = field(default_factory=dict)
    """The response to the manoeuvre, if the row has one."""
    span: Span | None = None
    warnings: tuple[str, ...] = ()
    simulated: bool = False


def analyse_file(
    study: Study, rows: Sequence[Row], progress: Progress, state: Snapshot | None = None
) -> list[RowResult]:
    """The rows share one file, which is read once; `state` stands in for it while it is open for review."""
    opened = state or attempt(partial(_open, study), rows[0].file, progress)
    if isinstance(opened, TachoscopeError):
        return [RowResult(str(opened))] * len(rows)
    outcomes = (attempt(partial(_analyse_row, study, opened), row, step) for row, step in in_steps(rows, progress))
    return [RowResult(str(each)) if isinstance(each, TachoscopeError) else each for each in outcomes]


def _open(study: Study, file: Path, progress: Progress) -> Snapshot:
    return open_review(file, study.options, study.redetect, study.settings, progress).state


def _analyse_row(study: Study, opened: Snapshot, row: Row, progress: Progress) -> RowResult:
    state, warnings = _state_for(study, opened, row)
    analysis, settings = analyse(state), study.settings
    values = compute_all_values(analysis, progress)
    stages = [stage for stage in state.stages if stage.overlaps(state.chosen_span)]
    for stage in stages:
        values |= bedside_values(state, stage)
    by_length = by_first_intervals(analysis.series, settings.lengths, settings.neutral_tolerance_ms)
    at_moments: dict[str, list[Value]] = {}
    if any(stage.role == "stimulus" for stage in stages):
        response = response_of(state, progress)
        if isinstance(response, Unavailable):
            warnings.append(f"No response: {response.reason}")
        else:
            at_moments = response.at_moments
    return RowResult(
        values=values,
        by_length={length: values_in(result) for length, result in by_length.items()},
        at_moments=at_moments,
        span=state.analysed_span,
        warnings=(*state.recording.warnings, *warnings, *analysis.warnings),
        simulated=state.recording.simulated,
    )


def _state_for(study: Study, opened: Snapshot, row: Row) -> tuple[Snapshot, list[str]]:
    """With the study's settings and the row's stages and span; and a warning for what does not fit."""
    state = replace(opened, settings=study.settings)
    warnings: list[str] = []
    if row.onset_s is not None:
        stages, warnings = load_protocol(study.protocol).placed(row.onset_s, state.recording.extent)
        state = replace(state, stages=stages)
    if row.from_s is not None or row.to_s is not None:
        state = state.with_span(row.from_s, row.to_s)
    elif row.stage and state.stages:
        state = replace(state, span=_find_stage(state.stages, row.stage).span)
    elif row.stage:
        warnings.append(f"The file has no stages, so {row.stage!r} stands for all of it.")
    return state, warnings


def _find_stage(stages: Sequence[Stage], name: str) -> Stage:
    """By its name, or else by its role."""
    wanted = name.casefold()
    by_name = [stage for stage in stages if stage.name.casefold() == wanted]
    by_role = [stage for stage in stages if stage.role == _ROLE_SYNONYMS.get(wanted, wanted)]
    if found := by_name or by_role:
        return found[0]
    raise TachoscopeError(f"There is no stage {name!r}. Choose one of: {', '.join(stage.name for stage in stages)}.")
