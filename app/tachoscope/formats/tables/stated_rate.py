"""The sampling rate that the lines above a table's data give."""

import re

from tachoscope.formats.rates import is_rate
from tachoscope.formats.tables.headings import SECONDS_PER_UNIT, words_of

_VALUE = r"(?<![\d.,])(\d{1,6}(?:[.,]\d+)?)"
_RATE_WORD = (
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bs?rate|\bfs\b|\bsr\b|\bsfreq|abtast\w+|messrate|[ée]chantillonnage|muestreo"
    r"|campionamento|amostragem|bemonstering\w*|samplingsfrekvens|дискретизации)"
)
_NAMED_RATE = re.compile(rf"{_RATE_WORD}[^\d\n]{{0,16}}{_VALUE} ?(khz)?(?! ?(?:bpm|ms|\d))", re.I)
_BARE_RATE = re.compile(rf"{_VALUE} ?(?:(khz)|hz|hertz|гц|sps|samples ?(?:/|per) ?s)", re.I)
_PERIOD = re.compile(rf"{_VALUE} ?(m?s)(?:ec)? ?/ ?sample|sampl\w* ?(?:interval|period)\D{{0,4}}{_VALUE} ?(m?s)", re.I)
_OTHER_FREQUENCY = re.compile(r"filt|pass|notch|mains|band|netz|cut|\b[hl]pf?\b|heart|puls|resp|line")
_LONGEST_TITLE = 500
_QUALIFIER_LETTERS = 24
"""How far before the end of a rate a word such as `heart` still belongs to it."""
_HIGHEST_MAINS_HZ = 60


def stated_rate_hz(titles: list[str]) -> float | None:
    """None unless they give just one. A frequency with no name counts only where none is named as the rate."""
    named, unnamed = set(), set()
    for line in (title[:_LONGEST_TITLE] for title in titles):
        match = _NAMED_RATE.search(line)
        if match and not _OTHER_FREQUENCY.search(words_of(line[: match.end()])[-_QUALIFIER_LETTERS:]):
            named.add(_rate_hz(match))
        elif match := _PERIOD.search(line):
            period, unit = filter(None, match.groups())
            period_s = float(period.replace(",", ".")) * SECONDS_PER_UNIT[unit.lower()]
            named.add(1 / period_s if period_s else 0)
        elif not _OTHER_FREQUENCY.search(words_of(line)):
            unnamed |= {rate_hz for rate_hz in map(_rate_hz, _BARE_RATE.finditer(line)) if rate_hz > _HIGHEST_MAINS_HZ}
    rates_hz = [rate_hz for rate_hz in named or unnamed if is_rate(rate_hz)]
    return rates_hz[0] if len(rates_hz) == 1 else None


def _rate_hz(match: re.Match[str]) -> float:
    is_thousands = match[2] or re.fullmatch(r"\d\d?[.,]\d{3}", match[1])  # no ECG is sampled at 1.000 Hz
    return float(match[1].replace(",", ".")) * (1000 if is_thousands else 1)
