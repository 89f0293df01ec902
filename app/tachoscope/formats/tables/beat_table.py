"""A table's column of RR intervals or beat times to a recording, with what the other columns add."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.tables.beat_columns import flagged_rows, label_column, with_row_facts
from tachoscope.formats.tables.beat_stamps import Stamps, shows_exact_gaps
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, Role
from tachoscope.formats.tables.intervals import (
    POSSIBLE_INTERVAL_S,
    beat_recording,
    beat_times_in_seconds,
    intervals_in_seconds,
    samples_in_doubt,
    timeline_of_beats,
)
from tachoscope.formats.tables.layout import Content
from tachoscope.formats.tables.lookalikes import NotBeatToBeat, check_not_converted, refuse_fixed_step
from tachoscope.formats.tables.table import Column, Table
from tachoscope.formats.tables.tallies import without_beat_count, without_tallies
from tachoscope.formats.tables.time_columns import IN_UTC, Clock, clock_of, is_counter, is_time
from tachoscope.formats.tables.timeline import build_timeline
from tachoscope.recording import Floats, Recording

_NOT_BEATS = list('+~|"x![]()ptu^=@sT*D')
_SHORTEST_IN_SAMPLES, _LONGEST_IN_SAMPLES = 20, 600
"""Whole-number steps between these are more likely samples than the milliseconds of a fast heart."""
_FEW_STEPS = 8
"""So few may be equal, or whole seconds, by chance."""
_NAMED_CLOCK_REACH, _UNNAMED_CLOCK_REACH = 30, 1.5
"""By what factor a clock's step may differ from the usual interval."""


def read_intervals(path: Path, table: Table, column: Column, options: ReadOptions) -> Recording:
    table, column = without_tallies(table, column)
    values, unit = _values_and_unit(table, column, column.known_values, options)
    is_offline = flagged_rows(table, Role.OFFLINE, True)
    seconds = intervals_in_seconds(values, unit, options, table.place)
    intervals_s = np.where(is_offline, np.nan, seconds.values_s)
    if np.isfinite(intervals_s).sum() < 2:
        raise TachoscopeError("The file is too short: the sensor was offline throughout. Choose another recording.")
    clocks = _clocks(table, column, intervals_s)
    clock = _best_clock(clocks, intervals_s)
    stamps = None
    if clock:
        refuse_fixed_step(intervals_s, clock.times_s)
        is_elapsed = not clock.zero_time and np.nanmax(clock.times_s) < limits.LONGEST_RECORDING_S
        stamps = Stamps(clock.times_s, keeps_zero=bool(is_elapsed))
    warnings = check_not_converted(intervals_s, options)
    timeline = build_timeline(intervals_s, stamps, table.place, seconds.values_s)
    recording = beat_recording(path, "rr", seconds, timeline)
    if is_offline.any():
        warnings.append(f"The sensor was offline for {np.nansum(seconds.values_s[is_offline]):.1f} s, left as gaps.")
    recording = replace(recording, warnings=(*recording.warnings, *warnings))
    if clock:
        recording = _with_clock(recording, clocks, clock, timeline.zero_stamp_s)
    return table.add_remarks(with_row_facts(recording, table, timeline.rows))


def read_beat_times(path: Path, table: Table, column: Column, options: ReadOptions) -> Recording:
    if labels := label_column(table):
        table = table.with_rows(np.flatnonzero(~np.isin(labels.texts, _NOT_BEATS)))
        column = table.columns[column.number - 1]
    table, column = without_beat_count(table, column)
    steps = np.diff(column.known_values)
    if len(steps) > _FEW_STEPS and np.ptp(steps) < 1e-6 and any(each.role == Role.HEART_RATE for each in table.columns):
        raise NotBeatToBeat
    values, unit = _values_and_unit(table, column, steps, options)
    clock = clock_of(column, POSSIBLE_INTERVAL_S) if len(steps) and not options.rate_hz else None
    if clock and clock.zero_time and options.unit in (None, column.unit):
        values, unit = clock.times_s, "s"
    elif unit is None and len(steps) > 1 and np.all(steps == np.round(steps)):
        is_short = _SHORTEST_IN_SAMPLES < np.median(steps) * options.heart_speed < _LONGEST_IN_SAMPLES
        if is_short or column.role == Role.COUNTER:
            raise samples_in_doubt(replace(options, kind="beats"))
    seconds = beat_times_in_seconds(values, unit, options, table.place)
    steps_s = np.diff(seconds.values_s[np.isfinite(seconds.values_s)])
    if len(steps_s) > _FEW_STEPS and np.all(steps_s == np.round(steps_s)) and options.kind is None:
        raise NotBeatToBeat("times in whole seconds")
    timeline = timeline_of_beats(seconds.values_s)
    recording = beat_recording(path, "beats", seconds, timeline)
    if clock and clock.zero_time:
        recording = _with_clock(recording, [clock], clock, timeline.zero_stamp_s)
    return table.add_remarks(with_row_facts(recording, table, timeline.rows))


def _values_and_unit(
    table: Table, column: Column, intervals: Floats, options: ReadOptions
) -> tuple[Floats, str | None]:
    if column.spoiled.any():
        raise TachoscopeError(
            f"{table.place(column.spoiled.argmax())} does not hold one number where a beat or interval belongs. "
            "Correct it, or write NaN there to leave a gap."
        )
    stated = column.unit if column.unit in SECONDS_PER_UNIT else None
    if options.rate_hz:
        if options.unit or stated or column.content == Content.CLOCK:
            raise TachoscopeError("The values have a unit of time, so they do not count samples. Leave --rate out.")
        return column.values / options.rate_hz, "s"
    if column.unit == "samples" and not options.unit:
        raise samples_in_doubt(options)
    unit = options.unit or stated
    # 1.020 s and 1,020 ms are the same interval, so only a stated unit makes a difference.
    if column.may_be_thousands and unit in ("ms", "1/1024") and len(intervals) and np.median(intervals) < 10:
        return np.round(column.values * 1000), unit
    return column.values, unit


def _clocks(table: Table, intervals: Column, intervals_s: Floats) -> list[Clock]:
    typical_s = float(np.nanmedian(intervals_s))
    clocks = []
    for column in table.numeric:
        is_named = column.role in (Role.TIME, Role.BEAT_TIME)
        if column is intervals or len(column.known_values) < 2:
            continue
        if is_time(column) or (not is_counter(column) and np.all(np.diff(column.known_values) > 0.1)):
            # A column with no name is a clock only if it keeps pace with the heart.
            reach = _NAMED_CLOCK_REACH if is_named else _UNNAMED_CLOCK_REACH
            clocks.append(clock_of(column, (typical_s / reach, typical_s * reach)))
        elif is_named and np.all(np.diff(column.known_values) == 1):
            clocks.append(Clock(column, column.values))
    return [clock for clock in clocks if clock and np.ptp(clock.column.known_values) > 0]


def _best_clock(clocks: list[Clock], intervals_s: Floats) -> Clock | None:
    """An app's running sum of the intervals hides every gap, so the wall clock comes before it."""
    if len(clocks) < 2:
        return next(iter(clocks), None)
    return max(
        clocks,
        key=lambda clock: (
            shows_exact_gaps(clock.times_s, intervals_s),
            clock.zero_time is not None,
            round(np.nanmax(clock.times_s) - np.nanmin(clock.times_s)),
        ),
    )


def _with_clock(recording: Recording, clocks: list[Clock], used: Clock, zero_stamp_s: float) -> Recording:
    wall = next((clock for clock in (used, *clocks) if clock.zero_time), used)
    assumptions = [used.assumption] if used.assumption and used.assumption != IN_UTC else []
    if wall.assumption == IN_UTC:
        assumptions.append(IN_UTC)
    return replace(
        recording,
        start_time=wall.moment(zero_stamp_s + wall.first_s - used.first_s),
        assumptions=(*recording.assumptions, *assumptions),
    )
