"""Tables that wrap their cells, repeat their header on each page, and split if they are too wide."""

import re
from collections.abc import Sequence

import numpy as np

from tachoscope.report.pdf import style
from tachoscope.report.pdf.document import GUTTER_PT, Box, Document
from tachoscope.report.pdf.lettering import at_most, width_pt, wrapped

Texts = Sequence[Sequence[str]]

_PADDING_PT, _ROW_PADDING_PT = 8.0, 1.5
_LONGEST_WORD_PT = 90.0
_MOST_HEADER_LINES = 4
_FIGURE = re.compile(r"[–−+<\d][\d\s.,:%±−+()–]*( to [−\d.,]+)?")


def draw_table(document: Document, rows: Texts, place: Box | None = None) -> None:
    """The first row is the header. `place` gives the left edge and the width, if not those of the page."""
    place = place or document.body
    for part in _parts(rows, place.width):
        widths = _widths_pt(part, place.width)
        figures = [at > 0 and _holds_figures(column[1:]) for at, column in enumerate(zip(*part, strict=True))]
        rooms = [width - _PADDING_PT for width in widths]
        head = [
            at_most(_MOST_HEADER_LINES, text, style.COLUMN_HEAD, room)
            for text, room in zip(part[0], rooms, strict=True)
        ]
        head = [[""] * (max(map(len, head)) - len(lines)) + lines for lines in head]
        lefts = place.left + np.concatenate([[0], np.cumsum(widths)[:-1]])
        anchors = [
            (left + width - (_PADDING_PT if at < len(widths) - 1 else 0), True) if is_figure else (left, False)
            for at, (left, width, is_figure) in enumerate(zip(lefts, widths, figures, strict=True))
        ]
        document.need(_height_pt(head) + 3 * style.CELL.line_pt)
        _draw_row(document, place, anchors, head, is_head=True)
        for row in part[1:]:
            cells = [wrapped(text, style.CELL, room) for text, room in zip(row, rooms, strict=True)]
            step = int(document.body.height / 2 / style.CELL.line_pt)
            for first in range(0, max(map(len, cells)), step):
                piece = [lines[first : first + step] for lines in cells]
                if document.need(_height_pt(piece)):
                    _draw_row(document, place, anchors, head, is_head=True)
                _draw_row(document, place, anchors, piece, is_head=False)
        document.y += 6


def draw_side_by_side(document: Document, tables: Sequence[Texts], shares: Sequence[float]) -> None:
    """For short tables, which stay on one page. They divide its width by `shares`."""
    places = _places(document, shares)
    document.need(side_by_side_height_pt(document, tables, shares))
    top, bottoms = document.y, []
    for rows, place in zip(tables, places, strict=True):
        document.y = top
        draw_table(document, rows, place)
        bottoms.append(document.y)
    document.y = max(bottoms)


def side_by_side_height_pt(document: Document, tables: Sequence[Texts], shares: Sequence[float]) -> float:
    places = _places(document, shares)
    return max(_table_height_pt(rows, place.width) for rows, place in zip(tables, places, strict=True))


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
        height_pt += 6
    return max(height_pt, 6 * style.CELL.line_pt)


def _draw_row(
    document: Document, place: Box, anchors: list[tuple[float, bool]], cells: list[list[str]], is_head: bool
) -> None:
    type_ = style.COLUMN_HEAD if is_head else style.CELL
    for (x, is_figure), lines in zip(anchors, cells, strict=True):
        for number, line in enumerate(lines):
            document.write(x, document.y + 1 + number * type_.line_pt, line, type_, "right" if is_figure else "left")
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


def _widths_pt(rows: Texts, room_pt: float) -> list[float]:
    columns = list(zip(*rows, strict=True))
    least = np.array([_least_pt(column) for column in columns])
    cells = np.array([max((width_pt(text, style.CELL) for text in set(each[1:])), default=0) for each in columns])
    heads = np.array([width_pt(each[0], style.COLUMN_HEAD) for each in columns])
    widths = least
    # Cells get their room before headers do, and the column that wants most is the first to wrap.
    for wanted in (cells + _PADDING_PT, heads + _PADDING_PT):
        wants = np.maximum(wanted - widths, 0)
        for left_count, at in zip(range(len(wants), 0, -1), np.argsort(wants), strict=True):
            widths[at] += min(wants[at], max(room_pt - widths.sum(), 0) / left_count)
    return list((widths + max(room_pt - widths.sum(), 0) / len(widths)).tolist())


def _parts(rows: Texts, room_pt: float) -> list[Texts]:
    """As many columns as fit, each time after the first one."""
    least = [_least_pt(column) for column in zip(*rows, strict=True)]
    groups = [[0]]
    for at in range(1, len(least)):
        if len(groups[-1]) > 1 and sum(least[each] for each in groups[-1]) + least[at] > room_pt:
            groups.append([0])
        groups[-1].append(at)
    return [[[row[at] for at in group] for row in rows] for group in groups]
