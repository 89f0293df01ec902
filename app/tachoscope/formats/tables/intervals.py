"""Numbers to a recording of beats, with the checks that stop anything else from passing as RR."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, UNIT_NAMES
from tachoscope.formats.tables.table import Place
from tachoscope.formats.tables.timeline import Timeline, build_timeline
from tachoscope.recording import Alternatives, Beats, Floats, Kind, Recording, Span
from tachoscope.wording import counted

TOO_FEW_INTERVALS = "The file is too short: it holds fewer than two intervals. Choose a longer recording."
# Below 0.22 s, a column of "milliseconds" could as well be heart rates.
_TYPICAL_INTERVAL_S = (0.22, 3.0)
POSSIBLE_INTERVAL_S = (0.05, 6.0)
_MOST_DROPOUT_SHARE = 0.1
_LEAST_RISING_SHARE = 0.95
_USUAL_UNITS = ("ms", "s")
_UNIT_IN_DOUBT = Alternatives(takes_unit=True)


@dataclass(frozen=True, eq=False)
class Seconds:
    """Intervals or beat times; NaN where one is missing."""

    values_s: Floats
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def value_number(row: int) -> str:
    return f"Value number {row + 1}"


def recording_from_intervals(path: Path, values: Floats, unit: str | None, options: ReadOptions) -> Recording:
    """`values` are RR intervals, or beat times when they only ever rise; `unit` is what the file or user states."""
    limits.check_size(beat_count=len(values))
    if np.count_nonzero(values <= 0) > _MOST_DROPOUT_SHARE * len(values) + 1:
        raise TachoscopeError(
            "The values look like samples of a signal, not RR intervals. Pass --kind ecg and its --rate in Hz."
        )
    if options.kind == "beats" or (options.kind is None and _are_beat_times(values)):
        seconds = beat_times_in_seconds(values, unit, options, value_number)
        rising = () if options.kind else ("The values only ever rise, so they were read as beat times.",)
        seconds = replace(seconds, assumptions=(*rising, *seconds.assumptions))
        return beat_recording(path, "beats", seconds, timeline_of_beats(seconds.values_s))
    seconds = intervals_in_seconds(values, unit, options, value_number)
    return beat_recording(path, "rr", seconds, build_timeline(seconds.values_s, None, value_number))


def intervals_in_seconds(values: Floats, unit: str | None, options: ReadOptions, place: Place) -> Seconds:
    limits.check_size(beat_count=len(values))
    if len(negative := np.flatnonzero(values < 0)):
        raise TachoscopeError(
            f"{place(int(negative[0]))} is {values[negative[0]]:g}, which is no interval. Correct or remove it."
        )
    values = np.where((values > 0) & np.isfinite(values), values, np.nan)  # straps write 0 while they have no contact
    return _in_seconds(values, values[np.isfinite(values)], unit, options, place)


def beat_times_in_seconds(values: Floats, unit: str | None, options: ReadOptions, place: Place) -> Seconds:
    limits.check_size(beat_count=len(values))
    rows = np.flatnonzero(np.isfinite(values))
    steps = np.diff(values[rows])
    if len(faulty := np.flatnonzero(steps <= 0)):
        raise TachoscopeError(
            f"{place(int(rows[faulty[0] + 1]))}: the beat's time is no later than the one before. Correct or remove it."
        )
    return _in_seconds(values, steps, unit, options, place)


def timeline_of_beats(times_s: Floats) -> Timeline:
    rows = np.flatnonzero(np.isfinite(times_s))
    times_s = times_s[rows]
    zero_s = 0.0 if 0 <= times_s[0] <= times_s[-1] <= limits.LONGEST_RECORDING_S else float(times_s[0])
    times_s = times_s - zero_s
    gaps = tuple(Span(float(times_s[at]), float(times_s[at + 1])) for at in np.flatnonzero(np.diff(rows) > 1))
    return Timeline(times_s, rows, gaps, zero_s, ())


def beat_recording(path: Path, kind: Kind, seconds: Seconds, timeline: Timeline) -> Recording:
    times_s = timeline.times_s
    if not times_s[-1] <= limits.LONGEST_RECORDING_S or np.any(np.diff(times_s) <= 0):
        raise TachoscopeError("The intervals add up to more than 14 days, or one is next to 0. Look for a stray value.")
    return Recording(
        name=path.name,
        kind=kind,
        duration_s=float(times_s[-1]),
        beats=Beats.create(times_s),
        gaps=timeline.gaps,
        files=(path,),
        alternatives=_UNIT_IN_DOUBT,
        assumptions=seconds.assumptions,
        warnings=(*seconds.warnings, *timeline.warnings),
    )


def refuse_other_readings(format_name: str, options: ReadOptions) -> None:
    """For a device's file, which holds intervals and nothing else."""
    if options.kind not in (None, "rr") or options.rate_hz or options.channel not in (None, "1"):
        raise TachoscopeError(
            f"This {format_name} file holds RR intervals alone. Leave out --kind, --rate and --channel."
        )


def samples_in_doubt(options: ReadOptions, subject: str = "The whole numbers") -> AmbiguousInput:
    return AmbiguousInput(
        f"{subject} may count samples or milliseconds.",
        "--rate with the sampling rate in Hz, or --unit ms",
        {"Milliseconds": replace(options, unit="ms")},
        Alternatives(takes_unit=True, takes_rate=True),
    )


def typical_unit(typical: float, heart_speed: float) -> str | None:
    """The unit in which this is a usual interval."""
    low_s, high_s = _TYPICAL_INTERVAL_S
    return next((u for u in _USUAL_UNITS if low_s <= typical * SECONDS_PER_UNIT[u] * heart_speed <= high_s), None)


def _in_seconds(values: Floats, intervals: Floats, unit: str | None, options: ReadOptions, place: Place) -> Seconds:
    if len(intervals) < 2:
        raise TachoscopeError(TOO_FEW_INTERVALS)
    typical = float(np.median(intervals))
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    if unit is None:
        unit = _inferred_unit(typical, options)
        assumptions = (f"The file names no unit; values near {typical:.4g} were read as {UNIT_NAMES[unit]}.",)
    _check_unit(typical, unit, options)
    if len(missing := np.flatnonzero(~np.isfinite(values))):
        other_count = len(missing) - 1
        others = f", nor {'has' if other_count == 1 else 'have'} {counted(other_count, 'other')}" if other_count else ""
        warnings = (f"{place(int(missing[0]))} has no value{others}. No interval is taken across such a gap.",)
    return Seconds(values * SECONDS_PER_UNIT[unit], assumptions, warnings)


def _are_beat_times(values: Floats) -> bool:
    """A steadily slowing heart also rises throughout, but by far less than an interval at each step."""
    values = values[np.isfinite(values)]
    steps = np.diff(values)
    if len(values) < 4 or np.mean(steps > 0) < _LEAST_RISING_SHARE:
        return False
    could_be_intervals = typical_unit(float(np.median(values)), 1) is not None
    return not could_be_intervals or bool(np.median(steps) >= _TYPICAL_INTERVAL_S[0] and values[-1] > 3 * values[0])


def _inferred_unit(typical: float, options: ReadOptions) -> str:
    if unit := typical_unit(typical, options.heart_speed):
        return unit
    problem = f"Values near {typical:.4g} are not typical beat-to-beat intervals in milliseconds or seconds."
    for unit in _USUAL_UNITS:
        if POSSIBLE_INTERVAL_S[0] <= (typical_s := typical * SECONDS_PER_UNIT[unit]) <= POSSIBLE_INTERVAL_S[1]:
            raise AmbiguousInput(
                f"{problem} Heart rates in bpm cannot be analysed.",
                f"--unit {unit} if they are intervals",
                {f"Intervals in {UNIT_NAMES[unit]} ({60 / typical_s:.0f} bpm)": replace(options, unit=unit)},
                _UNIT_IN_DOUBT,
            )
    raise TachoscopeError(f"{problem} Export the RR intervals in one of these units.")


def _check_unit(typical: float, unit: str, options: ReadOptions) -> None:
    def is_possible(unit: str) -> bool:
        return POSSIBLE_INTERVAL_S[0] <= typical * SECONDS_PER_UNIT[unit] <= POSSIBLE_INTERVAL_S[1]

    if unit not in SECONDS_PER_UNIT:
        raise TachoscopeError(f"{unit!r} is no unit of RR intervals. Pass --unit ms, --unit s or --unit 1/1024.")
    if is_possible(unit):
        return
    problem = f"Read as {UNIT_NAMES[unit]}, values near {typical:.4g} cannot be the beat-to-beat intervals of a heart."
    if other := next(filter(is_possible, _USUAL_UNITS), None):
        raise AmbiguousInput(
            problem,
            f"--unit {other} if they are {UNIT_NAMES[other]}",
            {f"Intervals in {UNIT_NAMES[other]}": replace(options, unit=other)},
            _UNIT_IN_DOUBT,
        )
    raise TachoscopeError(f"{problem} Check that this is the right file and column.")
