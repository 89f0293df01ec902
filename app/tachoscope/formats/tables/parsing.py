"""Text to columns: the one parser behind every text format.

`pandas.read_csv` is faster, but must be told the layout and the decimal mark, and keeps no row's line in the file,
which every message about a damaged cell names.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import distinct_names
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.tables.cells import cells_of
from tachoscope.formats.tables.column_builder import ColumnBuilder
from tachoscope.formats.tables.ending import count_summary_lines, is_cut_short
from tachoscope.formats.tables.layout import Layout, find_layout
from tachoscope.formats.tables.numbers import is_number
from tachoscope.formats.tables.separators import (
    NO_SEPARATOR,
    CommaInDoubt,
    find_separator,
    is_comment,
    split,
    unwrapped,
)
from tachoscope.formats.tables.table import Table
from tachoscope.recording import Alternatives

_HEAD_LINES, _FEWEST_HEAD_LINES = 400, 20
_HEAD_LETTERS = 400_000
_TAIL_LINES = 40
_PART_LETTERS = 1_000_000
_MOST_LINES_ABOVE_ROW = 30
_FEWEST_VALUES_IN_ROW = 4


def parse_table(text: str, options: ReadOptions, first_line: int = 1, separator: str | None = None) -> Table:
    if not re.search(r"[^\s,;\"]", text):
        raise TachoscopeError("The file is empty. Choose a file that holds an ECG or RR intervals.")
    text = unwrapped(text)
    head = text[:_HEAD_LETTERS].split("\n")
    if len(text) > _HEAD_LETTERS and len(head) > _FEWEST_HEAD_LINES:
        head.pop()  # it may have been cut in half
    head = head[:_HEAD_LINES]
    filled = [line for line in head if line.strip()]
    separator = separator or _separator(filled, options)
    if one_column := _row_as_column(text, filled, separator):
        table = parse_table(one_column, options, separator=NO_SEPARATOR)
        return replace(table, lines=table.lines - table.lines[0] + 1, row_word="Value")
    layout = find_layout(head, separator)
    titles = head[: layout.first_row]
    start = sum(len(line) + 1 for line in titles)
    stop, assumptions, warnings = _end_of_data(text, start, layout, first_line)
    table = _read_rows(_parts(text, start, stop), layout, titles, first_line + layout.first_row)
    if not table.numeric:
        raise TachoscopeError("The file is too short: it holds no whole row of numbers. Copy or export it again.")
    return replace(table, assumptions=assumptions, warnings=warnings)


def _separator(lines: list[str], options: ReadOptions) -> str:
    try:
        return find_separator(lines, options)
    except CommaInDoubt:
        raise AmbiguousInput(
            "Each line is either two columns or one beat time with a decimal comma.",
            "--kind rr or --kind ecg if they are columns, or --kind beats if they are beat times",
            {
                "Two columns, with RR intervals": replace(options, kind="rr"),
                "Beat times with a decimal comma": replace(options, kind="beats"),
            },
            Alternatives(kinds=("rr", "beats", "ecg"), takes_unit=True, takes_rate=True),
        ) from None


def _row_as_column(text: str, head: list[str], separator: str) -> str | None:
    """For a file that has all its values on one line."""
    if not 0 < len(head) <= _MOST_LINES_ABOVE_ROW:
        return None
    counts = [0 if is_comment(line) else sum(map(is_number, split(line[:500], separator))) for line in head]
    if counts[-1] < _FEWEST_VALUES_IN_ROW or any(count > 1 for count in counts[:-1]):
        return None
    above, _, row = text.rstrip().rpartition("\n")
    cells = split(row.strip("[] ").rstrip(separator), separator)
    return "\n".join([above.replace("\t", " "), *(cell or "NaN" for cell in cells)]) + "\n" * text.endswith("\n")


def _end_of_data(
    text: str, start: int, layout: Layout, first_line: int
) -> tuple[int, tuple[str, ...], tuple[str, ...]]:
    """Where the rows stop, with the assumptions and the warnings about what follows."""
    tail = text[max(start, len(text) - _HEAD_LETTERS) :].split("\n")[-_TAIL_LINES:]
    summary_count = count_summary_lines(tail, layout)
    is_cut = summary_count <= 1 and bool(tail[-1].strip()) and is_cut_short(tail, layout)
    if not (count := 1 if is_cut else summary_count):
        return len(text), (), ()
    stop = len(text) - len("\n".join(tail[-count:]))
    line = first_line + text.count("\n", 0, stop)
    if is_cut:
        return stop, (), (f"The file seems cut short in line {line}, which was left out.",)
    return stop, (f"From line {line} on, the file holds a summary or words, which were left out.",), ()


def _parts(text: str, start: int, stop: int) -> Iterator[str]:
    """Whole lines, a few at a time, so that the cells of a long ECG never all exist as strings."""
    while start < stop:
        end = text.find("\n", start + _PART_LETTERS, stop) + 1 or stop
        yield text[start:end].removesuffix("\n")
        start = end


def _read_rows(parts: Iterator[str], layout: Layout, titles: list[str], first_line: int) -> Table:
    builders = [ColumnBuilder(layout, at) for at in range(len(layout.contents))]
    notes: dict[int, str] = {}
    lines, row_count = [np.empty(0, dtype=np.intp)], 0
    repeated = {line.strip().casefold() for line in titles if not layout.fits(line)}
    for part in parts:
        cells, kept, part_notes = cells_of(part, layout, repeated)
        notes |= {row_count + row: note for row, note in part_notes.items()}
        lines.append(first_line + kept)
        first_line, row_count = first_line + part.count("\n") + 1, row_count + len(kept)
        limits.check_cells(row_count * len(builders))
        if len(kept):
            for builder in builders:
                builder.add(cells)
    columns = [builder.finish() for builder in builders] if row_count else []
    names = distinct_names([column.name for column in columns])
    columns = [replace(column, name=name) for column, name in zip(columns, names, strict=True)]
    return Table(columns, np.concatenate(lines), titles, notes)
