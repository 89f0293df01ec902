"""Plain text with RR intervals in milliseconds or seconds: one a line, or all on one line."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.tables.intervals import recording_from_intervals
from tachoscope.formats.tables.text import decode_lines
from tachoscope.recording import Floats, Recording

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?!\1)[.,]\d+|[1-9]\d?' ?\d{3}")
_THOUSAND_OR_DECIMAL = re.compile(r"[1-9]\d?[., ]\d{3}")
_UNIT_SUFFIX = re.compile(r"(?<=\d) ?(ms|s)$", re.IGNORECASE)
_UNIT_WORDS = {
    "ms": re.compile(r"(?<![a-z])(ms|msecs?|millise[ck][a-z]+)(?![a-z])"),
    "s": re.compile(r"[(\[_] ?s ?([)\]]|$)|^s$|(?<![a-z])(secs?|seconds?|sekunden)(?![a-z])"),
}
_HEART_RATE_HEADING = re.compile(r"(?<![a-z])(bpm|hr|heart ?rate|pulse?)(?![a-z])")
_SPOILED_VALUE = re.compile(
    r"nan|-?inf(inity)?|n/?a|null|none|#[a-z/0]+[!?]?|\?+|\D{1,8}(\d{3,4}|\d+[.,]\d+)|[\d.,]+\D{1,3}"
)
_COMMENT = re.compile(r"(#(?![A-Z/0]+[!?]?$)|%|//)")  # but not a spreadsheet's #N/A
_PADDING = " \t\"';,"


def read_rr_text(path: Path, options: ReadOptions) -> Recording:
    if path.stat().st_size > limits.LARGEST_INTERVAL_FILE_BYTES:
        raise TachoscopeError("The file is too large to be a list of RR intervals. Check that it is the right file.")
    heading, cells = _split(decode_lines(path.read_bytes()))
    if options.kind is None and _HEART_RATE_HEADING.search(heading) and not _named_unit(heading):
        raise TachoscopeError(
            "The column holds heart rates, which are not beat-to-beat intervals. Export the RR intervals instead."
        )
    unit = options.unit or _named_unit(heading)
    if suffix := _UNIT_SUFFIX.search(cells[0]):
        unit = unit or suffix[1].lower()
    values = _numbers([_UNIT_SUFFIX.sub("", cell) for cell in cells], options)
    return recording_from_intervals(path, values, unit, options)


def _split(lines: list[str]) -> tuple[str, list[str]]:
    """The line above the first value, in lower case, and the text of each value."""
    rows = [(number, line.strip(_PADDING)) for number, line in enumerate(lines, 1)]
    rows = [(number, text) for number, text in rows if text]
    if not rows:
        raise TachoscopeError("The file is empty. Choose a file that holds an ECG or RR intervals.")
    holds_value = [_is_value(text) for _, text in rows]
    if not any(holds_value):
        return _split_one_line(rows)
    first = holds_value.index(True)
    heading = rows[first - 1][1].lower() if first else ""
    for position, (number, text) in enumerate(rows):
        if holds_value[position] or _COMMENT.match(text) or (position >= first and text.lower() == heading):
            continue
        # A title above the values is fine. Anything that could be data, or that interrupts it, is not.
        spoiled_value = position == first - 1 and position > 0 and _SPOILED_VALUE.fullmatch(text.lower())
        if position > first or _is_row_of_values(text) or spoiled_value:
            raise TachoscopeError(
                f"Line {number} ({text[:30]!r}) is not one RR interval. "
                "Correct or remove that line, so that each line holds a single interval."
            )
    cells = [text for (_, text), is_value in zip(rows, holds_value, strict=True) if is_value]
    if "," in heading and not heading.startswith("#") and all("," in cell for cell in cells):
        raise _several_columns()
    return heading, cells


def _split_one_line(rows: list[tuple[int, str]]) -> tuple[str, list[str]]:
    data_rows = [position for position, (_, text) in enumerate(rows) if _is_row_of_values(text)]
    if data_rows == [len(rows) - 1]:
        return rows[-2][1].lower() if len(rows) > 1 else "", _cells(rows[-1][1])
    if data_rows:
        raise _several_columns()
    raise TachoscopeError("The file holds no column of RR intervals. Give it one interval a line, in ms or s.")


def _several_columns() -> TachoscopeError:
    return TachoscopeError("The file is a table with several columns. Save the RR column as a file of its own.")


def _is_value(text: str) -> bool:
    bare = _UNIT_SUFFIX.sub("", text)
    return any(pattern.fullmatch(bare) for pattern in (_NUMBER, _GROUPED_NUMBER, _THOUSAND_OR_DECIMAL))


def _cells(text: str) -> list[str]:
    separator = r"[;\s]+" if re.search(r"[;\s]", text) else ","
    return [cell.strip(_PADDING) for cell in re.split(separator, text)]


def _is_row_of_values(text: str) -> bool:
    return all(_NUMBER.fullmatch(cell) for cell in _cells(text))


def _named_unit(heading: str) -> str | None:
    named = [unit for unit, pattern in _UNIT_WORDS.items() if pattern.search(heading)]
    return named[0] if len(named) == 1 else None


def _numbers(cells: list[str], options: ReadOptions) -> Floats:
    """`1,020` is 1020 among values such as 980, and 1.02 among values such as 0,98."""
    doubtful = np.array([bool(_THOUSAND_OR_DECIMAL.fullmatch(cell)) for cell in cells])
    values = np.array([_number(cell) for cell in cells])
    if doubtful.all():
        # 1.020 s and 1,020 ms are the same interval, so only a stated unit makes a difference.
        groups_thousands = options.unit == "ms"
    else:
        groups_thousands = bool(np.median(values[~doubtful]) > 100) and not np.all(np.diff(values) > 0)
    if groups_thousands:
        values[doubtful] = np.round(values[doubtful] * 1000)
    with_comma = [cell for cell in cells if re.fullmatch(r"\d+,\d+", cell)]
    if len(with_comma) == len(cells) > 2 and np.all(np.diff(np.floor(values)) > 0) and options.kind is None:
        raise AmbiguousInput(
            "Each line is either two columns or one beat time with a decimal comma. "
            "If they are columns, save the RR intervals as a file of their own.",
            "--kind beats if they are beat times",
            {"Beat times with a decimal comma": replace(options, kind="beats")},
        )
    return values


def _number(cell: str) -> float:
    if grouped := _GROUPED_NUMBER.fullmatch(cell):
        cell = cell.replace(grouped[1] or "'", "")
    return float(cell.replace(",", ".").replace(" ", "."))
