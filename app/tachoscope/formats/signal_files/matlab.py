"""MATLAB files: LabChart's and Biopac's exports, and any other with an ECG, RR intervals or beat times."""

import math
import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import SignalChannel, distinct_names, find_channel, is_ecg_name, listed
from tachoscope.formats.likeness import spike_times_s
from tachoscope.formats.options import KINDS, AmbiguousInput, ReadOptions
from tachoscope.formats.rates import is_rate, settled_rate_hz
from tachoscope.formats.signal_files.labchart_mat import is_labchart, read_labchart
from tachoscope.formats.signal_files.mat_file import Variables, read_variables
from tachoscope.formats.signal_files.mat_series import Series, find_series
from tachoscope.formats.signal_files.mat_timing import Timing, timing_of
from tachoscope.formats.signals import ecg_recording
from tachoscope.formats.tables.intervals import recording_from_intervals, samples_in_doubt
from tachoscope.recording import Alternatives, Kind, Recording

_INTERVALS_NAME = re.compile(r"(?<![a-z])(rr|nn|ibi)(i|s|is|int|ints|intervals?|ms|data|series)?(?![a-z])|tachogram")
_BEATS_NAME = re.compile(r"(?<![a-z])(r_?(peaks?|times?|locs?|waves?)|beats?|qrs|peaks?|locs)")
_MOST_ARRAYS = 1000
_MOST_UNNAMED_INTERVALS = 20_000
_TRIAL_RATES_HZ = (125, 250, 500, 1000, 2000)


def read_matlab(path: Path, options: ReadOptions) -> Recording:
    with np.errstate(all="ignore"):  # any bits may stand where a number should
        variables = read_variables(path)
        read = read_labchart if is_labchart(variables) else _read_any
        recording = read(path, variables, options)
    if variables.is_whole:
        return recording
    return recording.with_warning("The file is damaged or cut short. Only the variables before the damage were read.")


def _read_any(path: Path, variables: Variables, options: ReadOptions) -> Recording:
    if len(variables.numbers) + len(variables.texts) > _MOST_ARRAYS:
        raise TachoscopeError(f"The MATLAB file holds over {_MOST_ARRAYS:,} arrays. Save only the ECG and its rate.")
    series = find_series(variables)
    if not series:
        raise _nothing_in(variables)
    names = tuple(distinct_names([each.name for each in series]))
    series = [replace(each, name=name) for each, name in zip(series, names, strict=True)]
    chosen = series[find_channel(names, options.channel)] if options.channel is not None else None
    alternatives = Alternatives(channels=names, kinds=KINDS)
    try:
        if beats := _series_of_beats([chosen] if chosen else series, options):
            recording = _read_beats(path, beats, options)
        else:
            format_name = "Biopac MATLAB export" if "isi" in variables.numbers else "MATLAB"
            recording = _read_ecg(path, format_name, series, chosen, options)
    except AmbiguousInput as doubt:
        doubt.alternatives = replace(doubt.alternatives or Alternatives(takes_unit=True), channels=names, kinds=KINDS)
        raise
    own = recording.alternatives
    return replace(recording, alternatives=replace(alternatives, takes_unit=own.takes_unit, takes_rate=own.takes_rate))


def _nothing_in(variables: Variables) -> TachoscopeError:
    if not variables.is_whole:
        return TachoscopeError("The MATLAB file is damaged or cut short. Copy or save it again.")
    cause = "Tables and other MATLAB objects cannot be read" if variables.has_objects else "The file holds no series"
    return TachoscopeError(f"{cause}. Save the ECG as a numeric vector named ecg, with its rate in Hz as fs.")


def _kind_by_name(series: Series) -> Kind | None:
    name = series.name.rpartition(".")[2].lower()
    if _INTERVALS_NAME.search(name) and not re.search(r"time|(?<![a-z])t(?![a-z])", name):
        return "rr"
    if _BEATS_NAME.search(name) and np.all(series.values[1:] > series.values[:-1]):
        return "beats"
    return "ecg" if is_ecg_name(series.name) or is_ecg_name(name) else None


def _series_of_beats(series: list[Series], options: ReadOptions) -> Series | None:
    """The series to read as intervals or beat times; None to read an ECG."""
    kinds = [_kind_by_name(each) for each in series]
    if options.kind == "ecg" or (options.kind is None and "ecg" in kinds):
        return None
    for kind in [options.kind] if options.kind else ["rr", "beats"]:
        named = [each for each, its_kind in zip(series, kinds, strict=True) if its_kind == kind]
        candidates = named or (series if options.kind else [])
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            raise AmbiguousInput(
                f"Several variables may hold the beats: {listed([each.name for each in candidates])}.",
                "--channel with the name of one",
                {each.name: replace(options, channel=each.name) for each in candidates},
            )
    lone = series[0]
    if len(series) > 1 or options.rate_hz or timing_of(lone) or len(lone.values) > _MOST_UNNAMED_INTERVALS:
        return None
    # The counts of a converter are positive too, and can lie where intervals in milliseconds do.
    is_ecg = any(spike_times_s(lone.values, rate_hz) is not None for rate_hz in _TRIAL_RATES_HZ)
    return lone if np.all(lone.values[1:] > 0) and not is_ecg else None


def _read_beats(path: Path, series: Series, options: ReadOptions) -> Recording:
    values = series.values.astype(float)
    kind = options.kind or _kind_by_name(series)
    unit = options.unit or _unit_of_time(series)
    assumptions = [] if options.channel else [f"The beats come from the variable {series.name}."]
    counts_samples = kind == "beats" and not unit and bool(np.all(values == np.round(values)))
    if counts_samples:
        if not is_rate(series.rate_hz) and options.rate_hz is None:
            raise samples_in_doubt(options, f"The whole numbers in {series.name}")
        rate_hz = settled_rate_hz(series.rate_hz, options)
        values, unit = (values - 1) / rate_hz, "s"  # MATLAB counts from 1
        assumptions.append(f"The whole numbers in {series.name} were read as sample numbers at {rate_hz:g} Hz.")
    recording = recording_from_intervals(path, values, unit, replace(options, kind=kind))
    return replace(
        recording,
        format_name="MATLAB",
        channel=series.name,
        assumptions=(*assumptions, *recording.assumptions),
        alternatives=Alternatives(takes_unit=True, takes_rate=counts_samples),
    )


def _unit_of_time(series: Series) -> str | None:
    if series.unit in ("ms", "s"):
        return series.unit
    suffix = re.search(r"(?:_|rr|nn|ibi)(ms)$|_(s)(?:ec)?$", series.name.lower())
    return suffix[1] or suffix[2] if suffix else None


def _read_ecg(
    path: Path, format_name: str, series: list[Series], chosen: Series | None, options: ReadOptions
) -> Recording:
    named = [each for each in series if _kind_by_name(each) == "ecg"]
    if chosen:
        named = named if chosen in named else [chosen]
    lead = chosen or max(named or series, key=lambda each: len(each.values))
    # A variable of another length, struct or rate belongs to another recording.
    together = [
        each
        for each in named or series
        if len(each.values) == len(lead.values)
        and not abs(each.rate_hz - lead.rate_hz) > 0  # an unknown rate, NaN, differs from none
        and (not named or each.struct == lead.struct)
    ]
    if not chosen and len(together) < len(named):
        raise AmbiguousInput(
            f"The file holds several ECGs: {listed([each.name for each in named])}.",
            "--channel with the name of one",
            {each.name: replace(options, channel=each.name) for each in named},
        )
    stated = timing_of(lead)
    if stated is None and options.rate_hz is None:
        raise AmbiguousInput(
            f"The file gives no sampling rate for {lead.name}.",
            "--rate with the rate in Hz, or --kind rr if the values are intervals",
            {},
            Alternatives(takes_rate=True),
        )
    # What a variable means is only inferred from its name, so the user's rate comes first.
    rate_hz = settled_rate_hz(stated.rate_hz if stated and not options.rate_hz else math.nan, options)
    timing = stated or Timing(rate_hz)
    if rate_hz != timing.rate_hz:
        timing = Timing(
            rate_hz, timing.places, f"The rate is {rate_hz:g} Hz as given, not the file's {timing.rate_hz:g}."
        )
    channels = [SignalChannel(each.name, each.unit, rate_hz, partial(_load, each, timing)) for each in together]
    recording = ecg_recording(path, format_name, channels, replace(options, channel=chosen.name if chosen else None))
    return replace(
        recording,
        assumptions=(*recording.assumptions, *filter(None, [timing.assumption])),
        alternatives=replace(recording.alternatives, takes_rate=True),
    )


def _load(series: Series, timing: Timing) -> NDArray[np.number]:
    if timing.places is None:
        return series.values.astype(np.float32) + 0  # the sum turns a signalling NaN into a quiet one
    length = int(timing.places[-1]) + 1
    limits.check_samples(length, timing.rate_hz)
    limits.check_padding(length - len(series.values), len(series.values))
    samples = np.full(length, np.nan, dtype=np.float32)
    samples[timing.places] = series.values + 0
    return samples
