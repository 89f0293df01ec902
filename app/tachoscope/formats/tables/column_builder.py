"""The cells of one column, which arrive part by part, to a `Column`."""

import re

import numpy as np

from tachoscope.formats.tables.clocks import clock_fields, clock_seconds
from tachoscope.formats.tables.headings import Role, role_of, unit_named
from tachoscope.formats.tables.layout import Content, Layout
from tachoscope.formats.tables.numbers import NumberReader, bare
from tachoscope.formats.tables.table import Column
from tachoscope.recording import Bools, Floats

_LONGEST_NAME = 80


class ColumnBuilder:
    def __init__(self, layout: Layout, index: int) -> None:
        self._layout, self._index, self._content = layout, index, layout.contents[index]
        self._numbers = NumberReader()
        self._values: list[Floats] = []
        self._spoiled: list[Bools] = []
        self._texts: list[str] = []

    def add(self, cells_by_column: list[list[str]]) -> None:
        """Takes all columns, since a time of day belongs to the date on its left."""
        cells = cells_by_column[self._index]
        if self._content == Content.NUMBER:
            values, spoiled = self._numbers.read(cells)
            self._values.append(values)
            self._spoiled.append(spoiled)
        elif self._content == Content.CLOCK:
            if self._index and self._layout.contents[self._index - 1] == Content.DATE:
                cells = [f"{day} {clock}" for day, clock in zip(cells_by_column[self._index - 1], cells, strict=True)]
            self._values.append(clock_fields(cells))
        else:
            shared = {cell: bare(cell) for cell in set(cells)}  # a million equal labels then take one string
            self._texts += map(shared.__getitem__, cells)

    def finish(self) -> Column:
        heading, number = self._layout.names[self._index], self._index + 1
        unit = self._layout.units[self._index] or unit_named(self._numbers.unit)
        role, zero_time = role_of(heading, unit), None
        values = np.concatenate(self._values) if self._values else np.empty(0)
        self._values.clear()  # before the next column needs the memory
        if self._content == Content.CLOCK:
            (values, zero_time), unit = clock_seconds(values), "s"
        # Above a single column, a line that is no known heading is a title, and may name a person.
        is_title = len(self._layout.contents) == 1 and (role == Role.UNKNOWN or not _is_plain_heading(heading))
        if is_title and role not in (Role.INTERVAL, Role.BEAT_TIME) and unit != "bpm":
            role = Role.UNKNOWN
        return Column(
            number=number,
            name=heading[:_LONGEST_NAME] if heading and not is_title else f"Column {number}",
            heading=heading,
            role=role,
            unit=unit,
            content=self._content,
            values=values,
            spoiled=np.concatenate(self._spoiled) if self._spoiled else np.zeros(len(values), dtype=bool),
            texts=self._texts,
            zero_time=zero_time,
            may_be_thousands=self._content == Content.NUMBER and self._numbers.may_be_thousands,
        )


def _is_plain_heading(heading: str) -> bool:
    words = re.findall(r"[^\W\d_]{3,}", re.sub(r"(?i)peaks?|waves?|zacken?|lead|heart|rate|signal|raw", "", heading))
    return not re.search(r"\d{3}", heading) and all(role_of(word) != Role.UNKNOWN or unit_named(word) for word in words)
