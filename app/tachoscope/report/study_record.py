"""A study's results as plain data and as tables. The keys are public: this is the JSON of `tachoscope study`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from tachoscope.report.extras import index_parts, length_columns, moment_columns
from tachoscope.report.findings.finding import DataTable, comparison_table, summary_table
from tachoscope.report.findings.papers import PAPERS, STUDY_INDICES
from tachoscope.report.record import Record
from tachoscope.report.sheets import Rows, csv_bytes, workbook_bytes
from tachoscope.report.tables import as_json
from tachoscope.study.design import Design, index_value
from tachoscope.study.row_results import RowResult
from tachoscope.study.statistics import summarise
from tachoscope.study.study import Row, Study
from tachoscope.study.study_file import columns_of
from tachoscope.study.trabi import trabi_profiles
from tachoscope.version import __version__
from tachoscope.wording import Cell


@dataclass(frozen=True)
class StudyResults:
    study: Study
    by_row: Mapping[Row, RowResult]
    table_path: Path | None
    """What the files are named relative to."""

    @property
    def design(self) -> Design:
        return Design((row, self.by_row[row]) for row in self.study.rows if row in self.by_row)

    @property
    def keys(self) -> list[str]:
        """The indices that some row has tried."""
        return [key for key in STUDY_INDICES if any(key in result.values for result in self.by_row.values())]


def study_record(results: StudyResults) -> Record:
    design, study = results.design, results.study
    summaries = [
        {"index": key, "group": group, "condition": level, **asdict(summarise(sample))}
        for key in results.keys
        for group, levels in design.samples(index_value(key)).items()
        for level, sample in levels.items()
        if sample
    ]
    record: Record = {
        "version": __version__,
        "settings": study.settings.as_dict(),
        "protocol": study.protocol,
        "warnings": design.warnings,
        "rows": [_row_record(results, row) for row in study.rows],
        "summaries": summaries,
        "tests": [
            {"index": key, "within": within, **asdict(test)}
            for key in results.keys
            for within, test in design.comparisons(index_value(key))
        ],
        "papers": {
            key: [asdict(table) for table in make(design, study.settings).tables] for key, (_, make) in PAPERS.items()
        },
    }
    if profiles := trabi_profiles(design):
        record["trabi"] = [
            {
                "index": key,
                "condition": each.condition,
                "group": each.group,
                "value": value,
                "n": each.counts.get(key, max(each.counts.values())),
            }
            for each in profiles
            for key, value in (each.values | {"mean": each.mean}).items()
        ]
    return record


def as_text(results: StudyResults) -> bytes:
    lines = [
        f"Tachoscope {__version__}, preset {results.study.settings.preset}",
        *(f"Warning: {text}" for text in results.design.warnings),
    ]
    for table in _tables(results, only_preset=True).values():
        for part in table:
            texts = part.texts()
            widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
            lines += (
                ["", part.title, *("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)]
                if part.rows
                else []
            )
    return "\n".join([*lines, ""]).encode(errors="replace")


def as_workbook(results: StudyResults) -> bytes:
    sheets: dict[str, Rows] = {"Rows": _flat_rows(results)}
    for name, tables in _tables(results).items():
        titled = len(tables) > 1
        sheets[name] = [row for table in tables for row in (*[(table.title,)] * titled, table.header, *table.rows, ())]
    notes: list[Sequence[Cell]] = [("version", __version__), *(("warning", text) for text in results.design.warnings)]
    sheets["Settings"] = [
        ("Key", "Value"),
        *notes,
        ("protocol", results.study.protocol),
        *results.study.settings.as_dict().items(),
    ]
    return workbook_bytes(sheets)


STUDY_WRITERS: dict[str, Callable[[StudyResults], bytes]] = {
    "table": as_text,
    "json": lambda results: as_json(study_record(results)),
    "csv": lambda results: csv_bytes(_flat_rows(results)),
    "xlsx": as_workbook,
}


def _row_record(results: StudyResults, row: Row) -> Record:
    columns, result = (
        columns_of(row, results.table_path),
        results.by_row.get(row, RowResult("This row was not computed.")),
    )
    if result.error:
        return {**columns, "error": result.error}
    record = {**columns, **index_parts(result.values), "warnings": list(result.warnings), "simulated": result.simulated}
    record["by_length"] = length_columns(result.by_length)
    return record | ({"response": moment_columns(result.at_moments)} if result.at_moments else {})


def _flat_rows(results: StudyResults) -> Rows:
    settings = {f"setting_{key}": value for key, value in results.study.settings.as_dict().items()}
    records = [_row_record(results, row) for row in results.study.rows]
    own = dict.fromkeys(key for row in results.study.rows for key in columns_of(row, None))
    header = list(dict.fromkeys([*own, "error", *results.keys, "simulated", "warnings", "version", *settings]))
    flat = (
        record
        | record.get("indices", {})
        | settings
        | {"warnings": " ".join(record.get("warnings", [])), "version": __version__}
        for record in records
    )
    return [header, *([cells.get(key) for key in header] for cells in flat)]


def _tables(results: StudyResults, only_preset: bool = False) -> dict[str, tuple[DataTable, ...]]:
    design, settings = results.design, results.study.settings
    tests = ((STUDY_INDICES[key].name, *test) for key in results.keys for test in design.comparisons(index_value(key)))
    tables: dict[str, tuple[DataTable, ...]] = {
        "Summary": (
            summary_table((STUDY_INDICES[key].title, design.samples(index_value(key))) for key in results.keys),
        ),
        "Tests": (comparison_table("Tests", tests),),
    }
    for key, (_, make) in PAPERS.items():
        if (not only_preset or key in (settings.preset, "matveev")) and (found := make(design, settings).tables):
            tables[key.capitalize()] = found
    return tables
