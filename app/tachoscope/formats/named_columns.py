"""Small tables that people type: a study's rows, or a list of events. Columns are found by their names."""

import csv
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.reading import unreadable
from tachoscope.formats.tables.text import decode_lines
from tachoscope.wording import parse_time

_LARGEST_BYTES = 20_000_000
_LINES_ABOVE_HEADER = 20
_COMMENT = re.compile(r"```|#(?![A-Z0-9/]+[!?]|N/?[AV]\b)")  # but not a spreadsheet's error, such as #REF!


def read_named_columns(path: Path, names: Mapping[str, str], required: Sequence[str]) -> dict[int, dict[str, str]]:
    """Each row's cells by line number. `names` gives a pattern for each column; other columns keep their own names."""
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise TachoscopeError("The file is far too large for such a table. Check that it is the right one.")
        lines = decode_lines(path.read_bytes())
    except OSError as error:
        raise unreadable(error) from error
    for start in range(min(len(lines), _LINES_ABOVE_HEADER)):
        for separator in ",;\t|":
            header = [_key(cell, names) for cell in _split(lines[start], separator)]
            if set(required) <= set(header):
                return _rows(lines, start, header, separator)
    raise TachoscopeError(
        f"The table needs a header row with the columns {', '.join(required)}. Save it as CSV with these."
    )


def time_in(cells: Mapping[str, str], column: str, line: int) -> float | None:
    """In seconds; None for an empty cell, or for the n/a of BIDS."""
    text = cells.get(column, "")
    try:
        return parse_time(text) if text not in ("", "n/a") else None
    except ValueError:
        raise TachoscopeError(
            f"Line {line}: {text[:20]!r} is no time for {column}. Write seconds or h:mm:ss."
        ) from None


def _split(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return [line]


def _key(cell: str, names: Mapping[str, str]) -> str:
    plain = re.sub(r"[\W_]+", "_", cell.casefold()).strip("_")
    return next((key for key, pattern in names.items() if re.fullmatch(pattern, plain)), cell)


def _rows(lines: list[str], start: int, header: list[str], separator: str) -> dict[int, dict[str, str]]:
    if twice := [key for key in header if key and header.count(key) > 1]:
        raise TachoscopeError(f"The table has two columns for {twice[0]}. Remove or rename one.")
    rows = {}
    for number, line in enumerate(lines[start + 1 :], start + 2):
        cells = _split(line, separator)
        if any(cells[len(header) :]):
            raise TachoscopeError(
                f"Line {number} has more cells than the header. Put text that holds {separator!r} in quotes."
            )
        if any(cells) and line != lines[start] and not _COMMENT.match(line):
            # A leading apostrophe is how text is kept from becoming a spreadsheet formula.
            rows[number] = {
                key: re.sub(r"^'(?=[=+@-])", "", cell) for key, cell in zip(header, cells, strict=False) if key
            }
    return rows
