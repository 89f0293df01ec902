"""Figures with their tables, and the two tables that most findings have."""

from collections.abc import Iterable
from dataclasses import dataclass

from tachoscope.report.charts.chart import Chart
from tachoscope.study.design import Cells
from tachoscope.study.statistics import TEST_NAMES, Comparison, summarise
from tachoscope.wording import Cell

_P_COLUMNS = ("p", "p (Holm)", "Lilliefors p")


@dataclass(frozen=True)
class DataTable:
    title: str
    header: tuple[str, ...]
    rows: list[tuple[Cell, ...]]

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
    rows: list[tuple[Cell, ...]] = []
    for name, cells in samples:
        for group, levels in cells.items():
            for level, sample in levels.items():
                summary = summarise(sample) if sample else None
                figures = (
                    (summary.median, summary.q1, summary.q3, summary.mean, summary.sd, summary.lilliefors_p)
                    if summary
                    else (None,) * 6
                )
                rows.append((name, group, level, len(sample), *figures))
    return DataTable(
        title, ("Index", "Group", "Condition", "n", "Median", "Q1", "Q3", "Mean", "SD", "Lilliefors p"), rows
    )


def comparison_table(title: str, tests: Iterable[tuple[str, str, Comparison]]) -> DataTable:
    """Each test comes with its index's name and with what it is within."""
    header = ("Index", "Within", "Compares", "Test", "n", "Statistic", "p", "p (Holm)", "Effect size", "As", "Remark")
    rows: list[tuple[Cell, ...]] = []
    for name, within, test in tests:
        remark = f"{test.note} Left out: {', '.join(test.missing_subjects)}." if test.missing_subjects else test.note
        figures = (test.n, test.statistic, test.p, test.p_holm, test.effect_size)
        rows.append(
            (
                name,
                within,
                " / ".join(test.conditions) if len(test.conditions) <= 3 else f"All {len(test.conditions)}",
                TEST_NAMES[test.test],
                *figures,
                test.effect,
                remark.strip(),
            )
        )
    return DataTable(title, header, rows)


def _text(cell: Cell, column: str) -> str:
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    if column in _P_COLUMNS:
        return "< 0.001" if cell < 0.0005 else f"{cell:.3f}"
    if abs(cell) < 1e-12:
        return "0"
    size = abs(cell)
    text = (
        f"{cell:,.0f}"
        if size >= 1000
        else f"{cell:.1f}"
        if size >= 10
        else f"{cell:z.3g}"
        if size >= 1e-4
        else f"{cell:z.6f}"
    )
    return text.replace("-", "−")
