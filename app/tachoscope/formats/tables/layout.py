"""Where a table's data begins, and what each of its columns holds."""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.tables.clocks import is_clock, is_date
from tachoscope.formats.tables.header_rows import names_and_units
from tachoscope.formats.tables.headings import Role, role_of
from tachoscope.formats.tables.numbers import is_missing, is_number
from tachoscope.formats.tables.separators import is_comment, split
from tachoscope.formats.tables.text import NotText

_SPOILED_NUMBER = re.compile(r"\D?[\d.,]*\d[^\d\s]{0,2}[\d.,]*")
_TWO_NUMBERS = re.compile(r"[\d.,]{3,} +[\d.,]+")
_SETTING = re.compile(r"[:=]|\d[-/.]\d+[-/.]\d")
_MOST_NUMBERS_IN_TITLE = 12
_MANY_ROWS = 100


class Content(Enum):
    NUMBER = auto()
    CLOCK = auto()
    DATE = auto()
    TEXT = auto()


@dataclass(frozen=True)
class Layout:
    separator: str
    contents: list[Content]
    dense: list[int]
    """The columns that have a number or a time in most rows."""
    first_row: int
    """Index of the first line of data."""
    names: list[str]
    units: list[str]

    def fits(self, line: str) -> bool:
        cells = split(line, self.separator)
        return all(at < len(cells) and content_of(cells[at]) == self.contents[at] for at in self.dense)


def find_layout(lines: list[str], separator: str) -> Layout:
    """`lines` are the first lines of the file."""
    rows = {at: split(line, separator) for at, line in enumerate(lines) if not is_comment(line)}
    rows = {at: cells for at, cells in rows.items() if any(cells)}
    if max(map(len, rows.values()), default=0) > limits.MOST_COLUMNS:
        raise TachoscopeError(
            f"The table has more than {limits.MOST_COLUMNS:,} columns. Save one sample or beat a row."
        )
    kinds = {at: [content_of(cell) for cell in cells] for at, cells in rows.items()}
    valued = [each for each in kinds.values() if Content.NUMBER in each or Content.CLOCK in each]
    contents, dense = _column_contents(valued)
    fitting = [at for at, each in kinds.items() if _fits(each, contents, dense)]
    if not fitting:
        raise NotText("The file holds no column of numbers, so it is in no format that Tachoscope reads.")
    first = _first_row(rows, kinds, fitting, dense)
    above = [line for line in lines[:first] if re.search(r"\w", line)]
    names, units = names_and_units(above, separator, len(contents), dense)
    if not rows[first][0] and any("sec/sample" in line for line in lines[:first]):
        first += 1  # Biopac gives each channel's length under its name
    if len(names) == len(contents) - 1 and _are_row_numbers([rows[at][0] for at in fitting[:5]]):
        names, units = ["", *names], ["", *units]  # R leaves its row numbers without a heading
    # A named column may be empty at first, as one of events is.
    contents += [Content.TEXT] * (len(names) - len(contents))
    padding = [""] * len(contents)
    return Layout(
        separator, contents, dense, first, (names + padding)[: len(padding)], (units + padding)[: len(padding)]
    )


def content_of(cell: str) -> Content | None:
    """None where the cell says that it has no value."""
    if is_number(cell):
        return Content.NUMBER
    if is_missing(cell):
        return None
    return Content.CLOCK if is_clock(cell) else Content.DATE if is_date(cell) else Content.TEXT


def _column_contents(rows: list[list[Content | None]]) -> tuple[list[Content], list[int]]:
    rows = rows[len(rows) // 4 :] if len(rows) > _MANY_ROWS else rows  # clear of a long preamble
    contents, dense, width = [], [], 0
    for at in range(max(map(len, rows), default=0)):
        counts = Counter(row[at] for row in rows if at < len(row) and row[at])
        content, count = counts.most_common(1)[0] if counts else (Content.TEXT, 0)
        contents.append(content or Content.TEXT)
        if 2 * count > len(rows) and content in (Content.NUMBER, Content.CLOCK):
            dense.append(at)
        if count and 2 * sum(at < len(row) for row in rows) > len(rows):
            width = at + 1
    return contents[:width], dense


def _fits(row: list[Content | None], contents: list[Content], dense: list[int]) -> bool:
    found = [row[at] if at < len(row) else None for at in dense]
    is_sound = all(each in (None, contents[at]) for at, each in zip(dense, found, strict=True))
    return is_sound and any(found) and len(row) > dense[min(1, len(dense) - 1)]


def _first_row(
    rows: dict[int, list[str]], kinds: dict[int, list[Content | None]], fitting: list[int], dense: list[int]
) -> int:
    def is_header(at: int) -> bool:
        has_words = all(column < len(kinds[at]) and kinds[at][column] == Content.TEXT for column in dense)
        return has_words and any(role_of(cell) in (Role.INTERVAL, Role.ECG, Role.BEAT_TIME) for cell in rows[at])

    # Numbers among the titles, such as a year, are not data if a header follows them.
    header = next((at for at in rows if at < fitting[:_MOST_NUMBERS_IN_TITLE][-1] and is_header(at)), -1)
    following = [at for at in fitting if at > header]
    first = following[0] if 2 * len(following) > len(fitting) else fitting[0]
    # A spoiled first row must not pass for a title.
    for at in reversed([at for at in rows if header < at < first]):
        if len(rows[at]) <= dense[-1] or not _is_spoiled_row(rows[at], dense, at == header + 1 > 0):
            break
        first = at
    return first


def _is_spoiled_row(cells: list[str], dense: list[int], is_under_header: bool) -> bool:
    cell, number_count = cells[dense[0]][:200], sum(is_number(cells[at]) for at in dense)
    if is_missing(cell):
        return re.search(r"\w", cell) is not None
    if _SPOILED_NUMBER.fullmatch(cell[:40]) and cell[0].isdigit() and not is_date(cell):
        return True
    if _TWO_NUMBERS.fullmatch(cell):
        return True
    if re.search(r"(\d{3}|\d[.,]\d+)$", cell) and not _SETTING.search(cell) and (number_count or is_under_header):
        return True
    return (len(dense) > 1 and is_clock(cell)) or (cell[-1].isdigit() and number_count >= 2 - is_under_header)


def _are_row_numbers(cells: list[str]) -> bool:
    return cells in ([str(start + step) for step in range(len(cells))] for start in (0, 1))
