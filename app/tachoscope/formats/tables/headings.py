"""What a column's heading says that it holds, and in which unit, in the common European languages."""

import re
import unicodedata
from enum import Enum, auto

from tachoscope.formats.channels import is_ecg_name


class Role(Enum):
    UNKNOWN = auto()
    INTERVAL = auto()
    BEAT_TIME = auto()
    TIME = auto()
    COUNTER = auto()
    HEART_RATE = auto()
    ECG = auto()
    LABEL = auto()
    EVENT = auto()
    OFFLINE = auto()
    USABLE = auto()
    OTHER = auto()
    """Something known that is neither an ECG nor intervals, such as an HRV index or a pressure."""


SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "1/1024": 1 / 1024}
UNIT_NAMES = {
    "s": "seconds",
    "ms": "milliseconds",
    "us": "microseconds",
    "ns": "nanoseconds",
    "min": "minutes",
    "h": "hours",
    "1/1024": "1/1024 s",
}
VOLTAGE_UNITS = ("V", "mV", "uV", "nV")

_UNITS = {
    "1/1024": r"1 1024( s)?",
    "bpm": r"bpm|(1|s|b|beats|schlage|уд) (per )?(min\w*|мин)|spm|lpm",
    "samples": r"samples",
    "ms": r"ms|m ?se[ckg]s?|mill?i ?se[ckg]\w*|millis|мс|мсек",
    "us": r"[uμ]s|[uμ]secs?|mi[ck]ro ?se[ckg]\w*|micros|мкс",
    "ns": r"ns|nsecs?|nano ?se[ckg]\w*|nanos",
    "s": r"s|se[ckg]s?|se[ckg][ou]nd\w*|с|сек",
    "min": r"min|minut\w+",
    "h": r"h|hours?",
    "mV": r"m ?v|milli ?volts?|мв",
    "uV": r"[uμ] ?v|mi[ck]ro ?v(olts?)?|мкв",
    "nV": r"nv",
    "V": r"v|volts?",
}
_TIME_WORDS = (
    r"\w*time(stamps?|s)?|t|ts|\w*zeit\w*|temps|heure|horodatage|tiempo|hora|tempo|ora|tijd\w*|tid\w*|aika\w*|czas|cas"
    r"|ido|timp|время|χρονος|時間|时间|시간|date|datum|fecha|clock|elapsed|since ?start|epoch|unix|utc|cumul\w*|onset"
)
_ROLES = {
    Role.OTHER: r"rmssd|sdnn|sdsd|p?nn ?50|sd ?[12]|lf|hf|hrv|avnn|mean|avg|average|error|qtc?|pr|pq"
    r"|qrs (width|duration)"
    r"|mm ?hg|sys\w*|dia|diast\w*|[sd]bp|resp\w*|breath\w*|amplitude? r|temp|temperatur\w*|spo2|speed|power|cadence"
    r"|altitude|distance|weight|height|age|price|quality|confidence|ptt|pep|diff|delta rr",
    Role.BEAT_TIME: r"(r|rr|beat|peak|qrs|r wave|schlag) ?(times?|timestamps?|zeit\w*|pos\w*|loc\w*)"
    r"|r ?(peaks?|zacken?|waves?|tops?)(?! (to|interval|amp))|pics? r|picos? r|peaks",
    Role.INTERVAL: r"r ?ri?s?|r to r|nni?|n n|ibis?|ppi|(rr|nn|pp)?interval\w*|inter ?beat|tachogra\w+"
    r"|heart period|rr(ms|data|values?)|интервал\w*|odstep\w*|sykevali",
    Role.HEART_RATE: r"bpm|hr|heart ?rate|pulse?( rate)?(?! wave)|herzfrequenz|fc|(frequence|frecuencia|frequenza"
    r"|frequencia) cardia\w+|hartslag|syke|tetno|чсс|пульс",
    Role.OFFLINE: r"offline",
    Role.USABLE: r"usable",
    Role.TIME: _TIME_WORDS,
    Role.LABEL: r"labels?|symbols?|types?|typ|tipo|class|klasse|ann|annot\w*|code|beat ?type",
    Role.EVENT: r"events?|markers?|comments?|notes?|ereignis|kommentar|evenement|commentaire|evento",
    Role.COUNTER: r"n[or]?|num\w*|index|idx|count(er)?|n?seq\w*|samples?|beats?|schlag|row|frame|id",
}
_ROLE_PATTERNS = {role: re.compile(rf"\b(?:{words})\b") for role, words in _ROLES.items()}
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_NAME_OR_DURATION = re.compile(r"('s|\d ?(s|sec\w*|min\w*|h))\W*$")  # as in `Erika's` and `rest 5 min`
_LONGEST_HEADING = 200
_IDENTITY = re.compile(r"\b(\w*name|nom|nombre|nome|naam|patient\w*|subject|proband|dob|\w*birth\w*|geb\w*)\b")


def words_of(text: str) -> str:
    """Lower case, without accents or punctuation. `rrInterval` and `rr_interval` are two words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:_LONGEST_HEADING])
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.sub(r"[\W_]+", " ", "".join(each for each in letters if not unicodedata.combining(each))).strip()


def unit_named(text: str) -> str:
    """The unit that the text is, or empty."""
    words = words_of(text).removeprefix("in ")
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, words)), "")


def unit_in(heading: str) -> str:
    """From brackets, or else from the last words."""
    words = words_of(heading).split()
    endings = [" ".join(words[-count:]) for count in (3, 2, 1)]
    if words in (["v"], ["h"]) or _NAME_OR_DURATION.search(heading[-40:].lower().replace("1024", "")):
        return ""
    glued = re.findall(r"^(?:rr|rri|ibi|nn|time|timestamp|e[ck]g)(ms|sec|[mu]v)$", "".join(words))
    return next(filter(None, map(unit_named, [*_BRACKETED.findall(heading[:_LONGEST_HEADING]), *endings, *glued])), "")


def role_of(heading: str, unit: str = "") -> Role:
    words = words_of(heading)
    if unit == "bpm":
        return Role.HEART_RATE
    if unit not in SECONDS_PER_UNIT and is_ecg_name(without_unit(heading[:_LONGEST_HEADING])):
        return Role.ECG
    if re.search(r"since ?start|cumul", words):
        return Role.TIME
    if re.fullmatch(r"(duration|duree|dauer)( m?s)?", words):
        return Role.INTERVAL
    return next((role for role, pattern in _ROLE_PATTERNS.items() if pattern.search(words)), Role.UNKNOWN)


def without_unit(heading: str) -> str:
    name = _BRACKETED.sub(lambda match: "" if unit_named(match[1]) else match[0], heading).strip()
    return re.sub(r"(?i)[ _,/]+[muμ]v$", "", name) or heading


def is_about_a_person(text: str) -> bool:
    return _IDENTITY.search(words_of(text)) is not None
