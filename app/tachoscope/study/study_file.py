"""A study on disk: the study table (CSV), or NAME.tachostudy, which also keeps the settings."""

import json
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.formats.named_columns import read_named_columns, time_in
from tachoscope.formats.reading import head_of, unreadable
from tachoscope.model.settings import Settings
from tachoscope.model.source import relative_location
from tachoscope.study.study import TEXT_COLUMNS, TIME_COLUMNS, Row, Study
from tachoscope.version import __version__
from tachoscope.wording import csv_text

SUFFIX = ".tachostudy"
FORMAT = "tachoscope-study"
FORMAT_VERSION = 1

_NAMES = {
    "file": "file(_?name)?|path",
    **{column: column for column in TEXT_COLUMNS},
    **{column: column.removesuffix("_s") + "(_s)?" for column in TIME_COLUMNS},
}
_REQUIRED = ("file", "subject", "condition")
_HEAD_BYTES = 2000


def is_study(path: Path) -> bool:
    """A study file, or a table with a study's columns."""
    if path.suffix.lower() == SUFFIX:
        return True
    head = head_of(path, _HEAD_BYTES).replace(b"\0", b"").lower()  # without its zeros, UTF-16 reads as ASCII
    return any(all(name.encode() in line for name in _REQUIRED) for line in head.splitlines())


def load_study(path: Path) -> Study:
    if path.suffix.lower() != SUFFIX:
        rows = read_named_columns(path, _NAMES, _REQUIRED)
        return Study(tuple(_decode_row(cells, line, path) for line, cells in rows.items()))
    damaged = TachoscopeError("The study file is damaged. Open a backup of it, or its table.")
    try:
        data = json.loads(path.read_bytes())
        if data["format"] != FORMAT:
            raise damaged
        if data["format_version"] > FORMAT_VERSION:
            raise TachoscopeError("The study was saved by a newer version of Tachoscope. Update Tachoscope to open it.")
        texts = ({key: "" if value is None else str(value) for key, value in row.items()} for row in data["rows"])
        decoded = tuple(_decode_row(cells, number, path) for number, cells in enumerate(texts, 1))
        return Study(decoded, Settings().with_values(data["settings"]), str(data["protocol"]))
    except OSError as error:
        raise unreadable(error) from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise damaged from error


def save_study(study: Study, path: Path) -> None:
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "protocol": study.protocol,
        "settings": study.settings.as_dict(),
        "rows": [columns_of(row, path) for row in study.rows],
    }
    write_atomically(path, (json.dumps(document, indent=1) + "\n").encode())


def save_table(study: Study, path: Path) -> None:
    """With the columns that are in use, and a byte-order mark, without which Excel garbles accents."""
    if path.resolve() in {row.file.resolve() for row in study.rows}:
        raise TachoscopeError(
            "That file is one of the study's recordings, which are never written to. Choose another name."
        )
    rows = [columns_of(row, path) for row in study.rows]
    keys = dict.fromkeys([*_REQUIRED, *(key for row in rows for key in row)])
    header = [key for key in keys if key in _REQUIRED or any(row.get(key) not in (None, "") for row in rows)]
    cells = ([row.get(key) for key in header] for row in rows)
    write_atomically(path, csv_text([header, *cells]).encode("utf-8-sig"))


def columns_of(row: Row, table_path: Path | None) -> dict[str, str | float | None]:
    """The file is named relative to the table, or by its name alone where there is no table."""
    file = relative_location(row.file, table_path) if table_path else row.file.name
    return {"file": file, **{key: getattr(row, key) for key in TEXT_COLUMNS + TIME_COLUMNS}, **dict(row.others)}


def _decode_row(cells: dict[str, str], line: int, table_path: Path) -> Row:
    if not cells.get("file"):
        raise TachoscopeError(f"Line {line} names no file. Give it one, or remove the line.")
    from_s, to_s, onset_s = (time_in(cells, column, line) for column in TIME_COLUMNS)
    subject, condition, group, time_of_day, stage = (cells.get(column, "") for column in TEXT_COLUMNS)
    try:
        file = (table_path.resolve().parent / cells["file"].replace("\\", "/").replace("\0", "")).resolve()
    except UnicodeEncodeError:
        raise TachoscopeError(
            f"Line {line} names a file with letters that this system cannot spell. Rename it, or use a UTF-8 locale."
        ) from None
    others = tuple((key, text) for key, text in cells.items() if key not in _NAMES)
    return Row(file, subject, condition, group, time_of_day, stage, from_s, to_s, onset_s, others)
