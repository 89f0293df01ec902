"""Decides what a table holds and in which column, or asks."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.channels import find_channel, millivolts_per
from tachoscope.formats.options import KINDS, AmbiguousInput, ReadOptions
from tachoscope.formats.tables.beat_columns import label_column
from tachoscope.formats.tables.beat_table import read_beat_times, read_intervals
from tachoscope.formats.tables.ecg_table import is_fast, read_ecg, sample_clocks, stated_rate_hz
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, VOLTAGE_UNITS, Role, without_unit
from tachoscope.formats.tables.intervals import typical_unit
from tachoscope.formats.tables.lookalikes import NotBeatToBeat, looks_like_signal
from tachoscope.formats.tables.sampling import typical_step
from tachoscope.formats.tables.table import Column, Table
from tachoscope.formats.tables.time_columns import is_counter, is_time, known_values, runs_backwards
from tachoscope.recording import Alternatives, Kind, Recording

_FLAGS = (Role.OFFLINE, Role.USABLE, Role.LABEL, Role.EVENT)


def read_any_table(path: Path, table: Table, options: ReadOptions) -> Recording:
    if any(map(runs_backwards, table.numeric)):
        table = table.with_rows(np.arange(len(table.lines))[::-1])
        table = replace(table, assumptions=(*table.assumptions, "The rows run back in time, so they were reversed."))
    times = [column for column in table.numeric if is_time(column)]
    values = [c for c in table.numeric if c not in times and not is_counter(c) and c.role not in _FLAGS]
    values = [column for column in values if column.role != Role.TIME or not times]
    usable = [column for column in table.numeric if column in times or column in values]
    offer = Alternatives(tuple(column.name for column in usable) if len(usable) > 1 else (), (), KINDS, True)
    try:
        recording = _read(path, table, times, values, options)
    except AmbiguousInput as doubt:
        needs_rate = bool(doubt.alternatives and doubt.alternatives.takes_rate) or not times
        doubt.alternatives = replace(offer, takes_rate=needs_rate)
        raise
    if recording.leads:
        offer = replace(offer, channels=recording.alternatives.channels if len(values) > 1 else ())
    return replace(
        recording,
        alternatives=replace(offer, takes_rate=not times or bool(options.rate_hz)),
        assumptions=(*recording.assumptions, *table.assumptions),
        warnings=(*table.warnings, *recording.warnings),
    )


def _read(path: Path, table: Table, times: list[Column], values: list[Column], options: ReadOptions) -> Recording:
    chosen = _chosen(table, options.channel) if options.channel else None
    hollow = [c for c in table.columns if c.role in (Role.INTERVAL, Role.ECG) and c not in table.numeric]
    if hollow and not (values or chosen or options.kind == "beats"):
        raise TachoscopeError(f"The column {hollow[0].name} holds no numbers. Export the file again.")
    if not times and not values and not chosen:
        if len(table.lines) < 3:
            raise TachoscopeError(
                "The file is too short: it holds fewer than two intervals. Choose a longer recording."
            )
        if len(table.numeric) > 1 or not (options.kind or known_values(table.numeric[0])[0] > 1):
            raise TachoscopeError("The table only counts its rows. Choose a file that holds an ECG or RR intervals.")
        values = table.numeric
    kind = options.kind or _kind(table, times, values, chosen, options)
    if kind == "ecg":
        if chosen in times or not (values or chosen):
            raise TachoscopeError("That column only ever rises, so it is no ECG. Pass another --channel or --kind.")
        columns = values if chosen is None or chosen in values else [chosen]
        # Whoever gives a rate says that this is a signal.
        is_meant = options.rate_hz or stated_rate_hz(table.titles)
        return read_ecg(path, table, columns, chosen, replace(options, kind="ecg") if is_meant else options)
    assumptions = []
    if kind == "rr":
        column = chosen or _interval_column(table, values, options)
        if column in times and len(table.lines) > 20:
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


def _kind(table: Table, times: list[Column], values: list[Column], chosen: Column | None, options: ReadOptions) -> Kind:
    if chosen in times or not (values or chosen):
        return "beats"
    columns = [chosen] if chosen else values
    roles = {column.role for column in columns}
    if options.unit and millivolts_per(options.unit):
        return "ecg"
    intervals = [column for column in columns if _could_be_intervals(column, options)]
    # Steps of 0.8 with no unit could be milliseconds, unless intervals of that length stand beside them.
    is_sampled = any(
        is_fast(clock) and not (clock.is_unit_inferred and any(_keeps_pace(clock.column, each) for each in intervals))
        for clock in sample_clocks(table)
    )
    has_ecg = Role.ECG in roles or any(column.unit in VOLTAGE_UNITS for column in columns)
    if Role.INTERVAL in roles and not (has_ecg and (is_sampled or options.rate_hz or stated_rate_hz(table.titles))):
        return "rr"
    if not chosen and not is_sampled and (label_column(table) or any(each.role == Role.BEAT_TIME for each in times)):
        has_intervals = any(_keeps_pace(time, column) for time in times for column in intervals)
        return "beats" if times and not has_intervals else "rr"
    if options.unit in SECONDS_PER_UNIT:
        return "rr"
    if roles == {Role.HEART_RATE}:
        raise NotBeatToBeat
    if has_ecg or is_sampled or options.rate_hz:
        return "ecg"
    if intervals and not times and not intervals[0].unit and stated_rate_hz(table.titles):
        raise AmbiguousInput(
            "The file gives a sampling rate, but its values look like RR intervals.",
            "--kind rr or --kind ecg",
            {"RR intervals": replace(options, kind="rr"), "An ECG": replace(options, kind="ecg")},
        )
    if intervals:
        return "rr"
    if Role.HEART_RATE in roles:
        raise NotBeatToBeat
    is_long = len(table.lines) > 500 and not times
    could_be_rates = all(30 <= np.median(known_values(column)) <= 220 for column in columns)
    if any(looks_like_signal(column.values) for column in columns) or (is_long and not could_be_rates):
        return "ecg"
    return "rr"


def _keeps_pace(time: Column, intervals: Column) -> bool:
    ratio = typical_step(time.values) / float(np.median(known_values(intervals)) or np.inf)
    return any(0.6 < ratio / scale < 1.6 for scale in (1e-3, 1, 1e3, 1e6, 1e9))


def _could_be_intervals(column: Column, options: ReadOptions) -> bool:
    if column.role in (Role.HEART_RATE, Role.OTHER, Role.ECG):
        return False
    if column.unit in SECONDS_PER_UNIT:
        return True
    values = known_values(column)
    has_size = typical_unit(float(np.median(values)), options.heart_speed) is not None
    is_flag = values.max() <= 3 and np.all(values == np.round(values)) and len(values) > 3
    return has_size and not is_flag and not looks_like_signal(values)


def _interval_column(table: Table, values: list[Column], options: ReadOptions) -> Column:
    if not values:
        if len(table.numeric) == 1:
            return table.numeric[0]
        raise TachoscopeError("Every column only ever rises, so none holds intervals. Pass --kind beats.")
    named = [column for column in values if column.role == Role.INTERVAL]
    likely = [column for column in named or values if _could_be_intervals(column, options)] or named
    if not likely and all(column.role == Role.HEART_RATE for column in values):
        raise NotBeatToBeat
    likely = likely or values
    first = likely[0].values
    # The same intervals twice, perhaps in two units, leave no doubt.
    if all(any(np.allclose(c.values * k, first, 2e-3, equal_nan=True) for k in (1, 1e3, 1e-3)) for c in likely[1:]):
        return likely[0]
    raise AmbiguousInput(
        f"It is not clear which column holds the RR intervals: {', '.join(column.name for column in likely[:12])}.",
        "--channel with its name or number",
        {column.name: replace(options, channel=column.name) for column in likely[:12]},
    )
