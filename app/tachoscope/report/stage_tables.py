"""The stages' results as tables of text, each with its header first."""

from collections.abc import Sequence

from tachoscope.hrv.catalogue import INDICES, Index
from tachoscope.study.bedside import BEDSIDE_INDICES
from tachoscope.study.response import MOMENTS, Response
from tachoscope.study.stage_results import StageResult


def stage_indices(stages: Sequence[StageResult]) -> list[Index]:
    """The bedside ratios that apply, then every index."""
    return [index for key, index in (BEDSIDE_INDICES | INDICES).items() if any(key in each.values for each in stages)]


def stage_texts(stages: Sequence[StageResult], indices: Sequence[Index] | None = None) -> list[list[str]]:
    def heading(result: StageResult) -> str:
        return f"{result.stage.name} (baseline)" if len(stages) > 1 and not result.changes else result.stage.name

    def cell(index: Index, result: StageResult) -> str:
        value = result.values.get(index.key)
        return "" if value is None else index.format_with_change(value, result.changes.get(index.key))

    rows = ([index.title, *(cell(index, result) for result in stages)] for index in indices or stage_indices(stages))
    return [["Index", *map(heading, stages)], *rows]


def response_texts(response: Response) -> list[list[str]]:
    header = ["Index", *(name.replace("recovery", "rec.") for name in MOMENTS.values())]
    return [
        header,
        *([INDICES[key].title, *map(INDICES[key].format, values)] for key, values in response.at_moments.items()),
    ]
