"""Works out from a study's columns what is to be compared with what."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from tachoscope.hrv.value import Unavailable, Value
from tachoscope.study.row_results import RowResult
from tachoscope.study.statistics import Comparison, Sample, compare
from tachoscope.study.study import TIMES_OF_DAY, Row

Cells = dict[str, dict[str, Sample]]
"""Samples by group, then by level. Without groups, the one group is named by the empty string."""
Pick = Callable[[RowResult], Value | None]


def index_value(key: str) -> Pick:
    return lambda result: result.values.get(key)


def joined_name(*parts: str) -> str:
    return " · ".join(filter(None, parts))


class Design:
    """A level is a condition, told apart further by stage and time of day where these vary within it."""

    def __init__(self, results: Iterable[tuple[Row, RowResult]]) -> None:
        given = list(results)
        rows = _alike_spelled([row for row, _ in given])
        self.results = [(row, result) for row, (_, result) in zip(rows, given, strict=True)]
        self._columns = ["condition"] + [
            column
            for column in ("stage", "time_of_day")
            if len({(row.condition, getattr(row, column)) for row in rows}) > len({row.condition for row in rows})
        ]
        self.is_simulated = any(result.simulated for _, result in self.results)

    def level_of(self, row: Row) -> str:
        return joined_name(*(getattr(row, column) for column in self._columns)) or "All"

    def samples(self, pick: Pick, level_of: Callable[[Row], str] | None = None) -> Cells:
        """Every group and level has an entry, in the order of the rows. A subject's repeated rows are averaged."""
        found: dict[tuple[str, str], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for row, result in self.results:
            by_subject, value = found[row.group, (level_of or self.level_of)(row)], pick(result)
            if value is not None and not isinstance(value, Unavailable):
                by_subject[row.subject].append(value)
        cells: Cells = {}
        for (group, level), by_subject in found.items():
            cells.setdefault(group, {})[level] = {subject: float(np.mean(each)) for subject, each in by_subject.items()}
        return cells

    def comparisons(self, pick: Pick) -> list[tuple[str, Comparison]]:
        """Levels within each group, then groups within each level; each with what it is within."""
        cells = self.samples(pick)
        found = [(group, test) for group, levels in cells.items() for test in compare(levels, self._is_paired(group))]
        for level in dict.fromkeys(level for levels in cells.values() for level in levels):
            groups = {group or "No group": levels[level] for group, levels in cells.items() if level in levels}
            found += [(level, test) for test in compare(groups, paired=False)]
        return found

    @property
    def warnings(self) -> list[str]:
        counts = Counter(
            (row.group, row.subject, self.level_of(row)) for row, result in self.results if not result.error
        )
        warnings = []
        if self.is_simulated:
            warnings.append("Simulated data: these are no recordings of people.")
        if failed_count := sum(bool(result.error) for _, result in self.results):
            warnings.append(f"{failed_count} of {len(self.results)} rows failed, and are missing from the statistics.")
        if repeated := dict.fromkeys(subject for (_, subject, _), count in counts.items() if count > 1):
            warnings.append(f"Repeated rows were averaged for: {', '.join(repeated)}.")
        return warnings

    def _is_paired(self, group: str) -> bool:
        pairs = {(row.subject, self.level_of(row)) for row, _ in self.results if row.group == group}
        return len(pairs) > len({subject for subject, _ in pairs})


def _alike_spelled(rows: list[Row]) -> list[Row]:
    """Case does not matter, and the first spelling stands. A row with no subject is named after its file."""
    spellings: dict[tuple[str, str], str] = {}

    def spelled(column: str, text: str) -> str:
        return spellings.setdefault((column, text.casefold()), text)

    return [
        replace(
            row,
            subject=spelled("subject", row.subject or row.file.stem),
            condition=spelled("condition", row.condition),
            group=spelled("group", row.group),
            stage=spelled("stage", row.stage),
            time_of_day=TIMES_OF_DAY.get(row.time_of_day.casefold(), row.time_of_day),
        )
        for row in rows
    ]
