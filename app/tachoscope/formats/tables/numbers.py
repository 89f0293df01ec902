"""Cells to numbers, with a decimal point or comma and with or without separators between thousands."""

import re
from itertools import pairwise

import numpy as np

from tachoscope.recording import Bools, Floats

_PLAIN = r"[+-]?(?:\d+(?:\.\d*|,\d+)?|[.,]\d+)(?:[eE][+-]?\d+)?"
_GROUPED = r"[+-]?[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,]\d+)?"
_NUMBER = re.compile(rf"(?:(?P<plain>{_PLAIN})|(?P<grouped>{_GROUPED}))(?: ?(?P<unit>(?i:ms|s|[muμ]?v|bpm)))?")
_ACCOUNTING_NEGATIVE = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
_FEWEST_ACCOUNTING_NEGATIVES = 5
"""Fewer are more likely damage than a number format."""
_THOUSAND_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MISSING = re.compile(r"|[+-]?(nan|inf(inity)?)|<?n[/.]?a\.?>?|null|none|nat|missing|#[a-z/0]+[!?]?|[-?.*]{1,3}", re.I)
_LARGEST = 1e30
_MOST_LETTERS = 60
_LEAST_THOUSANDS_RATIO = 30
"""Midway, on a log scale, between neighbours of one size and neighbours a thousand times apart."""


def bare(cell: str) -> str:
    """Without padding, and without what makes a spreadsheet keep a number as text."""
    return cell.strip().removeprefix('="').strip("\"' ")


def is_number(cell: str) -> bool:
    return len(cell) < _MOST_LETTERS and _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether the cell is one of the usual ways to say that there is no value."""
    return _MISSING.fullmatch(cell) is not None


def quantity_of(cell: str) -> tuple[float, str] | None:
    """The number and the unit after it, if any. `1,020` counts as a decimal."""
    match = _NUMBER.fullmatch(cell)
    return (_value_of(match), (match["unit"] or "").lower()) if match else None


def reads_both_ways(cell: str) -> bool:
    """As `1,020` and `1.020` do."""
    return _THOUSAND_OR_DECIMAL.fullmatch(cell) is not None


def _value_of(match: re.Match[str]) -> float:
    return float((match["plain"] or match["grouped"].replace(match["mark"], "")).replace(",", "."))


class NumberReader:
    """Reads one column, part by part, and remembers how it is written."""

    def __init__(self) -> None:
        self.unit = ""
        """What follows the numbers, as in `812 ms`."""
        self.may_be_thousands = True
        """Every cell so far reads like `1,020`, which was taken as a decimal."""
        self._groups_thousands: dict[str, bool] = {}

    def read(self, cells: list[str]) -> tuple[Floats, Bools]:
        """The values, NaN where there is none, and which cells hold something that is no number."""
        if not cells:
            return np.empty(0), np.empty(0, dtype=bool)
        self.may_be_thousands &= all(reads_both_ways(bare(cell)) for cell in cells[:500] + cells[-500:] if cell)
        joined = "\n".join(cells)
        for mark in ".,":
            if mark in joined and self._is_grouping(mark, cells):
                joined = re.sub(rf"(?<=\d)[{mark}](?=\d{{3}}(?!\d))", "", joined)
                cells = joined.split("\n")
        spoiled = np.zeros(len(cells), dtype=bool)
        try:
            if "_" in joined or ",\n" in joined:  # Python would read these, but they are damage
                raise ValueError
            values = np.array(joined.replace(",", ".").split("\n") if "," in joined else cells, dtype=np.float64)
        except ValueError:
            known = {cell: self._value(text) for cell, text in _with_minus_signs(cells).items()}
            values = np.array([known[cell] for cell in cells], dtype=np.float64)
            spoiled = np.array([known[cell] is None for cell in cells])
        values[~(np.abs(values) < _LARGEST)] = np.nan
        return values, spoiled

    def _value(self, cell: str) -> float | None:
        match = _NUMBER.fullmatch(cell)
        if not match:
            return np.nan if is_missing(cell) else None
        self.unit = self.unit or match["unit"] or ""
        if match["unit"] and match["unit"].lower() != self.unit.lower():
            return None
        return _value_of(match)

    def _is_grouping(self, mark: str, cells: list[str]) -> bool:
        """`1,020` is 1020 next to a value such as 980, and 1.02 next to one such as 0,98."""
        if mark not in self._groups_thousands and (verdict := separates_thousands(mark, cells)) is not None:
            self._groups_thousands[mark] = verdict
        return self._groups_thousands.get(mark, False)


def _with_minus_signs(cells: list[str]) -> dict[str, str]:
    """The bare text of each distinct cell. A spreadsheet may write -5 as `(5)` or `5-`."""
    texts = {cell: bare(cell) for cell in dict.fromkeys(cells)}
    negatives = {
        cell: f"-{match[1] or match[2]}"
        for cell, text in texts.items()
        if (match := _ACCOUNTING_NEGATIVE.fullmatch(text))
    }
    return texts | negatives if len(negatives) >= _FEWEST_ACCOUNTING_NEGATIVES else texts


def separates_thousands(mark: str, cells: list[str]) -> bool | None:
    """None if these cells do not tell."""
    sizes: list[tuple[bool, float]] = []
    for cell in cells:
        if not (match := _NUMBER.fullmatch(bare(cell))):
            continue
        if match["grouped"]:
            if mark in match["grouped"]:
                return mark == match["mark"]
        elif mark in match["plain"] and not reads_both_ways(match["plain"]):
            return False
        elif size := abs(float(match["plain"].replace(",", "."))):
            sizes.append((mark in match["plain"], size))
    ratios = [
        next_size / size if is_marked else size / next_size
        for (is_marked, size), (next_is_marked, next_size) in pairwise(sizes)
        if is_marked != next_is_marked
    ]
    return bool(np.median(ratios) > _LEAST_THOUSANDS_RATIO) if ratios else None
