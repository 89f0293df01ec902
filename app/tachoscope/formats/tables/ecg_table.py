"""A table's columns of ECG samples to a recording."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.channels import SignalChannel, millivolts_per
from tachoscope.formats.lead_choice import SLOWEST_LEAD_HZ
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.rates import check_is_rate, check_rate_option
from tachoscope.formats.signals import ecg_recording
from tachoscope.formats.tables.headings import VOLTAGE_UNITS, unit_named, without_unit
from tachoscope.formats.tables.layout import Content
from tachoscope.formats.tables.sampling import Sampling, sampling_of, typical_step, with_pauses
from tachoscope.formats.tables.stated_rate import stated_rate_hz
from tachoscope.formats.tables.table import Column, Table
from tachoscope.formats.tables.time_columns import IN_UTC, Clock, clock_of, is_counter, is_time
from tachoscope.recording import Alternatives, Event, Recording
from tachoscope.wording import counted

_SAMPLE_STEP_S = (1 / 20_000, 1.001 / SLOWEST_LEAD_HZ)


def sample_clocks(table: Table) -> list[Clock]:
    """The finest first. A sensor's own count is steadier than the phone's clock."""
    clocks = [clock for column in table.numeric if is_time(column) and (clock := clock_of(column, _SAMPLE_STEP_S))]
    return sorted(
        clocks,
        key=lambda clock: (
            -round(np.count_nonzero(np.diff(clock.times_s) > 0) / len(clock.times_s), 1),
            clock.column.content == Content.CLOCK,
            clock.is_unit_inferred,
        ),
    )


def is_fast(clock: Clock) -> bool:
    return 0 < typical_step(clock.times_s) <= _SAMPLE_STEP_S[1]


def read_ecg(path: Path, table: Table, columns: list[Column], chosen: Column | None, options: ReadOptions) -> Recording:
    clocks = sample_clocks(table)
    sampling, assumptions = _sampling(table, clocks, options)
    recording = ecg_of_columns(
        path, "ECG table", table, columns, sampling, replace(options, channel=chosen.name if chosen else None)
    )
    wall = next((clock for clock in clocks if clock.zero_time), None)
    if wall and wall.assumption:
        assumptions.append(IN_UTC)
    return replace(
        recording,
        markers=tuple(Event(sampling.time_s(row), text) for row, text in table.events().items()),
        start_time=wall.moment(wall.first_s) if wall else None,
        assumptions=(*assumptions, *recording.assumptions),
    )


def ecg_of_columns(
    path: Path, format_name: str, table: Table, columns: list[Column], sampling: Sampling, options: ReadOptions
) -> Recording:
    _check_voltage_option(options)
    if sampling.rate_hz < SLOWEST_LEAD_HZ:
        raise TachoscopeError(
            f"The rows come at {sampling.rate_hz:.3g} Hz, which is too slow to time beats. "
            "Export the ECG at its full rate, or the RR intervals."
        )
    # `Lead II (mV)` is only known for a lead without its unit.
    short = {column.name: without_unit(column.name) for column in columns}
    names = short if len(set(short.values())) == len(short) else {name: name for name in short}
    channels = [
        SignalChannel(
            names[column.name], _unit(column, options), sampling.rate_hz, partial(sampling.spread, column.values)
        )
        for column in columns
    ]
    wanted = options.channel and names.get(options.channel, options.channel)
    recording = ecg_recording(path, format_name, channels, replace(options, channel=wanted))
    warnings = list(sampling.warnings)
    for column in columns:
        if any(lead.name == names[column.name] for lead in recording.leads):
            warnings += missing_samples_warnings(names[column.name], column, table)
    return table.add_remarks(replace(recording, warnings=tuple(warnings)))


def missing_samples_warnings(name: str, column: Column, table: Table) -> list[str]:
    missing = np.flatnonzero(np.isnan(column.values))
    if not len(missing):
        return []
    first = table.place(missing[0]).lower()
    return [f"{name} lacks {counted(len(missing), 'sample')}, first in {first}. Missing samples are gaps."]


def _check_voltage_option(options: ReadOptions) -> None:
    if options.unit and not millivolts_per(options.unit):
        raise TachoscopeError(f"{options.unit!r} is no unit of an ECG. Pass --unit V, mV or uV, or leave it out.")


def refuse_other_than_ecg(format_name: str, options: ReadOptions) -> None:
    if options.kind not in (None, "ecg"):
        raise TachoscopeError(f"This {format_name} file holds a signal, not beats or intervals. Leave --kind out.")
    _check_voltage_option(options)


def _unit(column: Column, options: ReadOptions) -> str:
    """The user's word counts for more than a heading."""
    if options.unit and (not column.unit or unit_named(column.unit) in VOLTAGE_UNITS):
        return options.unit
    return "" if column.unit == "samples" else column.unit


def _sampling(table: Table, clocks: list[Clock], options: ReadOptions) -> tuple[Sampling, list[str]]:
    titled_hz = stated_rate_hz(table.titles)
    given_hz = options.rate_hz or titled_hz
    if given_hz:
        check_is_rate(given_hz)
    if not clocks:
        if not given_hz:
            raise AmbiguousInput(
                "The values look like samples of a signal, but the file gives no sampling rate.",
                "--rate with the rate in Hz (or --kind rr if they are intervals)",
                {},
                Alternatives(takes_rate=True, takes_unit=True),
            )
        return _counted_sampling(table, given_hz), []
    clock = clocks[0]
    sampling = sampling_of(clock.times_s, table.place)
    if given_hz and math.isclose(given_hz, sampling.rate_hz, rel_tol=0.01):
        return replace(sampling, rate_hz=given_hz), []
    if given_hz and clock.is_unit_inferred:
        return replace(sampling, rate_hz=given_hz), [f"{clock.column.name} names no unit, so {given_hz:g} Hz was used."]
    check_rate_option(sampling.rate_hz, options)
    if titled_hz:
        conflict = f"The heading says {titled_hz:g} Hz, but the times give {sampling.rate_hz:g} Hz, which was used."
        sampling = replace(sampling, warnings=(*sampling.warnings, conflict))
    return sampling, [clock.assumption] if clock.assumption and clock.is_unit_inferred else []


def _counted_sampling(table: Table, rate_hz: float) -> Sampling:
    """A counter gives no rate, but it does show lost rows."""
    for column in filter(is_counter, table.numeric):
        steps = np.diff(column.values, prepend=column.values[0] - 1)
        if np.all((steps >= 1) & (steps == np.round(steps))):
            return with_pauses(rate_hz, steps - 1)
    return Sampling(rate_hz)
