"""A table from any source to a recording, with the other ways in which it could be read."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.channels import find_channel
from tachoscope.formats.options import KINDS, AmbiguousInput, ReadOptions
from tachoscope.formats.tables.beat_table import read_beat_times, read_intervals
from tachoscope.formats.tables.ecg_table import read_ecg
from tachoscope.formats.tables.headings import Role, without_unit
from tachoscope.formats.tables.intervals import TOO_FEW_INTERVALS
from tachoscope.formats.tables.stated_rate import stated_rate_hz
from tachoscope.formats.tables.table import Column, Table
from tachoscope.formats.tables.table_kind import interval_column, kind_of
from tachoscope.formats.tables.time_columns import is_counter, is_time, runs_backwards
from tachoscope.recording import Alternatives, Kind, Recording

_FLAGS = (Role.OFFLINE, Role.USABLE, Role.LABEL, Role.EVENT)
_MOST_RISING_INTERVALS = 20


def read_any_table(path: Path, table: Table, options: ReadOptions) -> Recording:
    if any(map(runs_backwards, table.numeric)):
        table = table.with_rows(np.arange(len(table.lines))[::-1])
        table = replace(table, assumptions=(*table.assumptions, "The rows run back in time, so they were reversed."))
    times = [column for column in table.numeric if is_time(column)]
    passed_over = (*_FLAGS, Role.TIME) if times else _FLAGS
    values = [
        column for column in table.numeric if not (column in times or is_counter(column) or column.role in passed_over)
    ]
    usable = [column.name for column in table.numeric if column in times or column in values]
    offer = Alternatives(channels=tuple(usable) if len(usable) > 1 else (), kinds=KINDS, takes_unit=True)
    try:
        recording = _read(path, table, times, values, options)
    except AmbiguousInput as doubt:
        needs_rate = bool(doubt.alternatives and doubt.alternatives.takes_rate) or not times
        doubt.alternatives = replace(offer, takes_rate=needs_rate)
        raise
    if recording.leads:
        offer = replace(offer, channels=recording.alternatives.channels if len(values) > 1 else ())
    offer = replace(offer, takes_rate=not times or bool(options.rate_hz))
    return replace(recording, alternatives=offer)


def _read(path: Path, table: Table, times: list[Column], values: list[Column], options: ReadOptions) -> Recording:
    chosen = _chosen(table, options.channel) if options.channel else None
    named = [column for column in table.columns if column.role in (Role.INTERVAL, Role.ECG)]
    hollow = [column for column in named if column not in table.numeric]
    if hollow and not (values or chosen or options.kind == "beats"):
        raise TachoscopeError(f"The column {hollow[0].name} holds no numbers. Export the file again.")
    if not times and not values and not chosen:
        if len(table.lines) < 3:
            raise TachoscopeError(TOO_FEW_INTERVALS)
        if len(table.numeric) > 1 or not (options.kind or table.numeric[0].known_values[0] > 1):
            raise TachoscopeError("The table only counts its rows. Choose a file that holds an ECG or RR intervals.")
        values = table.numeric
    kind = options.kind or kind_of(table, times, values, chosen, options)
    if kind == "ecg":
        if chosen in times or not (values or chosen):
            raise TachoscopeError("That column only ever rises, so it is no ECG. Pass another --channel or --kind.")
        columns = values if chosen is None or chosen in values else [chosen]
        # Whoever gives a rate says that this is a signal.
        is_meant = options.rate_hz or stated_rate_hz(table.titles)
        return read_ecg(path, table, columns, chosen, replace(options, kind="ecg") if is_meant else options)
    return _read_beats(path, table, kind, times, values, chosen, options)


def _read_beats(
    path: Path,
    table: Table,
    kind: Kind,
    times: list[Column],
    values: list[Column],
    chosen: Column | None,
    options: ReadOptions,
) -> Recording:
    assumptions = []
    if kind == "rr":
        column = chosen or interval_column(table, values, options)
        if column in times and len(table.lines) > _MOST_RISING_INTERVALS:
            raise TachoscopeError(f"{column.name} only ever rises, so it holds no intervals. Pass --kind beats.")
        recording = read_intervals(path, table, column, options)
        if not chosen and column.role != Role.INTERVAL and len(table.numeric) > 1:
            assumptions.append(f"{column.name} was read as the RR intervals.")
    else:
        if not (chosen or times or len(values) == 1):
            raise TachoscopeError("No column rises throughout, as beat times do. Pass another --kind.")
        column = chosen or max(times or values, key=lambda each: (each.role == Role.BEAT_TIME, each.role == Role.TIME))
        recording = read_beat_times(path, table, column, options)
        if not options.kind and column.role != Role.BEAT_TIME and not recording.beats_are_labelled:
            assumptions.append("The values only ever rise, so they were read as beat times.")
    is_bare = len(table.columns) == 1 and re.fullmatch(r"Column \d", column.name)
    return replace(
        recording,
        format_name="RR table" if kind == "rr" else "Beat table",
        channel=None if is_bare else column.name,
        assumptions=(*assumptions, *recording.assumptions),
    )


def _chosen(table: Table, wanted: str) -> Column:
    """A number counts the columns of the file."""
    names = [column.name for column in table.columns]
    short = [without_unit(name).casefold() for name in names]
    is_short = wanted not in names and wanted.casefold() in short
    column = table.columns[short.index(wanted.casefold()) if is_short else find_channel(names, wanted)]
    if column not in table.numeric:
        raise TachoscopeError(f"{column.name} holds no numbers. Pass another --channel.")
    return column
