"""Which channels of a file are ECG leads, in what unit, and which one to show first."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput, ReadOptions
from tachoscope.formats.signal_files.likeness import are_of_one_heart, spike_times_s
from tachoscope.recording import Alternatives

SLOWEST_LEAD_HZ = 50.0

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
_DOUBTFUL_LEAD_NAMES = ("i", "v")


@dataclass(frozen=True)
class SignalChannel:
    name: str
    unit: str
    """As the file has it; empty if it names none."""
    rate_hz: float
    load: Callable[[], NDArray[np.number]]
    """The samples in that unit, NaN where missing. Only called for channels that are needed."""


@dataclass(frozen=True)
class LeadChoice:
    indices: list[int]
    first: int
    assumption: str | None = None


def millivolts_per(unit: str) -> float | None:
    """None for a unit that is not a voltage."""
    return _MILLIVOLTS_PER_UNIT.get(unit.strip().lower())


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
    return bool(_LEAD_NAME.fullmatch(words) or (_ECG_WORD.search(words) and not _DERIVED_WORD.search(words)))


def find_channel(names: Sequence[str], wanted: str) -> int:
    """By its name, or by its number counted from 1."""
    folded = [name.casefold() for name in names]
    if wanted in names:
        return names.index(wanted)
    if wanted.casefold() in folded:
        return folded.index(wanted.casefold())
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise TachoscopeError(f"There is no channel {wanted!r}. Pass --channel with one of: {_listed(names)}.")


def choose_leads(channels: Sequence[SignalChannel], options: ReadOptions) -> LeadChoice:
    """The channels' names must be distinct."""
    possible = [index for index, channel in enumerate(channels) if _could_be_lead(channel)]
    named = [index for index in possible if is_ecg_name(channels[index].name)]
    if any(_LEAD_NAME.fullmatch(_words(channels[index].name)) for index in named):
        named = [index for index in possible if index in named or _words(channels[index].name) in _DOUBTFUL_LEAD_NAMES]
    if options.channel is not None:
        chosen = find_channel([channel.name for channel in channels], options.channel)
        # Whoever passes over the named leads does not want beats from them.
        return LeadChoice(named if chosen in named else [chosen], chosen)
    if named:
        return LeadChoice(named, named[0])
    return _choose_by_look(channels, possible, options)


def _choose_by_look(channels: Sequence[SignalChannel], possible: list[int], options: ReadOptions) -> LeadChoice:
    unexplained = [index for index in possible if not _names_another_signal(channels[index].name)]
    if len(channels) == 1 and unexplained and (millivolts_per(channels[0].unit) or options.kind == "ecg"):
        return LeadChoice([0], 0, f"The only channel, {channels[0].name}, was taken to be the ECG.")
    spikes_s = {
        index: times_s
        for index in unexplained
        if (times_s := spike_times_s(channels[index].load(), channels[index].rate_hz, options.heart_speed)) is not None
    }
    alike = list(spikes_s)
    names = [channel.name for channel in channels]
    alike_names = _listed([names[index] for index in alike])
    if alike and all(are_of_one_heart(spikes_s[alike[0]], spikes_s[index]) for index in alike[1:]):
        verb = "looks" if len(alike) == 1 else "look"
        return LeadChoice(alike, alike[0], f"No channel is named as an ECG; {alike_names} {verb} like one.")
    if alike:
        problem = f"Several channels look like an ECG, but their beats differ: {alike_names}."
    elif slow := [each for each in channels if is_ecg_name(each.name) and each.rate_hz < SLOWEST_LEAD_HZ]:
        problem = f"{slow[0].name} is sampled at {slow[0].rate_hz:g} Hz, which is too slow to time beats."
    else:
        problem = f"No channel is named as an ECG or looks like one. The channels are: {_listed(names)}."
    likely = alike or unexplained or possible
    raise AmbiguousInput(
        problem,
        "--channel with the name of the ECG",
        {names[index]: replace(options, channel=names[index]) for index in likely},
        Alternatives(channels=tuple(names)),
    )


def _could_be_lead(channel: SignalChannel) -> bool:
    """A unit that is unknown, such as the counts of a converter, may still be a voltage."""
    return channel.rate_hz >= SLOWEST_LEAD_HZ and not _OTHER_QUANTITY.fullmatch(channel.unit.strip().lower())


def _names_another_signal(name: str) -> bool:
    return bool(_OTHER_SIGNAL.search(_words(name)) or _DERIVED_WORD.search(_words(name)))


def _words(name: str) -> str:
    return re.sub(r"[\s_.:-]+", " ", name.lower()).strip()


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:30]) + (f" and {len(names) - 30} more" if len(names) > 30 else "")
