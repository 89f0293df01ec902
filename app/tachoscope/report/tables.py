"""Result records as JSON, CSV, workbooks and cells for the clipboard."""

import json
from collections.abc import Callable, Sequence

from tachoscope.hrv.catalogue import INDICES
from tachoscope.model.settings import PARAMETERS
from tachoscope.report.record import Record
from tachoscope.report.record_parts import extra_tables
from tachoscope.report.result_text import as_text
from tachoscope.report.sheets import clipboard_text, csv_bytes, workbook_bytes
from tachoscope.study.bedside import BEDSIDE_INDICES
from tachoscope.wording import Cell

_SOURCE_COLUMNS = ["kind", "format", "channel", "rate_hz", "duration_s", "simulated"]
_COLUMNS = [
    *["file", "stage", "error", *_SOURCE_COLUMNS, "from_s", "to_s", "beat_count"],
    *INDICES,
    *BEDSIDE_INDICES,
    *["warnings", "assumptions", "unavailable", "version"],
    *(f"setting_{key}" for key in PARAMETERS),
]


def as_json(records: Sequence[Record] | Record) -> bytes:
    return (json.dumps(records, indent=1, allow_nan=False) + "\n").encode()


def as_csv(records: Sequence[Record]) -> bytes:
    return csv_bytes(_result_rows(records))


def as_workbook(records: Sequence[Record]) -> bytes:
    sheets: dict[str, list[Sequence[Cell]]] = {"Results": _result_rows(records)}
    for record in records:
        for title, columns in extra_tables(record).items():
            rows = sheets.setdefault(title, [["file", *columns]])
            rows += [[record["file"], *row] for row in zip(*columns.values(), strict=True)]
    return workbook_bytes(sheets)


WRITERS: dict[str, Callable[[Sequence[Record]], bytes]] = {
    "table": as_text,
    "json": as_json,
    "csv": as_csv,
    "xlsx": as_workbook,
}


def as_spreadsheet_text(record: Record, decimal_point: str = ".") -> str:
    """For the clipboard: one index a row, then the warnings and settings."""
    span = record["span"]
    rows: list[list[Cell]] = [["Group", "Index", "Value", "Unit", "Remark"]]
    rows += [
        ["Recording", "Name", record["file"]],
        ["Recording", "From", span["from_s"], "s"],
        ["Recording", "To", span["to_s"], "s"],
    ]
    rows += [
        [index.group, index.name, record["indices"].get(key), index.unit, record["unavailable"].get(key)]
        for key, index in INDICES.items()
    ]
    rows += [["Warning", None, None, None, warning] for warning in record["warnings"]]
    rows += [["Setting", key, value, PARAMETERS[key].unit] for key, value in record["settings"].items()]
    rows.append(["Setting", "version", f"Tachoscope {record['version']}"])
    return clipboard_text(rows, decimal_point)


def _result_rows(records: Sequence[Record]) -> list[Sequence[Cell]]:
    """One for each recording, followed by one for each of its stages."""
    rows: list[Sequence[Cell]] = [_COLUMNS]
    for record in records:
        rows.append(_row(record))
        rows += [_row(record | stage | {"stage": stage["name"]}) for stage in record.get("stages", [])]
    return rows


def _row(record: Record) -> list[Cell]:
    cells = dict(record)
    if "error" not in record:
        cells |= record["source"] | record["span"] | record["indices"]
        cells |= {f"setting_{key}": value for key, value in record["settings"].items()}
        cells["warnings"] = " ".join(record["warnings"])
        cells["assumptions"] = " ".join(record["source"]["assumptions"])
        cells["unavailable"] = " ".join(f"{key}: {reason}" for key, reason in record["unavailable"].items())
    return [cells.get(column) for column in _COLUMNS]
