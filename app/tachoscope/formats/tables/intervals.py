"""A column of numbers to a recording of beats, with the checks that stop anything else from passing as RR."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.recording import Beats, Floats, Kind, Recording

_SECONDS_PER_UNIT = {"ms": 0.001, "s": 1.0}
_UNIT_NAMES = {"ms": "milliseconds", "s": "seconds"}
# Below 0.22 s, a column of "milliseconds" could as well be heart rates.
_TYPICAL_INTERVAL_S = (0.22, 3.0)
_POSSIBLE_INTERVAL_S = (0.05, 6.0)


def recording_from_intervals(path: Path, values: Floats, unit: str | None, options: ReadOptions) -> Recording:
    """`values` are RR intervals, or beat times when they only ever rise; `unit` is what the file or user states."""
    if len(values) > limits.MOST_BEATS:
        raise TachoscopeError(f"The file holds more than {limits.MOST_BEATS:,} values. Split it into shorter parts.")
    if options.kind == "ecg" or options.rate_hz or np.mean(values <= 0) > 0.1 + 1 / len(values):
        raise TachoscopeError(
            "The values look like samples of a signal, not RR intervals. "
            "An ECG is read from a WFDB record, whose header gives the sampling rate: convert it to one."
        )
    assumptions = []
    kind: Kind = options.kind or ("beats" if _are_beat_times(values) else "rr")
    if kind == "beats" and options.kind is None:
        assumptions.append("The values only ever rise, so they were read as beat times.")
    intervals = np.diff(values) if kind == "beats" else values
    if len(intervals) < 2:
        raise TachoscopeError("The file is too short: it holds fewer than two intervals. Choose a longer recording.")
    _refuse_impossible(intervals, kind)

    typical = float(np.median(intervals))
    if unit is None:
        unit = _inferred_unit(typical, options)
        assumptions.append(f"The file names no unit; values near {typical:.4g} were read as {_UNIT_NAMES[unit]}.")
    _check_unit(typical, unit, options)

    times_s = (values if kind == "beats" else np.concatenate([[0.0], np.cumsum(values)])) * _SECONDS_PER_UNIT[unit]
    if not 0 <= times_s[0] <= times_s[-1] <= limits.LONGEST_RECORDING_S:
        times_s = times_s - times_s[0]
    if times_s[-1] > limits.LONGEST_RECORDING_S or np.any(np.diff(times_s) <= 0):
        raise TachoscopeError("The intervals add up to more than 14 days, or one is next to 0. Look for a stray value.")
    return Recording(
        name=path.name,
        kind=kind,
        duration_s=float(times_s[-1]),
        beats=Beats.create(times_s),
        files=(path,),
        assumptions=tuple(assumptions),
    )


def _are_beat_times(values: Floats) -> bool:
    """A steadily slowing heart also rises throughout, but by far less than an interval at each step."""
    steps = np.diff(values)
    if len(values) < 4 or np.mean(steps > 0) < 0.95:
        return False
    step = float(np.median(steps))
    low_s, high_s = _TYPICAL_INTERVAL_S
    could_be_intervals = any(low_s <= np.median(values) * scale <= high_s for scale in _SECONDS_PER_UNIT.values())
    return not could_be_intervals or (step >= low_s and values[-1] > 3 * values[0])


def _refuse_impossible(intervals: Floats, kind: Kind) -> None:
    faulty = np.flatnonzero(~(np.isfinite(intervals) & (intervals > 0)))
    if len(faulty) and kind == "beats":
        raise TachoscopeError(
            f"Beat time number {faulty[0] + 2} is no later than the one before. Correct or remove it."
        )
    if len(faulty):
        raise TachoscopeError(
            f"Value number {faulty[0] + 1} is {intervals[faulty[0]]:g}, which is no interval. Correct or remove it."
        )


def _inferred_unit(typical: float, options: ReadOptions) -> str:
    for unit, scale in _SECONDS_PER_UNIT.items():
        if _TYPICAL_INTERVAL_S[0] <= typical * scale * options.heart_speed <= _TYPICAL_INTERVAL_S[1]:
            return unit
    problem = f"Values near {typical:.4g} are not typical beat-to-beat intervals in milliseconds or seconds."
    for unit, scale in _SECONDS_PER_UNIT.items():
        if _POSSIBLE_INTERVAL_S[0] <= typical * scale <= _POSSIBLE_INTERVAL_S[1]:
            raise AmbiguousInput(
                f"{problem} Heart rates in bpm cannot be analysed.",
                f"--unit {unit} if they are intervals",
                {f"Intervals in {_UNIT_NAMES[unit]} ({60 / (typical * scale):.0f} bpm)": replace(options, unit=unit)},
            )
    raise TachoscopeError(f"{problem} Export the RR intervals in one of these units.")


def _check_unit(typical: float, unit: str, options: ReadOptions) -> None:
    if unit not in _SECONDS_PER_UNIT:
        raise TachoscopeError(f"{unit!r} is no unit of RR intervals. Pass --unit ms or --unit s.")
    if not _POSSIBLE_INTERVAL_S[0] <= typical * _SECONDS_PER_UNIT[unit] <= _POSSIBLE_INTERVAL_S[1]:
        other = "s" if unit == "ms" else "ms"
        raise AmbiguousInput(
            f"Read as {_UNIT_NAMES[unit]}, values near {typical:.4g} cannot be the intervals of a heart.",
            f"--unit {other} if they are {_UNIT_NAMES[other]}",
            {f"Intervals in {_UNIT_NAMES[other]}": replace(options, unit=other)},
        )
