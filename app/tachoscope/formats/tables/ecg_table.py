"""A table's columns of ECG samples to a recording."""

import math
import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.channels import SignalChannel, millivolts_per
from tachoscope.formats.lead_choice import SLOWEST_LEAD_HZ
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.rates import check_is_rate, check_rate_option, is_rate
from tachoscope.formats.signals import ecg_recording
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, VOLTAGE_UNITS, unit_named, without_unit, words_of
from tachoscope.formats.tables.layout import Content
from tachoscope.formats.tables.sampling import Sampling, sampling_of, typical_step, with_pauses
from tachoscope.formats.tables.table import Column, Table
from tachoscope.formats.tables.time_columns import IN_UTC, Clock, clock_of, is_counter, is_time
from tachoscope.recording import Alternatives, Event, Recording
from tachoscope.wording import counted

_SAMPLE_STEP_S = (1 / 20_000, 1.001 / SLOWEST_LEAD_HZ)
_VALUE = r"(?<![\d.,])(\d{1,6}(?:[.,]\d+)?)"
_RATE_WORD = (
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bs?rate|\bfs\b|\bsr\b|\bsfreq|abtast\w+|messrate|[ée]chantillonnage|muestreo"
    r"|campionamento|amostragem|bemonstering\w*|samplingsfrekvens|дискретизации)"
)
_NAMED_RATE = re.compile(rf"{_RATE_WORD}[^\d\n]{{0,16}}{_VALUE} ?(khz)?(?! ?(?:bpm|ms|\d))", re.I)
_BARE_RATE = re.compile(rf"{_VALUE} ?(?:(khz)|hz|hertz|гц|sps|samples ?(?:/|per) ?s)", re.I)
_PERIOD = re.compile(rf"{_VALUE} ?(m?s)(?:ec)? ?/ ?sample|sampl\w* ?(?:interval|period)\D{{0,4}}{_VALUE} ?(m?s)", re.I)
_OTHER_FREQUENCY = re.compile(r"filt|pass|notch|mains|band|netz|cut|\b[hl]pf?\b|heart|puls|resp|line")


def stated_rate_hz(titles: list[str]) -> float | None:
    """The sampling rate that the lines above the data give, if they give just one."""
    named, unnamed = set(), set()
    for line in titles:
        line = line[:500]
        if (match := _NAMED_RATE.search(line)) and not _OTHER_FREQUENCY.search(words_of(line[: match.end()])[-24:]):
            named.add(_rate_hz(match))
        elif match := _PERIOD.search(line):
            period_s = (
                float((match[1] or match[3]).replace(",", ".")) * SECONDS_PER_UNIT[(match[2] or match[4]).lower()]
            )
            named.add(1 / period_s if period_s else 0)
        elif not _OTHER_FREQUENCY.search(words_of(line)):
            unnamed |= {rate_hz for match in _BARE_RATE.finditer(line) if (rate_hz := _rate_hz(match)) > 60}
    rates_hz = [rate_hz for rate_hz in named or unnamed if is_rate(rate_hz)]
    return rates_hz[0] if len(rates_hz) == 1 else None


def _rate_hz(match: re.Match[str]) -> float:
    is_thousands = match[2] or re.fullmatch(r"\d\d?[.,]\d{3}", match[1])  # no ECG is sampled at 1.000 Hz
    return float(match[1].replace(",", ".")) * (1000 if is_thousands else 1)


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
    return replace(
        recording,
        markers=tuple(Event(sampling.time_s(row), text) for row, text in table.events().items()),
        start_time=wall.moment(wall.first_s) if wall else None,
        assumptions=(*assumptions, *([IN_UTC] if wall and wall.assumption else []), *recording.assumptions),
    )


def ecg_of_columns(
    path: Path, format_name: str, table: Table, columns: list[Column], sampling: Sampling, options: ReadOptions
) -> Recording:
    check_voltage_option(options)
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
        is_lead = any(lead.name == names[column.name] for lead in recording.leads)
        if is_lead and len(missing := np.flatnonzero(np.isnan(column.values))):
            warnings.append(
                f"{names[column.name]} lacks {counted(len(missing), 'sample')}, first in "
                f"{table.place(missing[0]).lower()}. Missing samples are gaps."
            )
    return replace(recording, warnings=tuple(warnings))


def check_voltage_option(options: ReadOptions) -> None:
    if options.unit and not millivolts_per(options.unit):
        raise TachoscopeError(f"{options.unit!r} is no unit of an ECG. Pass --unit V, mV or uV, or leave it out.")


def refuse_other_than_ecg(format_name: str, options: ReadOptions) -> None:
    if options.kind not in (None, "ecg"):
        raise TachoscopeError(f"This {format_name} file holds a signal, not beats or intervals. Leave --kind out.")
    check_voltage_option(options)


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
