"""The names and units of a table's columns, from the lines above its data."""

import re

from tachoscope.formats.tables.clocks import is_clock, is_date
from tachoscope.formats.tables.headings import Role, is_about_a_person, role_of, unit_in, unit_named
from tachoscope.formats.tables.numbers import is_number
from tachoscope.formats.tables.separators import SPACES, is_comment, split

_LONGEST_HEADER = 20_000
_LINES_FOR_HEADER = 4


def names_and_units(above: list[str], separator: str, width: int, dense: list[int]) -> tuple[list[str], list[str]]:
    """`dense` are the columns of numbers or times. A unit comes from a row of units, or else from the name."""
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
        if not is_whole or _is_title(cells, width, is_known):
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


def _is_title(cells: list[str], width: int, has_known_heading: bool) -> bool:
    """Such as `Name,Erika` or `Age,34`, which have as many cells as a header might."""
    given = [cell for cell in cells if cell]
    if len(given) <= 2 and is_about_a_person(cells[0]) and (width == 1 or not has_known_heading):
        return True
    has_values = any(is_number(cell) or is_date(cell) or is_clock(cell) for cell in given)
    return has_values and not (has_known_heading and width > 2)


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
