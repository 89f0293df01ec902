"""Where a table's data begins and ends, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.tables.clocks import is_clock, is_date
from tachoscope.formats.tables.headings import Role, is_about_a_person, role_of, unit_in, unit_named, words_of
from tachoscope.formats.tables.numbers import is_missing, is_number
from tachoscope.formats.tables.separators import SPACES, is_comment, split
from tachoscope.formats.tables.text import NotText

_SPOILED_NUMBER = re.compile(r"\D?[\d.,]*\d[^\d\s]{0,2}[\d.,]*")
_SUMMARY = re.compile(
    r"(mean|average|avg|median|sum|total|totals|totale|std|stdev|sd|min|max|minimum|maximum|count|summary|rmssd|sdnn"
    r"|statistics|mittelwert|mittel|summe|gesamt|anzahl|moyenne|somme|media|promedio|suma|gemiddelde|totaal)\b"
)
_SETTING = re.compile(r"[:=]|\d[-/.]\d+[-/.]\d")
_LONGEST_HEADER = 20_000
_LINES_FOR_HEADER = 4
_MOST_NUMBERS_IN_TITLE = 12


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
        return all(at < len(cells) and _content(cells[at]) == self.contents[at] for at in self.dense)


def find_layout(lines: list[str], separator: str) -> Layout:
    """`lines` are the first lines of the file."""
    rows = {at: split(line, separator) for at, line in enumerate(lines) if not is_comment(line)}
    rows = {at: cells for at, cells in rows.items() if any(cells)}
    if max(map(len, rows.values()), default=0) > limits.MOST_COLUMNS:
        raise TachoscopeError(
            f"The table has more than {limits.MOST_COLUMNS:,} columns. Save one sample or beat a row."
        )
    kinds = {at: [_content(cell) for cell in cells] for at, cells in rows.items()}
    valued = [each for each in kinds.values() if Content.NUMBER in each or Content.CLOCK in each]
    contents, dense = _column_contents(valued)
    fitting = [at for at, each in kinds.items() if _fits(each, contents, dense)]
    if not fitting:
        raise NotText("The file holds no column of numbers, so it is in no format that Tachoscope reads.")
    first = _first_row(rows, kinds, fitting, dense)
    names, units = _header([line for line in lines[:first] if re.search(r"\w", line)], separator, len(contents), dense)
    if not rows[first][0] and any("sec/sample" in line for line in lines[:first]):
        first += 1  # Biopac gives each channel's length under its name
    if len(names) == len(contents) - 1 and _counts([rows[at][0] for at in fitting[:5]]):
        names, units = ["", *names], ["", *units]  # R leaves its row numbers without a heading
    # A named column may be empty at first, as one of events is.
    contents += [Content.TEXT] * (len(names) - len(contents))
    padding = [""] * len(contents)
    return Layout(
        separator, contents, dense, first, (names + padding)[: len(padding)], (units + padding)[: len(padding)]
    )


def count_summary_lines(last_lines: list[str], layout: Layout) -> int:
    """How many of the last lines are words or figures about the data, and not data."""
    count = 0
    only_words_follow = True
    for back, line in enumerate(reversed(last_lines), 1):
        cells = split(line, layout.separator)
        fits = layout.fits(line)
        is_titled = any(_SUMMARY.match(words_of(cell)) for cell in cells)
        only_words_follow &= not fits
        in_columns = [cells[at] for at in layout.dense if at < len(cells)]
        has_words = bool(in_columns) and _content(in_columns[0]) == Content.TEXT
        lacks_first = bool(in_columns) and not in_columns[0] and any(in_columns)
        follows_break = back < len(last_lines) and not any(split(last_lines[-back - 1], layout.separator))
        is_near = back - count <= 3
        if not is_comment(line) and (
            (is_titled and is_near and (not fits or follows_break or len(cells) > len(layout.contents)))
            or (only_words_follow and (has_words or lacks_first))
        ):
            count = back
    return count


def is_cut_short(last_lines: list[str], layout: Layout) -> bool:
    """Whether a last line that lacks its line end has lost cells or digits, judging by the lines before it."""
    *before, last = [split(line, layout.separator) for line in last_lines if line.strip()] or [[]]
    before = [cells for cells in before if len(cells) > layout.dense[-1]]
    if len(before) < 8 or not last or is_comment(last_lines[-1]):
        return False
    if not re.match(r"[\d+-]", last[min(layout.dense[0], len(last) - 1)]):
        return False
    if len(last) < min(map(len, before)) or not layout.fits(last_lines[-1]):
        return True
    above, cell = [cells[len(last) - 1] for cells in before if len(cells) >= len(last)], last[-1]
    if not above or not all(map(is_number, [*above, cell])):
        return bool(above) and len(set(map(len, above))) == 1 and len(cell) < len(above[0])
    decimal_counts = {len(re.sub(r"^[^.,]*", "", each)) for each in above}
    if (
        len(decimal_counts) == 1
        and len(re.sub(r"^[^.,]*", "", cell)) < min(decimal_counts)
        and len(cell) < len(above[-1])
    ):
        return True
    sizes = [float(whole[0]) if (whole := re.match(r"\d+", each)) else 0.0 for each in [*above, cell]]
    return cell.endswith(".") or (cell.isdigit() and sizes[-1] < min(sizes[:-1]) / 4)


def _content(cell: str) -> Content | None:
    if is_number(cell):
        return Content.NUMBER
    if is_missing(cell):
        return None
    return Content.CLOCK if is_clock(cell) else Content.DATE if is_date(cell) else Content.TEXT


def _column_contents(rows: list[list[Content | None]]) -> tuple[list[Content], list[int]]:
    rows = rows[len(rows) // 4 :] if len(rows) > 100 else rows  # clear of a long preamble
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
    if re.search(r"(\d{3}|\d[.,]\d+)$", cell) and not _SETTING.search(cell) and (number_count or is_under_header):
        return True
    return (len(dense) > 1 and is_clock(cell)) or (cell[-1].isdigit() and number_count >= 2 - is_under_header)


def _header(above: list[str], separator: str, width: int, dense: list[int]) -> tuple[list[str], list[str]]:
    """The names, and the units from them or from a row of units."""
    units: list[str] = []
    names: list[str] = []
    for line in reversed(above[-_LINES_FOR_HEADER:]):
        cells = _header_cells(line, separator, width)
        given = [cell for cell in cells if cell]
        if not units and not names and _is_unit_row(given):
            units = cells
            continue
        is_known = any(role_of(cell, unit_in(cell)) != Role.UNKNOWN for cell in given)
        is_whole = len(given) >= max(len(dense) - 1, min(len(dense), 2) - is_known) and len(cells) >= dense[-1]
        if not is_whole or (len(given) <= 2 and is_about_a_person(cells[0]) and (width == 1 or not is_known)):
            continue
        if any(is_number(cell) or is_date(cell) or is_clock(cell) for cell in given) and not (is_known and width > 2):
            continue
        if is_known and not (names and is_comment(line)):
            names = cells
            break
        if not names and not (is_comment(line) and separator == SPACES):
            names = cells
            if width > 1 and not is_comment(line):
                break
    names = names or units
    units += [""] * len(names)
    return names, [unit_named(unit) or unit_in(name) for name, unit in zip(names, units, strict=False)]


def _header_cells(line: str, separator: str, width: int) -> list[str]:
    line = re.sub(r"^\s*(#+|%+|//) ?(?=[^,;\t])", "", line[:_LONGEST_HEADER])
    if separator == SPACES:
        spaced = re.findall(r"[^\s,;]+(?: ?[(\[][^)\]]*[)\]])?", line)
        readings = [re.split(r"\s{2,}|\t", line.strip()), spaced, split(line, SPACES)]
        return [cell.strip("\"'") for cell in next((each for each in readings if len(each) == width), [])]
    cells = split(line, separator)
    while len(cells) > width and not cells[-1]:
        cells.pop()
    if len(cells) == 1 < width:
        return next((each for mark in ",;\t " if len(each := split(line, mark)) == width), cells)
    return cells


def _is_unit_row(cells: list[str]) -> bool:
    known_count = sum(bool(unit_named(cell)) for cell in cells)
    rest_is_short = all(unit_named(cell) or role_of(cell) in (Role.UNKNOWN, Role.OTHER) for cell in cells)
    return known_count > 0 and rest_is_short and 3 * known_count >= len(cells)


def _counts(cells: list[str]) -> bool:
    return cells in ([str(start + step) for step in range(len(cells))] for start in (0, 1))
