"""Which character separates a table's cells, and how a line is split at it."""

import csv
import re
from itertools import pairwise
from statistics import median

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.tables.clocks import is_clock, is_date
from tachoscope.formats.tables.headings import Role, role_of, unit_named
from tachoscope.formats.tables.numbers import bare, is_number

SPACES = " "
NO_SEPARATOR = "\t"
"""A single column is a table whose separator never occurs."""

_COMMENT = re.compile(r"\s*\"?(#(?![A-Z/0]+[!?]?\s*($|[,;\t\"]))|%|//|```)")  # but not a spreadsheet's #N/A
_JUDGED_LETTERS = 2000
_JUDGED_ROWS = 60
_LEAST_PAIRED_SHARE = 0.8


class CommaInDoubt(TachoscopeError):
    """Lines such as `1,766` and `2,727` are a counter and an interval, or beat times with a decimal comma."""


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES and '"' not in line:
        cells = line.split()
    elif '"' in line:
        line = line.strip().replace("\t", " ") if separator == SPACES else line
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            cells = line.split(separator)
    else:
        cells = line.split(separator)
    return [bare(cell) for cell in cells]


def find_separator(lines: list[str], options: ReadOptions) -> str:
    """`lines` are the first lines of the file, without the empty ones."""
    if lines and (declared := re.match(r'"?sep=([,;|\t])', lines[0], re.I)):
        return declared[1]
    lines = [line[:_JUDGED_LETTERS] for line in lines]
    rows = [line for line in lines if re.search(r"\d", line) and not is_comment(line)]
    # Titles count for little: under any separator, most of their letters are in no number.
    rows = ([row for row in rows if not re.match(r"\W*[^\W\d]{3}", row)] or rows)[-_JUDGED_ROWS:]
    if not rows:
        return NO_SEPARATOR
    usual = [mark for mark in "\t;|," if 2 * sum(mark in row for row in rows) > len(rows)]
    shares = {mark: median(_share_in_values(row, mark) for row in rows) for mark in (*usual, NO_SEPARATOR, SPACES)}
    best = max(usual, key=shares.__getitem__, default=None)
    if best and best != "," and shares[best]:
        return best
    if shares[NO_SEPARATOR] < 1:
        if best and shares[best] and (shares[best] >= shares[SPACES] or all(", " in row for row in rows)):
            return best
        return SPACES if shares[SPACES] > shares[NO_SEPARATOR] else best or NO_SEPARATOR
    # Each line reads as one value, yet may be two.
    for mark in (",", SPACES):
        if _are_pairs(lines, [row.strip() for row in rows], mark, options):
            return mark
    return NO_SEPARATOR


def unwrapped(text: str) -> str:
    """A spreadsheet that took whole lines for single cells saves each line in quotes."""
    header = re.match(r'"([^"\n]{1,500})"\n"[^"\n]*"\n', text)
    names = re.split("[,;]", header[1]) if header else []
    if sum(role_of(name) != Role.UNKNOWN for name in names) < 2:
        return text
    return re.sub(r'(?m)^"(.*)"$', r"\1", text)


def _is_rr_and_rate(one: str, other: str) -> bool:
    """Milliseconds times beats a minute make about a minute."""
    product = int(one) * int(other) if other.isdecimal() else 0
    return 50_000 < product < 70_000


def _share_in_values(line: str, separator: str) -> float:
    """The share of the line's digits that end up in a number, a time or a date."""
    cells = [cell for cell in split(line, separator) if is_number(cell) or is_clock(cell) or is_date(cell)]
    return sum(map(str.isdigit, "".join(cells))) / max(sum(map(str.isdigit, line)), 1)


def _are_pairs(lines: list[str], rows: list[str], mark: str, options: ReadOptions) -> bool:
    """Whether lines such as `1,766` or `1 766` hold two columns, and not one number."""
    parts = [cells for row in rows if len(cells := split(row, mark)) > 1 and is_number(cells[-1])]
    if len(parts) < _LEAST_PAIRED_SHARE * len(rows):
        return False
    first = next((index for index, line in enumerate(lines) if _share_in_values(line, NO_SEPARATOR) == 1), 0)
    names = [name for name in split(lines[first - 1], mark) if name] if first else []
    is_known = any(role_of(name) != Role.UNKNOWN for name in names)
    if mark == "," and is_known and len(names) == len(parts[0]) and not unit_named(names[-1]):
        return True
    if any(re.match(r"0\d", cells[-1]) for cells in parts) or (mark == "," and is_known and len(names) == 1):
        return False
    leading = [cells[0] for cells in parts]
    if mark == SPACES:
        return not set(leading) <= {"1", "2"}  # the thousands of an interval
    if len(parts[0]) > 2 or not all(re.fullmatch(r"[+-]?\d+", cell) for cell in leading):
        return True
    if len(parts) > 8 and all(_is_rr_and_rate(cells[0], cells[1]) for cells in parts):
        return True
    if len(parts) < 3 or not all(int(one) < int(other) for one, other in pairwise(leading)):
        return False
    if any("." in cells[1] for cells in parts) or options.rate_hz or options.kind in ("rr", "ecg"):
        return True
    if options.kind is None:
        raise CommaInDoubt
    return False
