"""Rows of cells as aligned text, CSV or a workbook. Text stays text: none of it can become a formula."""

import io
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from tachoscope.version import __version__
from tachoscope.wording import Cell, csv_text, inert

Rows = Sequence[Sequence[Cell]]

_COLUMN_WIDTHS = (12, 40)  # in characters
_ROWS_FOR_WIDTH = 50


def aligned_lines(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def csv_bytes(rows: Rows) -> bytes:
    return csv_text(rows).encode(errors="replace")


def clipboard_text(rows: Rows, decimal_point: str) -> str:
    """Separated by tabs, with the decimal point that the user's own spreadsheet expects."""

    def text(cell: Cell) -> str:
        if isinstance(cell, float):
            return f"{cell:.10g}".replace(".", decimal_point)
        return "" if cell is None else " ".join(str(inert(cell)).split())

    return "".join("\t".join(map(text, row)) + "\n" for row in rows)


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook  # slow to import, and rarely needed
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def text_cell(sheet: object, text: str) -> WriteOnlyCell:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", text))
        cell.data_type = "s"
        return cell

    workbook = Workbook(write_only=True)
    workbook.properties.creator = f"Tachoscope {__version__}"
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "B2"
        for number, column in enumerate(zip_longest(*rows[:_ROWS_FOR_WIDTH]), 1):
            sheet.column_dimensions[get_column_letter(number)].width = _width_for(column)
        for row in rows:
            sheet.append([text_cell(sheet, value) if isinstance(value, str) else value for value in row])
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _width_for(column: Sequence[Cell]) -> int:
    narrowest, widest = _COLUMN_WIDTHS
    longest = max((len(cell) for cell in column if isinstance(cell, str)), default=0)
    return min(max(longest + 2, narrowest), widest)
