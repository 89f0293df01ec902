"""Which channels of a file are ECG leads, in what unit, and which one to show first."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput, ReadOptions

_MILLIVOLTS_PER_UNIT = {"v": 1000.0, "mv": 1.0, "uv": 1e-3, "µv": 1e-3, "μv": 1e-3, "nv": 1e-6}
_ECG_NAME = re.compile(
    r"e[ck]g|electrocard|elektrokard|экг|心电|心電"
    r"|^(lead[ _-]?)?(m?l?(i|ii|iii)|avr|avl|avf|m?v\d?r?|mcl\d?|c[mcs]\d|d[123]|v[xyz])\+?$"
)


@dataclass(frozen=True)
class Channel:
    name: str
    unit: str


def millivolts_per(unit: str) -> float | None:
    """None for a unit that is not a voltage."""
    return _MILLIVOLTS_PER_UNIT.get(unit.strip().lower())


def distinct_names(names: Sequence[str | None]) -> list[str]:
    """Leads are looked up by name, so unnamed ones and namesakes get their number."""
    given = [(name or "").strip() for name in names]
    counts = Counter(given)
    return [
        name if name and counts[name] == 1 else f"{name or 'Channel'} {number}" for number, name in enumerate(given, 1)
    ]


def choose_leads(channels: Sequence[Channel], options: ReadOptions) -> tuple[list[int], int]:
    """The indices of the ECG leads, and of the one to show first."""
    leads = [index for index, channel in enumerate(channels) if _ECG_NAME.search(channel.name.lower())]
    if options.channel is not None:
        chosen = _find(channels, options.channel)
        return sorted({*leads, chosen}), chosen
    if leads:
        return leads, leads[0]
    if len(channels) == 1 and millivolts_per(channels[0].unit):
        return [0], 0
    raise AmbiguousInput(
        f"No channel is named as an ECG. The channels are: {', '.join(channel.name for channel in channels)}.",
        "--channel with the name of the ECG",
        {channel.name: replace(options, channel=channel.name) for channel in channels},
    )


def _find(channels: Sequence[Channel], wanted: str) -> int:
    names = [channel.name.casefold() for channel in channels]
    if wanted.casefold() in names:
        return names.index(wanted.casefold())
    if wanted.isdecimal() and 1 <= int(wanted) <= len(channels):
        return int(wanted) - 1
    raise TachoscopeError(
        f"There is no channel {wanted!r}. Choose one of: {', '.join(channel.name for channel in channels)}."
    )
