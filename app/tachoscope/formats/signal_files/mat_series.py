"""The series among the variables of any MATLAB file, with the names, units, rates and times that stand beside them."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tachoscope.formats.rates import is_rate
from tachoscope.formats.signal_files.mat_file import Variables

_MOST_COLUMNS = 512
_RATE_NAME = r"(fs|sf|sr|srate|sfreq|fsamp(le)?|rate|samp(le|ling)?(rate|freq(uency)?))(hz)?"
_TIME_NAME = re.compile(r"(t|tm|(tick)?times?|timestamps?|timevec(tor)?|zeit|temps|tiempo)(s|sec|ms|block\d+)?")
_LABELS_NAME = re.compile(r"(chan(nel)?|ch|sig(nal)?|lead)?(labels?|names)|titles(block\d+)?|channels|leads")
_UNITS_NAME = re.compile(r"(chan(nel)?|ch|sig(nal)?)?units?(block\d+)?")


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    struct: str
    """The path of the struct that holds it; empty for a variable of its own."""
    unit: str
    values: NDArray[np.number]
    rate_hz: float
    """From a variable that states it; NaN if none does."""
    times: NDArray[np.number] | None
    time_name: str


def find_series(variables: Variables) -> list[Series]:
    tables = {name: _upright(values) for name, values in variables.numbers.items() if max(values.shape) > 2}
    tables = {name: table for name, table in tables.items() if table.shape[1] <= _MOST_COLUMNS}
    clocks = {
        name: table[:, 0]
        for name, table in tables.items()
        if table.shape[1] == 1 and _TIME_NAME.fullmatch(plain_name(name))
    }
    scalars = {name: float(values[0, 0]) for name, values in variables.numbers.items() if values.size == 1}
    rates = {
        name: value for name, value in scalars.items() if re.search(_RATE_NAME, plain_name(name)) and is_rate(value)
    }
    series = []
    for name, table in tables.items():
        if name in clocks and len(tables) > len(clocks):
            continue
        width = table.shape[1]
        labels, units = (_texts_beside(name, variables, pattern, width) for pattern in (_LABELS_NAME, _UNITS_NAME))
        time_name = _nearest(name, [each for each in clocks if each != name and len(clocks[each]) == len(table)])
        times, columns = clocks.get(time_name), range(width)
        if times is None and width > 1 and np.all(table[1:, 0] > table[:-1, 0]):
            times, time_name, columns = table[:, 0], labels[0] or f"{name} 1", range(1, width)
        rate_hz = _biopac_rate_hz(variables) or _stated_rate_hz(name, rates)
        for at in columns:
            label = labels[at] or (name if len(columns) == 1 else f"{name} {at + 1}")
            series.append(Series(label, _scope(name), units[at], table[:, at], rate_hz, times, time_name))
    return series


def _upright(values: NDArray[np.number]) -> NDArray[np.number]:
    return values if values.shape[0] >= values.shape[1] else values.T


def plain_name(name: str) -> str:
    """Without its struct, letter case or underscores."""
    return name.rpartition(".")[2].lower().replace("_", "")


def _scope(name: str) -> str:
    return name[: name.rfind(".") + 1]


def _in_reach(name: str, others: list[str]) -> list[str]:
    """Those in the innermost struct around `name` that has any, else those in a struct of settings such as `hdr`."""
    around = [other for other in others if name.startswith(_scope(other))]
    depth = max((len(_scope(other)) for other in around), default=0)
    settings = [
        other for other in others if re.search(r"(hdr|header|info|param|setting|meta|cfg|config)", _scope(other))
    ]
    return [other for other in around if len(_scope(other)) == depth] or settings


def _nearest(name: str, others: list[str]) -> str:
    near = _in_reach(name, others)
    if block := re.search(r"block\d+$", name):
        near = [other for other in near if other.endswith(block[0])]
    return near[0] if near else ""


def _texts_beside(name: str, variables: Variables, pattern: re.Pattern[str], count: int) -> list[str]:
    """One for each column. Texts that could belong to several variables name none of them."""
    fitting = [
        each for each, rows in variables.texts.items() if len(rows) == count and pattern.fullmatch(plain_name(each))
    ]
    nearest = _nearest(name, fitting)
    if not nearest or (count == 1 and _has_rival(name, variables)):
        return [""] * count
    return variables.texts[nearest]


def _has_rival(name: str, variables: Variables) -> bool:
    return any(
        other != name
        and _scope(other) == _scope(name)
        and values.size > 2
        and not _TIME_NAME.fullmatch(plain_name(other))
        for other, values in variables.numbers.items()
    )


def _stated_rate_hz(name: str, rates: dict[str, float]) -> float:
    """A rate named after the series, such as `fs_ecg`, comes before a general one. Two that differ settle nothing."""
    own = re.escape(plain_name(name))
    for pattern in (f"{own}{_RATE_NAME}|{_RATE_NAME}{own}", _RATE_NAME):
        if values := {
            rates[each] for each in _in_reach(name, [r for r in rates if re.fullmatch(pattern, plain_name(r))])
        }:
            return values.pop() if len(values) == 1 else math.nan
    return math.nan


def _biopac_rate_hz(variables: Variables) -> float | None:
    interval, unit = variables.numbers.get("isi"), "".join(variables.texts.get("isi_units", []))
    per_second = {"ms": 1000.0, "msec": 1000.0, "s": 1.0, "sec": 1.0}.get(unit.lower())
    if interval is None or interval.size != 1 or not per_second or not float(interval[0, 0]) > 0:
        return None
    return per_second / float(interval[0, 0])
