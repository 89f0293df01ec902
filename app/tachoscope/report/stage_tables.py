"""The stages' results as tables of text, each with its header first."""

from collections.abc import Sequence

from tachoscope.hrv.catalogue import INDICES, Index
from tachoscope.study.bedside import BEDSIDE
from tachoscope.study.response import MOMENTS, Response
from tachoscope.study.stage_results import StageResult


def stage_indices(stages: Sequence[StageResult]) -> list[Index]:
    """The bedside ratios that apply, then every index."""
    return [
        index for index in (*BEDSIDE.values(), *INDICES.values()) if any(index.key in each.values for each in stages)
    ]


def stage_texts(stages: Sequence[StageResult]) -> list[list[str]]:
    def cell(index: Index, result: StageResult) -> str:
        return (
            index.format_with_change(result.values[index.key], result.changes.get(index.key))
            if index.key in result.values
            else ""
        )

    header = [
        "Index",
        *(result.stage.name + " (baseline)" * (len(stages) > 1 and not result.changes) for result in stages),
    ]
    return [header, *([index.title, *(cell(index, result) for result in stages)] for index in stage_indices(stages))]


def response_texts(response: Response) -> list[list[str]]:
    header = ["Index", *(name.replace("recovery", "rec.") for name in MOMENTS.values())]
    return [
        header,
        *([INDICES[key].title, *map(INDICES[key].format, values)] for key, values in response.at_moments.items()),
    ]
