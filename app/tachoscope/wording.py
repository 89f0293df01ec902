"""How times, counts and cells of tables read, wherever they show.

Times are not left to `datetime`: its durations turn into days at 24 hours, and its decimals are cut, not rounded.
"""

import csv
import io
import re
from collections.abc import Iterable

Cell = str | float | bool | None

DAY_S = 86_400
_TIME = re.compile(r"(?:(?:(\d+):)?(\d+):)?(\d+(?:[.,]\d*)?)")


def format_time(time_s: float, decimals: int = 0) -> str:
    """h:mm:ss, with as many decimals as asked for."""
    whole_s, fraction = divmod(round(abs(time_s) * 10**decimals), 10**decimals)
    text = f"{whole_s // 3600}:{whole_s // 60 % 60:02}:{whole_s % 60:02}"
    sign = "−" if time_s < 0 and (whole_s or fraction) else ""
    return sign + (f"{text}.{fraction:0{decimals}}" if decimals else text)


def format_span(start_s: float, end_s: float) -> str:
    return f"{format_time(start_s)}–{format_time(end_s)}"


def format_clock(after_midnight_s: float, decimals: int = 0) -> str:
    """hh:mm:ss on a 24-hour clock."""
    hours, _, rest = format_time(after_midnight_s % DAY_S, decimals).partition(":")
    return f"{int(hours) % 24:02}:{rest}"


def parse_time(text: str) -> float:
    """Seconds from h:mm:ss, m:ss or plain seconds. Raises ValueError."""
    match = _TIME.fullmatch(text.strip())
    if not match:
        raise ValueError(f"{text!r} is not a time")
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    return hours * 3600 + minutes * 60 + seconds


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def inert(cell: Cell) -> Cell:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def csv_text(rows: Iterable[Iterable[Cell]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return buffer.getvalue()
