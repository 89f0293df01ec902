"""Which columns tell the time or only count, in what unit, and what the wall clock was."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, UNIT_NAMES, VOLTAGE_UNITS, Role
from tachoscope.formats.tables.layout import Content
from tachoscope.formats.tables.sampling import typical_step
from tachoscope.formats.tables.table import Column
from tachoscope.recording import Floats
from tachoscope.wording import DAY_S

IN_UTC = "The file names no time zone, so clock times are shown in UTC."
_UNIX_ZERO = datetime(1970, 1, 1)
SPREADSHEET_ZERO = datetime(1899, 12, 30)
_UNIX_RANGE_S = (9e8, 4e9)
_SPREADSHEET_RANGE_DAYS = (30_000, 70_000)
_DECIMAL_UNITS = ("s", "ms", "us", "ns")
_JUDGED_ROWS = 100_000
_LEAST_COUNTING_SHARE = 0.8
_MOST_FALLING_SHARE = 0.05
_SHORTEST_INTERVAL_S, _LONGEST_INTERVAL_S = 0.05, 3


@dataclass(frozen=True, eq=False)
class Clock:
    column: Column
    times_s: Floats
    zero_time: datetime | None = None
    """The wall clock at which `times_s` is 0, if the column gives it."""
    assumption: str | None = None
    is_unit_inferred: bool = False

    @property
    def first_s(self) -> float:
        return float(self.times_s[np.isfinite(self.times_s)][0])

    def moment(self, time_s: float) -> datetime | None:
        return later(self.zero_time, time_s)


def later(moment: datetime | None, seconds: float) -> datetime | None:
    try:
        return moment + timedelta(seconds=round(seconds, 3)) if moment else None
    except (OverflowError, ValueError):
        return None


def unix_time(seconds: float) -> datetime | None:
    return later(_UNIX_ZERO, seconds) if _UNIX_RANGE_S[0] < seconds < _UNIX_RANGE_S[1] else None


def is_counter(column: Column) -> bool:
    """It goes up by one, and may start again. With a unit of time or an epoch's size, it is time instead."""
    values = column.known_values[:_JUDGED_ROWS]
    if column.unit in SECONDS_PER_UNIT or len(values) < 2 or _epoch_unit(column):
        return False
    if column.role in (Role.INTERVAL, Role.HEART_RATE, Role.ECG):
        return False
    return bool(np.mean(np.diff(values) == 1) > _LEAST_COUNTING_SHARE and np.all(values == np.round(values)))


def is_time(column: Column) -> bool:
    if column.content == Content.CLOCK:
        return column.role != Role.INTERVAL
    values = column.known_values
    if len(values) < 2 or is_counter(column) or column.unit in (*VOLTAGE_UNITS, "bpm") or column.role == Role.ECG:
        return False
    steps = np.diff(values)
    rising_count, falling_count = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if column.role in (Role.TIME, Role.BEAT_TIME) or _epoch_unit(column):
        return bool(rising_count > 3 * falling_count)
    if column.role not in (Role.UNKNOWN, Role.COUNTER, Role.INTERVAL) or len(values) < 3:
        return False
    is_steady = rising_count >= 0.5 * len(steps) or (rising_count > 10 and not falling_count)
    return bool(is_steady and falling_count <= _MOST_FALLING_SHARE * len(steps) and not _is_slowing_heart(values))


def _is_slowing_heart(values: Floats) -> bool:
    """Its intervals also rise throughout, but by far less than an interval at each step."""
    longest = _LONGEST_INTERVAL_S * (1 if values[0] < _LONGEST_INTERVAL_S else 1000)
    if not (values[0] > _SHORTEST_INTERVAL_S and values.max() < longest and values[-1] < 3 * values[0]):
        return False
    steps = np.diff(values)
    is_rising = len(steps) >= 20 and np.mean(steps > 0) >= 0.9  # a row may be misplaced or repeated
    has_beat_steps = is_rising and 0.25 < np.median(steps) < _LONGEST_INTERVAL_S
    if has_beat_steps and np.any(values % 1):
        # Seconds from the middle of a recording, unless the steps are those of a ruler.
        return _is_ruler(values)
    return True


def _is_ruler(values: Floats) -> bool:
    """A straight line but for rounding. Beat times drift off it, however coarsely they are rounded."""
    sizes = np.unique(np.diff(values).round(6))
    drift = np.ptp(values - np.linspace(values[0], values[-1], len(values)))
    return len(sizes) == 1 or (len(sizes) <= 3 and bool(drift <= 2 * np.diff(sizes).min()))


def runs_backwards(column: Column) -> bool:
    steps = np.diff(column.known_values)
    is_stamp = column.content == Content.CLOCK or column.role in (Role.TIME, Role.BEAT_TIME)
    return is_stamp and len(steps) > 2 and bool(np.all(steps <= 0) and np.mean(steps < 0) > 0.3)


def clock_of(column: Column, step_range_s: tuple[float, float]) -> Clock | None:
    """A unit that the file does not give is the one that puts the usual step in the range. None if there is none."""
    if column.content == Content.CLOCK:
        return Clock(column, column.values, column.zero_time)
    unit, first = column.unit if column.unit in SECONDS_PER_UNIT else None, float(column.known_values[0])
    if (epoch_unit := _epoch_unit(column)) and unit in (None, epoch_unit):
        scale = SECONDS_PER_UNIT[epoch_unit]
        step_s = typical_step(column.values) * scale
        # A device's uptime in microseconds can have the size of an epoch in seconds.
        if unit or step_s < 100 * step_range_s[1]:
            return Clock(column, (column.values - first) * scale, unix_time(first * scale), IN_UTC)
    step = typical_step(column.values)
    if unit:
        is_grouped = column.may_be_thousands and unit == "ms" and step * 1e-3 < step_range_s[0] / 10
        return Clock(column, column.values * (1 if is_grouped else SECONDS_PER_UNIT[unit]))
    is_serial = _SPREADSHEET_RANGE_DAYS[0] < first < _SPREADSHEET_RANGE_DAYS[1]
    if is_serial and step < 1e-4 and step_range_s[0] <= step * DAY_S <= step_range_s[1]:
        return Clock(column, (column.values - first) * DAY_S, later(SPREADSHEET_ZERO, first * DAY_S))
    for unit in _DECIMAL_UNITS if column.role != Role.COUNTER and column.unit != "samples" else ():
        if step_range_s[0] <= step * SECONDS_PER_UNIT[unit] <= step_range_s[1]:
            assumption = f"{column.name} was read as time in {UNIT_NAMES[unit]}."
            return Clock(column, column.values * SECONDS_PER_UNIT[unit], None, assumption, is_unit_inferred=True)
    return None


def _epoch_unit(column: Column) -> str | None:
    first = column.known_values[:1]
    return next((unit for unit in _DECIMAL_UNITS if len(first) and unix_time(first[0] * SECONDS_PER_UNIT[unit])), None)
