"""A study's results as text, CSV and a workbook."""

from collections.abc import Sequence

from tachoscope.report.findings.comparisons import summary_and_tests
from tachoscope.report.findings.finding import DataTable
from tachoscope.report.findings.papers import PAPERS
from tachoscope.report.sheets import Rows, aligned_lines, csv_bytes, workbook_bytes
from tachoscope.report.study_results import StudyResults
from tachoscope.study.study_file import columns_of
from tachoscope.version import __version__
from tachoscope.wording import Cell


def as_text(results: StudyResults) -> bytes:
    preset = results.study.settings.preset
    lines = [f"Tachoscope {__version__}, preset {preset}", *(f"Warning: {text}" for text in results.design.warnings)]
    # TRABI needs a design of its own, so a study that has it wants to see it, whatever the preset.
    for tables in _tables(results, [key for key in PAPERS if key in (preset, "matveev")]).values():
        for table in tables:
            if table.rows:
                lines += ["", table.title, *(f"  {line}" for line in aligned_lines(table.texts()))]
    return "\n".join([*lines, ""]).encode(errors="replace")


def as_csv(results: StudyResults) -> bytes:
    return csv_bytes(_flat_rows(results))


def as_workbook(results: StudyResults) -> bytes:
    sheets: dict[str, Rows] = {"Rows": _flat_rows(results)}
    for name, tables in _tables(results, list(PAPERS)).items():
        rows: list[Sequence[Cell]] = []
        for table in tables:
            if len(tables) > 1:
                rows.append([table.title])
            rows += [table.header, *table.rows, ()]
        sheets[name] = rows
    sheets["Settings"] = [
        ("Key", "Value"),
        ("version", __version__),
        *(("warning", text) for text in results.design.warnings),
        ("protocol", results.study.protocol),
        *results.study.settings.as_dict().items(),
    ]
    return workbook_bytes(sheets)


def _flat_rows(results: StudyResults) -> Rows:
    common = {"version": __version__} | {
        f"setting_{key}": value for key, value in results.study.settings.as_dict().items()
    }
    own = [key for row in results.study.rows for key in columns_of(row, None)]
    header = list(dict.fromkeys([*own, "error", *results.keys, "simulated", "warnings", *common]))
    rows: list[Sequence[Cell]] = [header]
    for record in map(results.row_record, results.study.rows):
        cells = record | record.get("indices", {}) | common | {"warnings": " ".join(record.get("warnings", []))}
        rows.append([cells.get(key) for key in header])
    return rows


def _tables(results: StudyResults, papers: list[str]) -> dict[str, tuple[DataTable, ...]]:
    """By the name of their sheet."""
    tables: dict[str, tuple[DataTable, ...]] = {
        table.title: (table,) for table in summary_and_tests(results.design, results.keys)
    }
    for key in papers:
        _, make = PAPERS[key]
        if found := make(results.design, results.study.settings).tables:
            tables[key.capitalize()] = found
    return tables
