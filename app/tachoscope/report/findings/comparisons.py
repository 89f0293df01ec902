"""The comparisons that several papers share: of conditions, and of lengths or moments within each condition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tachoscope.hrv.catalogue import INDICES
from tachoscope.report.charts.groups import box_chart
from tachoscope.report.findings.finding import DataTable, Finding, comparison_table, summary_table
from tachoscope.study.bedside import BEDSIDE_INDICES
from tachoscope.study.design import Cells, Design, Pick, index_value, joined_name
from tachoscope.study.statistics import Comparison, Sample, compare

STUDY_INDICES = INDICES | BEDSIDE_INDICES


def compared(design: Design, keys: Sequence[str], about: str) -> Finding:
    """A box plot of each index, with their summaries and tests."""
    cells = {STUDY_INDICES[key]: design.samples(index_value(key)) for key in keys}
    if not any(map(has_values, cells.values())):
        return Finding("No row has a value for this.")
    charts = tuple(box_chart(index.name, index.title, samples) for index, samples in cells.items())
    return Finding(about, charts, summary_and_tests(design, keys))


def summary_and_tests(design: Design, keys: Sequence[str]) -> tuple[DataTable, DataTable]:
    summaries = ((STUDY_INDICES[key].title, design.samples(index_value(key))) for key in keys)
    tests = ((STUDY_INDICES[key].name, *test) for key in keys for test in design.comparisons(index_value(key)))
    return summary_table(summaries), comparison_table("Tests", tests)


@dataclass
class RepeatedMeasures:
    """Gathers indices that each row has several times: once for each category, such as a length or a moment."""

    design: Design
    summaries: list[tuple[str, Cells]] = field(default_factory=list)
    between_conditions: list[tuple[str, str, Comparison]] = field(default_factory=list)
    between_categories: list[tuple[str, str, Comparison]] = field(default_factory=list)

    def add(self, name: str, picks: Mapping[str, Pick]) -> dict[str, dict[str, Sample]]:
        """`picks` are by category. Gives the index's samples by condition, then by category."""
        series: dict[str, dict[str, Sample]] = {}
        for category, pick in picks.items():
            cells, title = self.design.samples(pick), f"{name}, {category.lower()}"
            for condition, sample in flat(cells).items():
                series.setdefault(condition, {})[category] = sample
            if has_values(cells):
                self.summaries.append((title, cells))
                self.between_conditions += [(title, *test) for test in self.design.comparisons(pick)]
        for condition, samples in series.items():
            present = {category: sample for category, sample in samples.items() if sample}
            self.between_categories += [(name, condition, test) for test in compare(present, paired=True)]
        return series


def has_values(cells: Cells) -> bool:
    return any(flat(cells).values())


def flat(cells: Cells) -> dict[str, Sample]:
    return {joined_name(group, level): sample for group, levels in cells.items() for level, sample in levels.items()}
