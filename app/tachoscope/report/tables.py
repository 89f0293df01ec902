"""Result records as text, CSV and workbooks; beats as CSV."""

import json
from collections.abc import Callable, Sequence

from tachoscope.hrv.catalogue import GROUPS, INDICES
from tachoscope.model.settings import PARAMETERS, Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Label
from tachoscope.report.record import Record
from tachoscope.report.sheets import clipboard_text, csv_bytes, workbook_bytes
from tachoscope.study.bedside import BEDSIDE
from tachoscope.wording import Cell, counted, format_time

_SOURCE_COLUMNS = ["kind", "format", "channel", "rate_hz", "duration_s", "simulated"]
_COLUMNS = [
    *["file", "stage", "error", *_SOURCE_COLUMNS, "from_s", "to_s", "beat_count"],
    *INDICES,
    *(index.key for index in BEDSIDE.values()),
    *["warnings", "assumptions", "unavailable", "version"],
    *(f"setting_{key}" for key in PARAMETERS),
]


def as_json(records: Sequence[Record] | Record) -> bytes:
    return (json.dumps(records, indent=1, allow_nan=False) + "\n").encode()


def as_text(records: Sequence[Record]) -> bytes:
    return "\n".join(_text_block(record) for record in records).encode(errors="replace")


def as_csv(records: Sequence[Record]) -> bytes:
    return csv_bytes(_result_rows(records))


def as_workbook(records: Sequence[Record]) -> bytes:
    sheets: dict[str, list[Sequence[Cell]]] = {"Results": _result_rows(records)}
    for record in records:
        for title, columns in _extra_tables(record).items():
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


def beats_csv(state: Snapshot) -> bytes:
    letters = [label.name for label in Label]
    rows = zip(state.beats.times_s.tolist(), state.beats.labels.tolist(), state.usable().tolist(), strict=True)
    lines = (f"{time_s:.9f},{letters[label]},{usable:d}\n" for time_s, label, usable in rows)
    return ("time_s,label,usable\n" + "".join(lines)).encode()


def _extra_tables(record: Record) -> dict[str, dict[str, list[Cell]]]:
    """The curves and details that were asked for, each as columns under a title."""
    tables = {"Time-varying": record["time_varying"]} if "time_varying" in record else {}
    if details := record.get("details"):
        tests = details["surrogates"]
        tables["Surrogate test"] = {
            "index": list(tests),
            **{part: [test and test[part] for test in tests.values()] for part in ("low", "high", "outside")},
        }
        tables["First intervals"] = details["by_length"]
        tables["Multiscale irreversibility"] = details["multiscale_irreversibility"]
        tables["Multiscale entropy"] = details["multiscale_entropy"]
    return tables | {key.capitalize(): record[key] for key in ("response", "trends") if key in record}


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


def _text_block(record: Record) -> str:
    if "error" in record:
        return f"{record['file']}\n  Error: {record['error']}\n"
    source, span = record["source"], record["span"]
    facts = [
        f"lead {source['channel']} at {source['rate_hz']:g} Hz" if source["kind"] == "ecg" else "no ECG",
        counted(record["beat_count"], "beat"),
        f"analysed {format_time(span['from_s'])} to {format_time(span['to_s'])}",
    ]
    changed = Settings(**record["settings"]).differences_from(Settings())
    settings = ", ".join(f"{key}={value}" for key, value in changed.items())
    lines = [
        record["file"],
        "  " + ", ".join(facts),
        f"  Tachoscope {record['version']}, standard settings{' but for ' + settings if settings else ''}",
        *(f"  Assumed: {text}" for text in source["assumptions"]),
        *(f"  Warning: {text}" for text in record["warnings"]),
    ]
    for group, indices in GROUPS.items():
        lines += ["", f"  {group}"]
        for index in indices:
            value = record["indices"][index.key]
            figure, remark = (
                ("–", record["unavailable"][index.key]) if value is None else (index.format(value), index.unit)
            )
            lines.append(f"    {index.name:<26}{figure:>12}  {remark}".rstrip())
    if stages := record.get("stages"):
        lines += ["", f"  {'Stages':<28}" + "".join(f"{stage['name'][:21]:>22}" for stage in stages)]
        for index in (*BEDSIDE.values(), *INDICES.values()):
            if any(index.key in stage["indices"] for stage in stages):
                cells = (
                    index.format_with_change(stage["indices"].get(index.key), stage["changes"].get(index.key))
                    for stage in stages
                )
                lines.append(f"    {index.title:<26}" + "".join(f"{cell:>22}" for cell in cells))
    for title, columns in _extra_tables(record).items():
        rows = [columns, *zip(*columns.values(), strict=True)]
        lines += ["", f"  {title}", *("".join(f"{_brief(cell):>15}" for cell in row) for row in rows)]
    return "\n".join(lines) + "\n"


def _brief(cell: Cell) -> str:
    return "–" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell)
