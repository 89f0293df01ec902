"""A table as it was read: columns of numbers, times or words, and the line of each row."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from tachoscope.formats.tables.headings import Role
from tachoscope.formats.tables.layout import Content
from tachoscope.formats.tables.numbers import is_missing
from tachoscope.recording import Bools, Floats, Ints, Recording

Place = Callable[[int], str]
"""Names the row of that index for the user, as in `Line 12`."""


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
    """Every cell reads like `1,020`, which was taken as a decimal."""

    @property
    def known_values(self) -> Floats:
        return self.values[np.isfinite(self.values)]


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

    def add_remarks(self, recording: Recording) -> Recording:
        """Adds what was assumed or found wrong while the table was read."""
        assumptions, warnings = (*recording.assumptions, *self.assumptions), (*self.warnings, *recording.warnings)
        return replace(recording, assumptions=assumptions, warnings=warnings)

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if not column.texts and np.isfinite(column.values).any()]
