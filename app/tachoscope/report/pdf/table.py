"""Tables that wrap their cells, repeat their header on each page, and split if they are too wide.

Matplotlib's own table does none of these.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tachoscope.report.pdf import style
from tachoscope.report.pdf.document import GUTTER_PT, Align, Box, Document
from tachoscope.report.pdf.lettering import at_most, width_pt, wrapped

Texts = Sequence[Sequence[str]]

_PADDING_PT, _ROW_PADDING_PT = 8.0, 1.5
_BELOW_PT = 6.0
_LONGEST_WORD_PT = 90.0
_MOST_SPARE_PT = 50.0  # in a wider column, the eye loses its row
_MOST_HEADER_LINES = 4
_FIGURE = re.compile(r"[–−+<\d][\d\s.,:%±−+()–]*( to [−\d.,]+)?")


def draw_table(document: Document, rows: Texts, place: Box | None = None) -> None:
    """The first row is the header. `place` gives the left edge and the width, if not those of the page."""
    is_alone, place = place is None, place or document.body
    for part in _parts(rows, place.width):
        widths = _widths_pt(part, place.width, _MOST_SPARE_PT if is_alone else math.inf)
        _draw_part(document, part, replace(place, width=sum(widths)), widths)
        document.y += _BELOW_PT


def draw_side_by_side(document: Document, tables: Sequence[Texts], shares: Sequence[float]) -> None:
    draw_columns(document, [[rows] for rows in tables], shares)


def draw_columns(document: Document, columns: Sequence[Sequence[Texts]], shares: Sequence[float]) -> None:
    """Short tables, stacked in columns that stay on one page and divide its width by `shares`."""
    document.need(columns_height_pt(document, columns, shares))
    top, bottoms = document.y, []
    for tables, place in zip(columns, _places(document, shares), strict=True):
        document.y = top
        for rows in tables:
            draw_table(document, rows, place)
        bottoms.append(document.y)
    document.y = max(bottoms)


def columns_height_pt(document: Document, columns: Sequence[Sequence[Texts]], shares: Sequence[float]) -> float:
    return max(
        sum(_table_height_pt(rows, place.width) for rows in tables)
        for tables, place in zip(columns, _places(document, shares), strict=True)
    )


def _draw_part(document: Document, rows: Texts, place: Box, widths: list[float]) -> None:
    rooms, anchors = [width - _PADDING_PT for width in widths], _anchors(rows, place.left, widths)
    head = [
        at_most(_MOST_HEADER_LINES, text, style.COLUMN_HEAD, room) for text, room in zip(rows[0], rooms, strict=True)
    ]
    head = [[""] * (max(map(len, head)) - len(lines)) + lines for lines in head]  # all stand on the rule
    document.need(_height_pt(head) + 3 * style.CELL.line_pt)
    _draw_row(document, place, anchors, head, is_head=True)
    most_lines = int(document.body.height / 2 / style.CELL.line_pt)  # a longer cell goes on in a further row
    for row in rows[1:]:
        cells = [wrapped(text, style.CELL, room) for text, room in zip(row, rooms, strict=True)]
        for first in range(0, max(map(len, cells)), most_lines):
            piece = [lines[first : first + most_lines] for lines in cells]
            if document.need(_height_pt(piece)):
                _draw_row(document, place, anchors, head, is_head=True)
            _draw_row(document, place, anchors, piece, is_head=False)


def _anchors(rows: Texts, left: float, widths: list[float]) -> list[tuple[float, Align]]:
    """Text stands at its column's left edge, and figures at the right, as clear of following text as room allows."""
    columns = list(zip(*rows, strict=True))
    has_figures = [at > 0 and _holds_figures(column[1:]) for at, column in enumerate(columns)]
    anchors: list[tuple[float, Align]] = []
    for at, (column, width) in enumerate(zip(columns, widths, strict=True)):
        if not has_figures[at]:
            anchors.append((left, "left"))
        elif at == len(columns) - 1:
            anchors.append((left + width, "right"))
        else:
            spare_pt = width - _PADDING_PT - max(_cells_pt(column), width_pt(column[0], style.COLUMN_HEAD))
            clearance_pt = 0 if has_figures[at + 1] else float(np.clip(spare_pt, 0, _PADDING_PT))
            anchors.append((left + width - _PADDING_PT - clearance_pt, "right"))
        left += width
    return anchors


def _places(document: Document, shares: Sequence[float]) -> list[Box]:
    body = document.body
    widths = np.array(shares) / sum(shares) * (body.width - GUTTER_PT * (len(shares) - 1))
    lefts = body.left + np.cumsum(widths + GUTTER_PT) - widths - GUTTER_PT
    return [Box(left, document.y, width, 0) for left, width in zip(lefts.tolist(), widths.tolist(), strict=True)]


def _table_height_pt(rows: Texts, room_pt: float) -> float:
    height_pt = 0.0
    for part in _parts(rows, room_pt):
        widths = _widths_pt(part, room_pt)
        for at, row in enumerate(part):
            type_ = style.CELL if at else style.COLUMN_HEAD
            cells = [wrapped(text, type_, width - _PADDING_PT) for text, width in zip(row, widths, strict=True)]
            height_pt += _height_pt(cells)
        height_pt += _BELOW_PT
    return max(height_pt, 6 * style.CELL.line_pt)


def _draw_row(
    document: Document, place: Box, anchors: list[tuple[float, Align]], cells: list[list[str]], is_head: bool
) -> None:
    type_ = style.COLUMN_HEAD if is_head else style.CELL
    for (x, align), lines in zip(anchors, cells, strict=True):
        for number, line in enumerate(lines):
            document.write(x, document.y + 1 + number * type_.line_pt, line, type_, align)
    document.y += _height_pt(cells)
    document.rule(place.left, document.y, place.width, style.ACCENT if is_head else style.GRID)


def _height_pt(cells: list[list[str]]) -> float:
    return max(map(len, cells)) * style.CELL.line_pt + _ROW_PADDING_PT


def _holds_figures(texts: Sequence[str]) -> bool:
    return any(texts) and all(not text or _FIGURE.fullmatch(text) for text in texts)


def _least_pt(column: Sequence[str]) -> float:
    """Figures stay on one line, and words stay whole unless they are very long."""
    pieces = column[1:] if _holds_figures(column[1:]) else [word for text in set(column[1:]) for word in text.split()]
    widths = [width_pt(piece, style.CELL) for piece in pieces]
    widths += [width_pt(word, style.COLUMN_HEAD) for word in column[0].split()]
    return min(max(widths, default=0), _LONGEST_WORD_PT) + _PADDING_PT


def _cells_pt(column: Sequence[str]) -> float:
    return max((width_pt(text, style.CELL) for text in set(column[1:])), default=0)


def _widths_pt(rows: Texts, room_pt: float, most_spare_pt: float = math.inf) -> list[float]:
    columns = list(zip(*rows, strict=True))
    cells = np.array([_cells_pt(column) for column in columns])
    heads = np.array([width_pt(each[0], style.COLUMN_HEAD) for each in columns])
    widths = np.array([_least_pt(column) for column in columns])
    # Cells get their room before headers do, and the column that wants most is the first to wrap.
    for wanted in (cells + _PADDING_PT, heads + _PADDING_PT):
        wants = np.maximum(wanted - widths, 0)
        for left_count, at in zip(range(len(wants), 0, -1), np.argsort(wants), strict=True):
            widths[at] += min(wants[at], max(room_pt - widths.sum(), 0) / left_count)
    spare_pt = np.clip((room_pt - widths.sum()) / len(widths), 0, most_spare_pt)
    return list((widths + spare_pt).tolist())


def _parts(rows: Texts, room_pt: float) -> list[Texts]:
    """As many columns as fit, each time after the first one."""
    least = [_least_pt(column) for column in zip(*rows, strict=True)]
    groups = [[0]]
    for at in range(1, len(least)):
        if len(groups[-1]) > 1 and sum(least[each] for each in groups[-1]) + least[at] > room_pt:
            groups.append([0])
        groups[-1].append(at)
    return [[[row[at] for at in group] for row in rows] for group in groups]
