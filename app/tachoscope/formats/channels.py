"""A file's channels, and what their names and units say about them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tachoscope.errors import TachoscopeError

_MILLIVOLTS_PER_UNIT = {
    **dict.fromkeys(("v", "volt", "volts", "в"), 1000.0),
    **dict.fromkeys(("mv", "millivolt", "millivolts", "mvolt", "mvolts", "мв"), 1.0),
    **dict.fromkeys(("uv", "µv", "μv", "microv", "microvolt", "microvolts", "mikrovolt", "uvolt", "мкв"), 1e-3),
    **dict.fromkeys(("nv", "nanovolt", "nanovolts"), 1e-6),
}
_OTHER_QUANTITY = re.compile(
    r"bpm|beats.*|.*/(min|s|sec|s2|s\^2|s²)|[mc]m ?h(g|2o)|k?pa|m?bar|%|percent|m?s|m?sec(onds?)?|k?hz|k?ohms?|k?ω"
    r"|m?g|(°|deg).*|celsius|[uµμ](s|mho)|micro(siemens|mho)|m?l|lit(er|re)s?|[mc]?m|lux|db|bool(ean)?"
)
_ECG_WORD = re.compile(
    r"(?<![a-z])[a-z]?e[ck]g|(raw|filt|filtered|clean|my)e[ck]g|e[ck]g(?![a-z])"
    r"|[eé]l[eé][ck]?t?tro[ck]ard|eletrocard|[эе]кг|ηκγ|心电|心電|심전도"
)
_DERIVED_WORD = re.compile(
    r"(?<![a-z])(hr|hrv|rr|rri|r r|ibi|bpm|edr|sqi|nn)(?![a-z])|rate|freq|frekv|fréq|frec|puls|resp|atmung|breath"
    r"|interval|peak|trig|marker|event|quality|status|imped|lead ?s? ?off|time|annot|心率|心拍数|чсс"
)
_OTHER_SIGNAL = re.compile(
    r"e[emo]g|pleth|ppg|bvp|sp?a?o2|co2|press|flow|temp|acc|gyr|gsr|snor|thor|abd|sound|pcg|stim|sync"
    r"|(?<![a-z])(eda|[ain]?bp|art|pap|cvp|icp|icg)(?![a-z])|^(fp|af|f|fc|ft|c|cp|t|tp|p|po|o)(z|\d{1,2})( |$)"
)
_LEAD_WORD = r"(lead|ableitung|abl|d[eé]rivation|derivaci[oó]n|derivazione|afleiding|avledning|отведение) ?"
_LEAD_NAME = re.compile(
    rf"({_LEAD_WORD})?(ii|iii|(ml|d) ?i{{1,3}}|ml[23]|av[rlf]|(m|mod ?)?v[1-9]r?|mcl[1-6]?|c[mcs][1-6]|v[xyz])\+?"
    rf"|{_LEAD_WORD}([ivxyz]|\d\d?)|einthoven.*"
)
_MOST_NAMES_LISTED = 30


@dataclass(frozen=True)
class SignalChannel:
    name: str
    unit: str
    """As the file has it; empty if it names none."""
    rate_hz: float
    load: Callable[[], NDArray[np.number]]
    """The samples in that unit, NaN where missing. Only called for channels that are needed."""


def millivolts_per(unit: str) -> float | None:
    """None for a unit that is not a voltage."""
    return _MILLIVOLTS_PER_UNIT.get(unit.strip().lower())


def voltage_factor(own_unit: str, wanted_unit: str) -> float:
    """1 unless both are voltages."""
    own_mv, wanted_mv = millivolts_per(own_unit), millivolts_per(wanted_unit)
    return own_mv / wanted_mv if own_mv and wanted_mv else 1.0


def is_other_quantity(unit: str) -> bool:
    """A unit that is unknown, such as the counts of a converter, may still be a voltage."""
    return _OTHER_QUANTITY.fullmatch(unit.strip().lower()) is not None


def distinct_names(names: Sequence[str | None]) -> list[str]:
    """Leads are looked up by name, so unnamed ones and namesakes get their number."""
    given = [(name or "").strip() for name in names]
    counts = Counter(given)
    distinct = []
    for number, name in enumerate(given, 1):
        if not name or counts[name] > 1:
            name = f"{name or 'Channel'} {number}"
            while name in counts:
                name += "′"
        distinct.append(name)
    return distinct


def is_ecg_name(name: str) -> bool:
    """Whether the name alone says so. Signals worked out from an ECG, such as its heart rate, do not count."""
    words = _words(name)
    return is_standard_lead(name) or bool(_ECG_WORD.search(words) and not _DERIVED_WORD.search(words))


def is_standard_lead(name: str) -> bool:
    return _LEAD_NAME.fullmatch(_words(name)) is not None


def is_doubtful_lead(name: str) -> bool:
    """Alone, I and V may as well be a current and a voltage."""
    return _words(name) in ("i", "v")


def names_another_signal(name: str) -> bool:
    return bool(_OTHER_SIGNAL.search(_words(name)) or _DERIVED_WORD.search(_words(name)))


def find_channel(names: Sequence[str], wanted: str) -> int:
    """By its name, or by its number counted from 1."""
    folded = [name.casefold() for name in names]
    if wanted in names:
        return names.index(wanted)
    if wanted.casefold() in folded:
        return folded.index(wanted.casefold())
    numbers = [str(number) for number in range(1, len(names) + 1)]
    if wanted.lstrip("0") in numbers:
        return numbers.index(wanted.lstrip("0"))
    raise TachoscopeError(f"There is no channel {wanted!r}. Pass --channel with one of: {listed(names)}.")


def listed(names: Sequence[str]) -> str:
    """For a message."""
    more_count = len(names) - _MOST_NAMES_LISTED
    return ", ".join(names[:_MOST_NAMES_LISTED]) + (f" and {more_count} more" if more_count > 0 else "")


def _words(name: str) -> str:
    return re.sub(r"[\s_.:-]+", " ", name.lower()).strip()
