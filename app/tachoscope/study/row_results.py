"""What one row of a study gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from tachoscope.errors import TachoscopeError
from tachoscope.hrv.catalogue import values_in
from tachoscope.hrv.irreversibility_profile import by_first_intervals
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.analysis import analyse
from tachoscope.model.methods import compute_all_values
from tachoscope.model.opening import open_review
from tachoscope.model.snapshot import Snapshot
from tachoscope.progress import Cancelled, Progress
from tachoscope.recording import Span
from tachoscope.study.bedside import BEDSIDE, bedside_ratio
from tachoscope.study.protocols import load_protocol
from tachoscope.study.response import response_of
from tachoscope.study.study import Row, Study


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
    results = []
    for row in rows:
        try:
            state = state or open_review(row.file, study.options, study.redetect, study.settings, progress).state
            results.append(_analyse_row(study, row, state, progress))
        except Cancelled:
            raise
        except TachoscopeError as error:
            results.append(RowResult(str(error)))
        except Exception as error:  # a fault of ours with one file must not cost the whole study
            results.append(
                RowResult(f"Tachoscope failed on this file ({type(error).__name__}: {error}). Please report it.")
            )
    return results


def _analyse_row(study: Study, row: Row, state: Snapshot, progress: Progress) -> RowResult:
    recording = state.recording
    state, warnings = replace(state, settings=study.settings), [*recording.warnings]
    if row.onset_s is not None:
        stages, misfits = load_protocol(study.protocol).placed(row.onset_s, recording.extent)
        state, warnings = replace(state, stages=stages), warnings + misfits
    if row.from_s is not None or row.to_s is not None:
        state = state.with_span(row.from_s, row.to_s)
    elif row.stage and state.stages:
        state = replace(state, span=_stage_span(state, row.stage))
    elif row.stage:
        warnings.append(f"The file has no stages, so {row.stage!r} stands for all of it.")

    analysis, settings = analyse(state), study.settings
    values = compute_all_values(analysis, progress)
    own = [stage for stage in state.stages if stage.test and stage.overlaps(state.chosen_span)]
    values |= {BEDSIDE[stage.test].key: bedside_ratio(state, stage) for stage in own}
    lengths = (settings.short_length, settings.medium_length, settings.long_length)
    by_length = by_first_intervals(analysis.series, lengths, settings.neutral_tolerance_ms)
    at_moments: dict[str, list[Value]] = {}
    if any(stage.role == "stimulus" and stage.overlaps(state.chosen_span) for stage in state.stages):
        response = response_of(state, progress)
        at_moments = {} if isinstance(response, Unavailable) else response.at_moments
        warnings += [f"No response: {response.reason}"] if isinstance(response, Unavailable) else []
    return RowResult(
        values=values,
        by_length={length: values_in(result) for length, result in by_length.items()},
        at_moments=at_moments,
        span=state.analysed_span,
        warnings=(*warnings, *analysis.warnings),
        simulated=recording.simulated,
    )


def _stage_span(state: Snapshot, name: str) -> Span:
    """By its name, or else by its role."""
    wanted = name.casefold()
    role = {"control": "baseline", "rest": "baseline", "manoeuvre": "stimulus"}.get(wanted, wanted)
    found = [stage for stage in state.stages if stage.name.casefold() == wanted] or [
        each for each in state.stages if each.role == role
    ]
    if not found:
        raise TachoscopeError(
            f"There is no stage {name!r}. Choose one of: {', '.join(stage.name for stage in state.stages)}."
        )
    return Span(found[0].start_s, found[0].end_s)
