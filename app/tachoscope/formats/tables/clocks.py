"""Cells with a time of day or a stopwatch time, with or without a date, to seconds."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import numpy as np

from tachoscope.recording import UNKNOWN_DATE, Floats
from tachoscope.wording import DAY_S

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = (
    r"(?P<iso_year>\d{4})[-/.](?P<iso_month>\d\d?)[-/.](?P<iso_day>\d\d?)"
    r"|(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)"
    r"|(?:(?P<day>\d\d?)[- ])?(?P<month>(?:" + "|".join(_MONTHS) + r"))[a-z]*\.?(?: (?P<late_day>\d\d?),?)?"
    r"[- ](?P<named_year>\d{4}|\d\d)"
)
_ONLY_DATE = re.compile(_DATE, re.I | re.A)
_CLOCK = re.compile(
    rf"\[?(?:(?:{_DATE})(?:T|,? +|_))?(?P<lead>\d{{1,3}}):(?P<middle>\d\d?)(?::(?P<last>\d\d?))?"
    r"(?:[.,:](?P<fraction>\d{1,9}))? ?(?P<half>[ap]m)? ?(?:z|utc|gmt)?"
    r"(?:(?P<sign>[+-])(?P<zone_h>\d\d)(?::?(?P<zone_min>\d\d))?)?\]?",
    re.I | re.A,
)
_SHAPE = str.maketrans("123456789", "000000000")
_FIELD_COUNT = 7
_SECONDS, _ZONE_S, _YEAR, _MONTH, _DAY, _MAY_BE_SWAPPED, _CYCLE_S = range(_FIELD_COUNT)
_FIRST_YEAR = 1970
"""Of the hundred that two digits can name."""
_LIKELY_DAYS = range(date(1898, 1, 1).toordinal(), date(2739, 1, 1).toordinal())
_LATEST_STOPWATCH_START_S = 10


def is_clock(cell: str) -> bool:
    return _CLOCK.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    return _ONLY_DATE.fullmatch(cell) is not None


def moment_of(cell: str) -> datetime | None:
    return clock_seconds(clock_fields([cell]))[1]


def clock_fields(cells: list[str]) -> Floats:
    """One row a cell, NaN where it is no time. Cells of one shape are read together, which makes millions quick."""
    fields = np.full((len(cells), _FIELD_COUNT), np.nan)
    shapes = "\n".join(cells).translate(_SHAPE).split("\n")
    numbers = {shape: number for number, shape in enumerate(dict.fromkeys(shapes))}
    shape_numbers = np.fromiter(map(numbers.__getitem__, shapes), np.intp, len(cells))
    for shape, number in numbers.items():
        start, stop = len(shape) - len(shape.lstrip()), len(shape.rstrip())
        if shape.isascii() and (match := _CLOCK.fullmatch(shape, start, stop)):
            rows = np.flatnonzero(shape_numbers == number)
            letters = "".join(cells if len(numbers) == 1 else [cells[row] for row in rows]).encode()
            fields[rows] = _fields_of_shape(match, np.frombuffer(letters, np.uint8).reshape(len(rows), len(shape)))
    return fields


def _fields_of_shape(match: re.Match[str], letters: np.ndarray) -> Floats:
    def number(*groups: str) -> Floats:
        start, stop = next((match.span(group) for group in groups if match[group]), (0, 0))
        return (letters[:, start:stop] - float(ord("0"))) @ 10.0 ** np.arange(stop - start - 1, -1, -1)

    fields = np.zeros((len(letters), _FIELD_COUNT))
    year = number("iso_year", "year", "named_year")
    has_date = bool(match["iso_year"] or match["year"] or match["named_year"])
    lead, middle, last = number("lead"), number("middle"), number("last")
    if match["half"]:
        lead = lead % 12 + 12 * (match["half"].lower() == "pm")
    has_hours = bool(match["last"] or match["half"] or has_date)
    fields[:, _SECONDS] = lead * 3600 + middle * 60 + last if has_hours else lead * 60 + middle
    fields[:, _SECONDS] += number("fraction") / 10 ** len(match["fraction"] or "")
    fields[:, _ZONE_S] = (number("zone_h") * 3600 + number("zone_min") * 60) * (-1 if match["sign"] == "-" else 1)
    fields[:, _YEAR] = np.where(has_date & (year < 100), _FIRST_YEAR + (year - _FIRST_YEAR) % 100, year)
    fields[:, _MONTH] = _MONTHS.index(match["month"].lower()) + 1 if match["month"] else number("iso_month", "second")
    fields[:, _DAY] = number("iso_day", "first", "day", "late_day")
    fields[:, _MAY_BE_SWAPPED] = match["mark"] in ("-", "/")  # with points, the day always comes first
    fields[:, _CYCLE_S] = DAY_S if has_hours else 3600
    fields[(middle >= 60) | (last > 60)] = np.nan
    return fields


def clock_seconds(fields: Floats) -> tuple[Floats, datetime | None]:
    """Seconds that run on across midnight, and the wall clock at which they are 0. A stopwatch has no wall clock."""
    seconds = np.full(len(fields), np.nan)
    is_time = np.isfinite(fields[:, _SECONDS])
    if not is_time.any():
        return seconds, None
    fields = fields if is_time.all() else fields[is_time]
    first_s, cycle_s = float(fields[0, _SECONDS]), fields[:, _CYCLE_S].max()
    local_s = fields[:, _SECONDS] - (fields[:, _ZONE_S] - fields[0, _ZONE_S])
    days, first_day = _days(fields)
    if days is None:
        steps_s = np.diff(local_s, prepend=local_s[0])
        # A long step back is the next day or hour; a step ahead by nearly all of one is a late row from the last.
        local_s += cycle_s * (np.cumsum(steps_s < -0.75 * cycle_s) - np.cumsum(steps_s > 0.99 * cycle_s))
        if cycle_s < DAY_S or fields[0, _CYCLE_S] < DAY_S or first_s < _LATEST_STOPWATCH_START_S:
            seconds[is_time] = local_s
            return seconds, None
    else:
        local_s += days * DAY_S
    seconds[is_time] = local_s - first_s
    return seconds, datetime.combine(first_day, time()) + timedelta(seconds=first_s)


def _days(fields: Floats) -> tuple[Floats | None, date]:
    """Days since the first row. Of 03/05 and 05/03, the order that keeps the recording short is right."""
    changes = np.flatnonzero(np.diff(fields[:, _YEAR : _DAY + 1], axis=0, prepend=-1).any(axis=1))
    readings = set()
    for swapped in (False, True) if fields[0, _MAY_BE_SWAPPED] else (False,):
        with suppress(ValueError):
            dates = fields[changes][:, [_YEAR, _DAY, _MONTH] if swapped else [_YEAR, _MONTH, _DAY]].astype(int)
            readings.add(tuple(date(*each).toordinal() for each in dates.tolist()))
    ordered = sorted((max(each) - min(each), each) for each in readings if each[0] in _LIKELY_DAYS)
    if not ordered:
        return None, UNKNOWN_DATE
    ordinals = np.array(ordered[0][1], dtype=np.float64)
    is_sure = len(ordered) == 1 or ordered[0][0] < ordered[1][0]
    days = np.repeat(ordinals - ordinals[0], np.diff(changes, append=len(fields)))
    return days, date.fromordinal(int(ordinals[0])) if is_sure else UNKNOWN_DATE
