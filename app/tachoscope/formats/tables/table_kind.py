"""Whether a table holds an ECG, intervals or beat times, and which column has the intervals."""

from dataclasses import replace

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.channels import listed, millivolts_per
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.tables.beat_columns import label_column
from tachoscope.formats.tables.ecg_table import is_fast, sample_clocks
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, VOLTAGE_UNITS, Role
from tachoscope.formats.tables.intervals import typical_unit
from tachoscope.formats.tables.lookalikes import NotBeatToBeat, looks_like_signal
from tachoscope.formats.tables.sampling import typical_step
from tachoscope.formats.tables.stated_rate import stated_rate_hz
from tachoscope.formats.tables.table import Column, Table
from tachoscope.recording import Kind

_MOST_ROWS_OF_UNKNOWN_INTERVALS = 500
_SLOWEST_BPM, _FASTEST_BPM = 30, 220
_MOST_CHOICES = 12


def kind_of(
    table: Table, times: list[Column], values: list[Column], chosen: Column | None, options: ReadOptions
) -> Kind:
    """`times` are the columns that rise throughout, and `values` those that could hold intervals or samples."""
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
    is_long = len(table.lines) > _MOST_ROWS_OF_UNKNOWN_INTERVALS and not times
    could_be_rates = all(_SLOWEST_BPM <= np.median(column.known_values) <= _FASTEST_BPM for column in columns)
    if any(looks_like_signal(column.values) for column in columns) or (is_long and not could_be_rates):
        return "ecg"
    return "rr"


def _keeps_pace(time: Column, intervals: Column) -> bool:
    """Whether a row follows the last by about one interval, in any pair of units."""
    ratio = typical_step(time.values) / float(np.median(intervals.known_values) or np.inf)
    return any(0.6 < ratio / scale < 1.6 for scale in (1e-3, 1, 1e3, 1e6, 1e9))


def _could_be_intervals(column: Column, options: ReadOptions) -> bool:
    if column.role in (Role.HEART_RATE, Role.OTHER, Role.ECG):
        return False
    if column.unit in SECONDS_PER_UNIT:
        return True
    values = column.known_values
    has_size = typical_unit(float(np.median(values)), options.heart_speed) is not None
    is_flag = values.max() <= 3 and np.all(values == np.round(values)) and len(values) > 3
    return has_size and not is_flag and not looks_like_signal(values)


def interval_column(table: Table, values: list[Column], options: ReadOptions) -> Column:
    if not values:
        if len(table.numeric) == 1:
            return table.numeric[0]
        raise TachoscopeError("Every column only ever rises, so none holds intervals. Pass --kind beats.")
    named = [column for column in values if column.role == Role.INTERVAL]
    likely = [column for column in named or values if _could_be_intervals(column, options)] or named
    if not likely and all(column.role == Role.HEART_RATE for column in values):
        raise NotBeatToBeat
    likely = likely or values
    if all(_are_the_same(column, likely[0]) for column in likely[1:]):
        return likely[0]
    names = [column.name for column in likely]
    raise AmbiguousInput(
        f"It is not clear which column holds the RR intervals: {listed(names)}.",
        "--channel with its name or number",
        {name: replace(options, channel=name) for name in names[:_MOST_CHOICES]},
    )


def _are_the_same(one: Column, other: Column) -> bool:
    """But for rounding, and perhaps in two units."""
    return any(np.allclose(one.values * scale, other.values, rtol=2e-3, equal_nan=True) for scale in (1, 1e3, 1e-3))
