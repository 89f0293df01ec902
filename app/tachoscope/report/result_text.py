"""Result records as plain text, to be read in a terminal."""

from collections.abc import Sequence

from tachoscope.hrv.catalogue import GROUPS, INDICES
from tachoscope.model.settings import Settings
from tachoscope.report.record import Record
from tachoscope.report.record_parts import extra_tables
from tachoscope.report.sheets import aligned_lines
from tachoscope.study.bedside import BEDSIDE_INDICES
from tachoscope.wording import Cell, counted, format_time


def as_text(records: Sequence[Record]) -> bytes:
    return "\n".join(map(_block, records)).encode(errors="replace")


def _block(record: Record) -> str:
    if "error" in record:
        return f"{record['file']}\n  Error: {record['error']}\n"
    lines = [record["file"], *_facts(record)]
    for group, indices in GROUPS.items():
        lines += ["", f"  {group}"]
        for index in indices:
            value = record["indices"][index.key]
            remark = record["unavailable"][index.key] if value is None else index.unit
            lines.append(f"    {index.name:<26}{index.format(value):>12}  {remark}".rstrip())
    tables = {"Stages": _stage_rows(record["stages"])} if "stages" in record else {}
    for title, columns in extra_tables(record).items():
        tables[title] = [list(columns), *(list(map(_brief, row)) for row in zip(*columns.values(), strict=True))]
    for title, rows in tables.items():
        lines += ["", f"  {title}", *(f"    {line}" for line in aligned_lines(rows))]
    return "\n".join(lines) + "\n"


def _facts(record: Record) -> list[str]:
    source, span = record["source"], record["span"]
    signal = f"lead {source['channel']} at {source['rate_hz']:g} Hz" if source["kind"] == "ecg" else "no ECG"
    analysed = f"analysed {format_time(span['from_s'])} to {format_time(span['to_s'])}"
    changed = Settings(**record["settings"]).differences_from(Settings())
    changes = ", ".join(f"{key}={value}" for key, value in changed.items())
    stage_warnings = (f"{stage['name']}: {text}" for stage in record.get("stages", []) for text in stage["warnings"])
    return [
        f"  {signal}, {counted(record['beat_count'], 'beat')}, {analysed}",
        f"  Tachoscope {record['version']}, standard settings" + (f" but for {changes}" if changes else ""),
        *(f"  Assumed: {text}" for text in source["assumptions"]),
        *(f"  Warning: {text}" for text in (*record["warnings"], *stage_warnings)),
    ]


def _stage_rows(stages: list[Record]) -> list[list[str]]:
    rows = [["Index", *(stage["name"] for stage in stages)]]
    for key, index in (BEDSIDE_INDICES | INDICES).items():
        if any(key in stage["indices"] for stage in stages):
            cells = (index.format_with_change(stage["indices"].get(key), stage["changes"].get(key)) for stage in stages)
            rows.append([index.title, *cells])
    return rows


def _brief(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.6g}"
    return "–" if cell is None else str(cell)
