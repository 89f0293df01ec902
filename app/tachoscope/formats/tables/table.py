"""Text to columns: the one parser behind every text format."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import distinct_names
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.tables.cells import cells_of
from tachoscope.formats.tables.clocks import clock_fields, clock_seconds
from tachoscope.formats.tables.headings import Role, role_of, unit_named
from tachoscope.formats.tables.layout import Content, Layout, count_summary_lines, find_layout, is_cut_short
from tachoscope.formats.tables.numbers import NumberReader, bare, is_missing, is_number
from tachoscope.formats.tables.separators import (
    NO_SEPARATOR,
    CommaInDoubt,
    find_separator,
    is_comment,
    split,
    unwrapped,
)
from tachoscope.recording import Alternatives, Bools, Floats, Ints

_HEAD_LINES = 400
_HEAD_LETTERS = 400_000
_TAIL_LINES = 40
_PART_LETTERS = 1_000_000


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    """Its place in the file, counted from 1."""
    name: str
    """The heading, or `Column 2` for want of one."""
    heading: str
    role: Role
    unit: str
    content: Content
    values: Floats
    """NaN where there is none. Clock times are in seconds."""
    spoiled: Bools
    """Where the cell holds something else than a value or a sign that it is missing."""
    texts: list[str] = field(default_factory=list)
    """The cells of a column of words."""
    zero_time: datetime | None = None
    """The wall clock at which clock times are 0."""
    may_be_thousands: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    columns: list[Column]
    lines: Ints
    """Each row's line in the file, counted from 1."""
    titles: list[str]
    """The lines above the data, header included. They may name a person."""
    notes: dict[int, str]
    """What stands to the right of the last column, by row."""
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    row_word: str = "Line"

    def place(self, row: int | np.integer) -> str:
        return f"{self.row_word} {self.lines[row]}"

    def with_rows(self, rows: Ints) -> "Table":
        columns = [
            replace(column, texts=[column.texts[row] for row in rows.tolist()])
            if column.texts
            else replace(column, values=column.values[rows], spoiled=column.spoiled[rows])
            for column in self.columns
        ]
        notes = {new: self.notes[old] for new, old in enumerate(rows.tolist()) if old in self.notes}
        return replace(self, columns=columns, lines=self.lines[rows], notes=notes)

    def events(self) -> dict[int, str]:
        """By row, wherever a column of events starts to say something new."""
        events: dict[int, str] = {}
        for column in self.columns:
            if column.role == Role.EVENT:
                changes = enumerate(pairwise(["", *column.texts]))
                events |= {row: text for row, (before, text) in changes if text != before and not is_missing(text)}
        return events

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if not column.texts and np.isfinite(column.values).any()]


def parse_table(text: str, options: ReadOptions, first_line: int = 1, separator: str | None = None) -> Table:
    if not re.search(r"[^\s,;\"]", text):
        raise TachoscopeError("The file is empty. Choose a file that holds an ECG or RR intervals.")
    text = unwrapped(text)
    head = text[:_HEAD_LETTERS].split("\n")
    head = (head[:-1] if len(text) > _HEAD_LETTERS and len(head) > 20 else head)[:_HEAD_LINES]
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
    counts = [0 if is_comment(line) else sum(map(is_number, split(line[:500], separator))) for line in head[:30]]
    if not counts or len(head) > 30 or counts[-1] < 4 or any(count > 1 for count in counts[:-1]):
        return None
    above, _, row = text.rstrip().rpartition("\n")
    cells = split(row.strip("[] ").rstrip(separator), separator)
    return "\n".join([above.replace("\t", " "), *(cell or "NaN" for cell in cells)]) + "\n" * text.endswith("\n")


def _end_of_data(
    text: str, start: int, layout: Layout, first_line: int
) -> tuple[int, tuple[str, ...], tuple[str, ...]]:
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
    width = len(layout.contents)
    readers = [NumberReader() for _ in range(width)]
    values: list[list[Floats]] = [[] for _ in range(width)]
    spoiled: list[list[Bools]] = [[] for _ in range(width)]
    texts: list[list[str]] = [[] for _ in range(width)]
    notes: dict[int, str] = {}
    lines, row_count = [np.empty(0, dtype=np.intp)], 0
    repeated = {line.strip().casefold() for line in titles if not layout.fits(line)}
    for part in parts:
        cells, kept, part_notes = cells_of(part, layout, repeated)
        notes |= {row_count + row: note for row, note in part_notes.items()}
        lines.append(first_line + kept)
        first_line, row_count = first_line + part.count("\n") + 1, row_count + len(kept)
        limits.check_cells(row_count * width)
        for at, content in enumerate(layout.contents if len(kept) else ()):
            if content == Content.NUMBER:
                part_values, part_spoiled = readers[at].read(cells[at])
                values[at].append(part_values)
                spoiled[at].append(part_spoiled)
            elif content == Content.CLOCK:
                is_dated = at > 0 and layout.contents[at - 1] == Content.DATE
                stamps = (
                    [f"{day} {clock}" for day, clock in zip(cells[at - 1], cells[at], strict=True)]
                    if is_dated
                    else cells[at]
                )
                values[at].append(clock_fields(stamps))
            else:
                known = {cell: bare(cell) for cell in set(cells[at])}
                texts[at] += map(known.__getitem__, cells[at])
    columns = [
        _column(at, layout, readers[at], values[at], spoiled[at], texts[at]) for at in range(width if row_count else 0)
    ]
    names = distinct_names([column.name for column in columns])
    return Table(
        [replace(c, name=name) for c, name in zip(columns, names, strict=True)], np.concatenate(lines), titles, notes
    )


def _column(
    at: int, layout: Layout, reader: NumberReader, parts: list[Floats], spoiled: list[Bools], texts: list[str]
) -> Column:
    heading, content, zero_time = layout.names[at], layout.contents[at], None
    unit = layout.units[at] or unit_named(reader.unit)
    role = role_of(heading, unit)
    values = np.concatenate(parts) if parts else np.empty(0)
    parts.clear()
    if content == Content.CLOCK:
        (values, zero_time), unit = clock_seconds(values), "s"
    # Above a single column, a line that is no known heading is a title, and may name a person.
    is_title = len(layout.contents) == 1 and (role == Role.UNKNOWN or not _is_plain_heading(heading))
    if is_title and role not in (Role.INTERVAL, Role.BEAT_TIME) and unit != "bpm":
        role = Role.UNKNOWN
    name = heading[:80] if heading and not is_title else f"Column {at + 1}"
    flags = np.concatenate(spoiled) if spoiled else np.zeros(len(values), dtype=bool)
    may_be_thousands = content == Content.NUMBER and reader.may_be_thousands
    return Column(at + 1, name, heading, role, unit, content, values, flags, texts, zero_time, may_be_thousands)


def _is_plain_heading(heading: str) -> bool:
    words = re.findall(r"[^\W\d_]{3,}", re.sub(r"(?i)peaks?|waves?|zacken?|lead|heart|rate|signal|raw", "", heading))
    return not re.search(r"\d{3}", heading) and all(role_of(word) != Role.UNKNOWN or unit_named(word) for word in words)
