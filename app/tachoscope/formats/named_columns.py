"""Small tables that people type: a study's rows, or a list of events. Columns are found by their names."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.reading import unreadable
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, unit_named
from tachoscope.formats.tables.numbers import quantity_of, reads_both_ways, separates_thousands
from tachoscope.formats.tables.text import SAVE_AS_UTF8, NotText, decode_text, plain
from tachoscope.wording import parse_time

Rows = dict[int, dict[str, str]]
"""Each row's cells by their column, under its line number."""

_LARGEST_BYTES = 20_000_000
_LINES_ABOVE_HEADER = 20
_SEPARATORS = ",;\t|，；"
_TIME_ENDING = "_s"
# Neither a spreadsheet's error, such as #REF!, nor a name such as #12 starts a comment.
_COMMENT = re.compile(r"```|#(?![A-Z0-9/]+[!?]|N/?[AV]\b|\d)")
_ODD_SPACES = str.maketrans("\xa0\u2009\u202f\u3000", "    ", "\ufeff\u200b\u200e\u200f\u2060")


def read_named_columns(path: Path, names: Mapping[str, str], required: Sequence[str]) -> Rows:
    """`names` gives a pattern for each column, and other columns keep their own names. Times end in `_s`."""
    lines = _lines(path)
    for start, line in enumerate(lines[:_LINES_ABOVE_HEADER]):
        for separator in _SEPARATORS:
            header = _keys(_split([line], separator), names)
            if set(required) <= set(header):
                _check_header(header, names)
                rows = _rows(lines, start, header, separator)
                _check_thousands(rows, [key for key in names if key.endswith(_TIME_ENDING)], separator)
                return rows
    raise TachoscopeError(
        f"The table needs a header row with the columns {', '.join(required)}. Save it as CSV with these."
    )


def time_in(cells: Mapping[str, str], column: str, line: int) -> float | None:
    """In seconds; None for an empty cell, or for the n/a of BIDS."""
    text = plain(cells.get(column, ""))
    if text in ("", "n/a"):
        return None
    with suppress(ValueError):
        return parse_time(text)
    value, unit = quantity_of(text) or (math.nan, "")
    if 0 <= (time_s := value * SECONDS_PER_UNIT.get(unit or "s", math.nan)) < math.inf:
        return time_s
    raise TachoscopeError(f"Line {line}: {text[:20]!r} is no time for {column}. Write seconds or h:mm:ss.")


def _lines(path: Path) -> list[str]:
    """Not made plain, since a cell may name a file."""
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise TachoscopeError("The file is far too large for such a table. Check that it is the right one.")
        text, is_sure = decode_text(path.read_bytes())
    except OSError as error:
        raise unreadable(error) from error
    except NotText:
        raise TachoscopeError("The table is not plain text. Save it as CSV.") from None
    if not is_sure:
        raise TachoscopeError(f"The table's encoding is unclear, so its words could be garbled. {SAVE_AS_UTF8}")
    return unicodedata.normalize("NFC", text).translate(_ODD_SPACES).split("\n")


def _split(lines: list[str], separator: str) -> list[str]:
    """The cells of one row. Where a quoted cell spans lines, they are joined by spaces."""
    reader = csv.reader([" ".join(lines)], delimiter=separator, skipinitialspace=True, strict=len(lines) > 1)
    try:
        return [cell.strip() for cell in next(reader, [])]
    except csv.Error:
        return []


def _records(lines: list[str], start: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """The line number and the cells of each row under the header."""
    body = ["" if line == lines[start] or _COMMENT.match(line) else line for line in lines[start + 1 :]]
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for _ in reader:
            cells = _split(body[done : reader.line_num], separator)
            if not cells and body[done]:
                raise csv.Error
            yield start + 2 + done, cells
            done = reader.line_num
    except csv.Error:
        raise TachoscopeError(
            f"Line {start + 2 + done} opens a quote that is not closed. Close or remove it."
        ) from None


def _words(heading: str) -> str:
    return re.sub(r"[\W_]+", "_", plain(heading).casefold()).strip("_")


def _key(words: str, names: Mapping[str, str]) -> str | None:
    return next((key for key, pattern in names.items() if re.fullmatch(pattern, words)), None)


def _keys(headings: list[str], names: Mapping[str, str]) -> list[str]:
    """A column that has the key itself for its name comes before one with a synonym, such as `comment`."""
    all_words = list(map(_words, headings))
    keys = []
    for heading, words in zip(headings, all_words, strict=True):
        key = _key(words, names)
        keys.append(key if key and (key == words or key not in all_words) else heading)
    return keys


def _check_header(header: list[str], names: Mapping[str, str]) -> None:
    for heading in filter(None, header):
        if header.count(heading) > 1:
            raise TachoscopeError(f"The table has two columns for {heading}. Remove or rename one.")
        # Left out without a word, a column such as `end (min)` would change the spans.
        stem, _, ending = _words(heading).rpartition("_")
        key = _key(stem.removesuffix("_in"), names)
        if key and key.endswith(_TIME_ENDING) and key not in header and unit_named(ending) in SECONDS_PER_UNIT:
            raise TachoscopeError(f"The column {heading} cannot be read. Give seconds or h:mm:ss, and name it {key}.")


def _rows(lines: list[str], start: int, header: list[str], separator: str) -> Rows:
    rows: Rows = {}
    for number, cells in _records(lines, start, separator):
        if any(cells[len(header) :]):
            raise TachoscopeError(
                f"Line {number} has more cells than the header. Put text that holds {separator!r} in quotes."
            )
        is_unit_row = not rows and all(unit_named(cell) == "s" for cell in cells if cell)
        if any(cells) and not is_unit_row:
            # A leading apostrophe is how text is kept from becoming a spreadsheet formula.
            cells = [re.sub(r"^'(?=[=+@-])", "", cell) for cell in cells]
            rows[number] = {key: cell for key, cell in zip(header, cells, strict=False) if key}
    return rows


def _check_thousands(rows: Rows, time_keys: list[str], separator: str) -> None:
    """`1,020` is read as 1.02 s, unless the other times suggest that it means 1020 s."""
    times = [(line, plain(cells[key])) for key in time_keys for line, cells in rows.items() if key in cells]
    for mark in "," if separator == "," else ",.":  # between commas, a point is always decimal
        doubtful = [(line, text) for line, text in times if mark in text and reads_both_ways(text)]
        if doubtful and separates_thousands(mark, [text for _, text in times]):
            line, text = doubtful[0]
            raise TachoscopeError(
                f"Line {line}: {text!r} reads in two ways. "
                f"Write {text.replace(mark, '')} for whole seconds, or {text}0 for a decimal."
            )
