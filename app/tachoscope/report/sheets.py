"""Rows of cells as CSV or as a workbook. Text stays text: none of it can become a formula."""

import io
from collections.abc import Mapping, Sequence

from tachoscope.wording import Cell, csv_text, inert

Rows = Sequence[Sequence[Cell]]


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
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    workbook = Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "B2"
        for row_number, row in enumerate(rows, 1):
            for column_number, value in enumerate(row, 1):
                cell = sheet.cell(row_number, column_number)
                cell.value = ILLEGAL_CHARACTERS_RE.sub("", value) if isinstance(value, str) else value
                if isinstance(value, str):
                    cell.data_type = "s"
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()
