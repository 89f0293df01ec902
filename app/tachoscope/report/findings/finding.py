"""Figures with their tables, and the two tables that most findings have."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields

from tachoscope.report.charts.chart import Chart
from tachoscope.study.design import Cells
from tachoscope.study.statistics import TEST_NAMES, Comparison, Summary, summarise
from tachoscope.wording import Cell

TableRows = list[tuple[Cell, ...]]

_MOST_NAMED_CONDITIONS = 3
_P_COLUMNS = ("p", "p (Holm)", "Lilliefors p")


@dataclass(frozen=True)
class DataTable:
    title: str
    header: tuple[str, ...]
    rows: TableRows

    def texts(self) -> list[list[str]]:
        """The header and the rows as they read, without columns that are empty throughout."""
        used = [at for at in range(len(self.header)) if any(row[at] not in (None, "") for row in self.rows)]
        return [
            [self.header[at] for at in used],
            *([_text(row[at], self.header[at]) for at in used] for row in self.rows),
        ]


@dataclass(frozen=True)
class Finding:
    about: str
    """What it shows or, if there are no charts, what the study lacks for it."""
    charts: tuple[Chart, ...] = ()
    tables: tuple[DataTable, ...] = ()


def summary_table(samples: Iterable[tuple[str, Cells]], title: str = "Summary") -> DataTable:
    rows: TableRows = []
    for name, cells in samples:
        for group, levels in cells.items():
            for level, sample in levels.items():
                figures = astuple(summarise(sample)) if sample else (0, *[None] * (len(fields(Summary)) - 1))
                rows.append((name, group, level, *figures))
    header = ("Index", "Group", "Condition", "n", "Median", "Q1", "Q3", "Mean", "SD", "Lilliefors p")
    return DataTable(title, header, rows)


def comparison_table(title: str, tests: Iterable[tuple[str, str, Comparison]]) -> DataTable:
    """Each test comes with its index's name and with what it is within."""
    header = ("Index", "Within", "Compares", "Test", "n", "Statistic", "p", "p (Holm)", "Effect size", "As", "Remark")
    rows: TableRows = []
    for name, within, test in tests:
        remark = f"{test.note} Left out: {', '.join(test.missing_subjects)}." if test.missing_subjects else test.note
        figures = (test.n, test.statistic, test.p, test.p_holm, test.effect_size)
        count = len(test.conditions)
        compares = " / ".join(test.conditions) if count <= _MOST_NAMED_CONDITIONS else f"All {count}"
        rows.append((name, within, compares, TEST_NAMES[test.test], *figures, test.effect, remark.strip()))
    return DataTable(title, header, rows)


def _text(cell: Cell, column: str) -> str:
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    if column in _P_COLUMNS:
        return "< 0.001" if cell < 0.0005 else f"{cell:.3f}"
    if column == "Statistic" and cell.is_integer():
        return f"{cell:,.0f}"
    return _figure(cell).replace("-", "−")


def _figure(value: float) -> str:
    """At least three digits, and never an exponent."""
    size = abs(value)
    if size < 1e-12:
        return "0"
    if size >= 1000:
        return f"{value:,.0f}"
    if size >= 10:
        return f"{value:.1f}"
    return f"{value:z#.3g}" if size >= 1e-4 else f"{value:z.6f}"
