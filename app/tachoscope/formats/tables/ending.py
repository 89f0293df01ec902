"""What stands under a table's data: a summary, words, or a last row that was cut short."""

import re

from tachoscope.formats.tables.headings import words_of
from tachoscope.formats.tables.layout import Content, Layout, content_of
from tachoscope.formats.tables.numbers import is_number
from tachoscope.formats.tables.separators import is_comment, split

_SUMMARY = re.compile(
    r"(mean|average|avg|median|sum|total|totals|totale|std|stdev|sd|min|max|minimum|maximum|count|summary|rmssd|sdnn"
    r"|statistics|mittelwert|mittel|summe|gesamt|anzahl|moyenne|somme|media|promedio|suma|gemiddelde|totaal)\b"
)
_LONGEST_SUMMARY_BREAK = 3
"""The most lines from one line of a summary to the next."""
_FEWEST_ROWS_TO_COMPARE = 8


def count_summary_lines(last_lines: list[str], layout: Layout) -> int:
    """How many of the last lines are words or figures about the data, and not data."""
    count = 0
    only_words_follow = True
    for back, line in enumerate(reversed(last_lines), 1):
        cells = split(line, layout.separator)
        fits = layout.fits(line)
        only_words_follow &= not fits
        follows_break = back < len(last_lines) and not any(split(last_lines[-back - 1], layout.separator))
        stands_out = not fits or follows_break or len(cells) > len(layout.contents)
        is_near = back - count <= _LONGEST_SUMMARY_BREAK
        is_figure = stands_out and is_near and any(_SUMMARY.match(words_of(cell)) for cell in cells)
        if not is_comment(line) and (is_figure or (only_words_follow and _lacks_first_value(cells, layout))):
            count = back
    return count


def _lacks_first_value(cells: list[str], layout: Layout) -> bool:
    """Words stand in its place, or only the later columns are filled."""
    in_columns = [cells[at] for at in layout.dense if at < len(cells)]
    return any(in_columns) and (not in_columns[0] or content_of(in_columns[0]) == Content.TEXT)


def is_cut_short(last_lines: list[str], layout: Layout) -> bool:
    """Whether a last line that lacks its line end has lost cells or digits, judging by the lines before it."""
    *before, last = [split(line, layout.separator) for line in last_lines if line.strip()] or [[]]
    before = [cells for cells in before if len(cells) > layout.dense[-1]]
    if len(before) < _FEWEST_ROWS_TO_COMPARE or not last or is_comment(last_lines[-1]):
        return False
    if not re.match(r"[\d+-]", last[min(layout.dense[0], len(last) - 1)]):
        return False
    if len(last) < min(map(len, before)) or not layout.fits(last_lines[-1]):
        return True
    above = [cells[len(last) - 1] for cells in before if len(cells) >= len(last)]
    return bool(above) and _lacks_its_end(last[-1], above)


def _lacks_its_end(cell: str, above: list[str]) -> bool:
    if not all(map(is_number, [*above, cell])):
        return len(set(map(len, above))) == 1 and len(cell) < len(above[0])
    decimal_lengths = set(map(_decimal_length, above))
    if len(decimal_lengths) == 1 and _decimal_length(cell) < min(decimal_lengths) and len(cell) < len(above[-1]):
        return True
    # Losing a digit makes a number ten times smaller, and no premature beat is four times shorter than all others.
    return cell.endswith(".") or (cell.isdigit() and _whole_part(cell) < min(map(_whole_part, above)) / 4)


def _decimal_length(number: str) -> int:
    return len(re.sub(r"^[^.,]*", "", number))


def _whole_part(number: str) -> float:
    return float(digits[0]) if (digits := re.match(r"\d+", number)) else 0.0
