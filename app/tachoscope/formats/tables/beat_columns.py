"""The columns beside the beats: labels, flags and events."""

from collections import Counter
from dataclasses import replace

import numpy as np

from tachoscope.formats.annotated import BEAT_SYMBOLS, beats_of_marks
from tachoscope.formats.tables.headings import Role
from tachoscope.formats.tables.table import Column, Table
from tachoscope.recording import Bools, Event, Ints, Recording, Span, runs_of
from tachoscope.wording import counted

_TRUE = ("true", "1", "yes", "wahr", "vrai", "verdadero", "vero", "waar")
_FALSE = ("false", "0", "no", "falsch", "faux", "falso", "onwaar")
_SYMBOL_OF_WORD = {"normal": "N", "pvc": "V", "ves": "V", "ventricular": "V", "pac": "S", "sves": "S", "paced": "Q"}
_MOST_EVENTS = 2000
"""A column that changes more often holds data, not events."""


def flagged_rows(table: Table, role: Role, value: bool) -> Bools:
    for column in table.columns:
        if column.role == role and column.texts:
            return np.array([text.lower() in (_TRUE if value else _FALSE) for text in column.texts])
        if column.role == role:
            return column.values == int(value)
    return np.zeros(len(table.lines), dtype=bool)


def label_column(table: Table) -> Column | None:
    """Under another heading, such as `Artefact`, N could mean no. Of two, the last is for the ending beat."""
    for column in reversed(table.columns):
        if column.texts and (column.role in (Role.LABEL, Role.COUNTER) or not column.heading):
            counts = Counter(column.texts)
            symbols = _symbols(list(counts))
            if sum(count for text, count in counts.items() if symbols[text] and text != "?") > len(column.texts) / 2:
                return column
    return None


def with_row_facts(recording: Recording, table: Table, rows: Ints) -> Recording:
    """`rows` gives each beat's row of the table, or -1 if it has none."""
    assert recording.beats
    times_s, has_row = recording.beats.times_s, rows >= 0
    if column := label_column(table):
        known = _symbols(list(set(column.texts)))
        symbols = np.where(has_row, np.array([known[text] for text in column.texts])[rows], "N")
        if len(unknown := np.flatnonzero(symbols == "")):
            recording = recording.with_warning(
                f"Took {counted(len(unknown), 'beat')} with no known label as unclear (Q), "
                f"first in {table.place(rows[unknown[0]]).lower()}."
            )
        beats = beats_of_marks(times_s, np.where(symbols == "", "Q", symbols))
        recording = replace(recording, beats=beats, beats_are_labelled=True)
    starts, stops = runs_of(flagged_rows(table, Role.USABLE, False)[rows] & has_row)
    unusable = zip(times_s[np.maximum(starts - 1, 0)], times_s[np.minimum(stops, len(rows) - 1)], strict=True)
    gaps = sorted({*recording.gaps, *(Span(float(start_s), float(end_s)) for start_s, end_s in unusable)})
    events = table.events()
    if len(events) > _MOST_EVENTS:
        events = {}
    markers = [Event(float(np.interp(row, rows[has_row], times_s[has_row])), text) for row, text in events.items()]
    return replace(recording, gaps=tuple(gaps), markers=tuple(markers))


def _symbols(texts: list[str]) -> dict[str, str]:
    """The WFDB symbol of each text, or empty. Lower case has meanings of its own, unless all are lower case."""
    is_lowered = "n" in texts and all(text == text.lower() for text in texts)
    symbols = {text: _SYMBOL_OF_WORD.get(text.lower(), text.upper() if is_lowered else text) for text in texts}
    return {text: symbol if symbol in BEAT_SYMBOLS else "" for text, symbol in symbols.items()}
