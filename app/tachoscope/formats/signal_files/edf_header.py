"""The header of an EDF or BDF file, read so that one faulty field spoils only what depends on it.

`edfio` fails on a wrong count of signals or a decimal comma, and reads wrong samples if the header's size is wrong.
"""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.signal_files.raw import LARGEST_SCALE, number_of, text_of
from tachoscope.recording import UNKNOWN_DATE

_BLOCK_BYTES = 256
_RECORDING, _DATE, _TIME, _SIZE = slice(88, 168), slice(168, 176), slice(176, 184), slice(184, 192)
_VARIANT, _RECORD_COUNT, _RECORD_S, _SIGNAL_COUNT = slice(192, 197), slice(236, 244), slice(244, 252), slice(252, 256)
_SIGNAL_FIELD_BYTES = {
    "name": 16,
    "transducer": 80,
    "unit": 8,
    "low": 8,
    "high": 8,
    "digital_low": 8,
    "digital_high": 8,
    "filters": 80,
    "length": 8,
    "reserved": 32,
}
_MOST_SIGNALS = 9999
_LONGEST_RECORD_SAMPLES = 99_999_999
_FIRST_YEAR = 1985
"""Of the hundred that two digits can name."""
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_THREE_NUMBERS = re.compile(r"(\d\d?)\D+(\d\d?)\D+(\d\d?)")


@dataclass(frozen=True)
class EdfSignal:
    name: str
    unit: str
    gain: float
    offset: float
    columns: slice
    """Its bytes in each data record."""
    samples_per_record: int

    @property
    def is_annotations(self) -> bool:
        return self.name.lower() in ("edf annotations", "bdf annotations")


@dataclass(frozen=True)
class EdfHeader:
    format_name: str
    size_bytes: int
    sample_bytes: int
    record_count: float
    """As stated; NaN where it is garbled, like `record_s`."""
    record_s: float
    signals: tuple[EdfSignal, ...]
    start_time: datetime | None
    faults: tuple[str, ...]

    @property
    def record_bytes(self) -> int:
        return int(self.signals[-1].columns.stop)


def read_edf_header(path: Path) -> EdfHeader:
    faults: list[str] = []
    with path.open("rb") as file:
        head = file.read(_BLOCK_BYTES)
        stated_count, implied_count = _number(head[_SIGNAL_COUNT]), _number(head[_SIZE]) / _BLOCK_BYTES - 1
        for count in (stated_count, implied_count):
            file.seek(_BLOCK_BYTES)
            if 1 <= count <= _MOST_SIGNALS and (rows := _signal_rows(file.read(int(count) * _BLOCK_BYTES), int(count))):
                break
        else:
            raise TachoscopeError("The EDF header is damaged or cut short. Copy or export the file again.")
    if stated_count != implied_count:
        faults.append(f"The header's size and its number of signals disagree; it describes {len(rows)}.")
    family, sample_bytes = ("BDF", 3) if head[1:8] == b"BIOSEMI" else ("EDF", 2)
    variant = plus[1].decode() if (plus := re.match(rb"[EB]DF(\+[CD])", head[_VARIANT])) else ""
    signals: list[EdfSignal] = []
    for row in rows:
        signals.append(_signal(row, signals[-1].columns.stop if signals else 0, sample_bytes, faults))
    start_time = _start_time(head, faults)
    return EdfHeader(
        format_name=family + variant,
        size_bytes=_BLOCK_BYTES * (len(rows) + 1),
        sample_bytes=sample_bytes,
        record_count=_number(head[_RECORD_COUNT]),
        record_s=_number(head[_RECORD_S]),
        signals=tuple(signals),
        start_time=start_time,
        faults=tuple(faults),
    )


def _number(field: bytes) -> float:
    return number_of(field.replace(b"\0", b" ").decode("latin-1"))


def _signal_rows(block: bytes, count: int) -> list[dict[str, bytes]]:
    """The fields of each signal; none unless they give the layout of a data record."""
    if len(block) < count * _BLOCK_BYTES:
        return []
    rows: list[dict[str, bytes]] = [{} for _ in range(count)]
    at = 0
    for field, width in _SIGNAL_FIELD_BYTES.items():
        for row in rows:
            row[field] = block[at : at + width]
            at += width
    lengths = [_number(row["length"]) for row in rows]
    are_counts = all(0 <= length <= _LONGEST_RECORD_SAMPLES and length.is_integer() for length in lengths)
    return rows if are_counts and any(lengths) else []


def _signal(row: dict[str, bytes], start_byte: int, sample_bytes: int, faults: list[str]) -> EdfSignal:
    name, length = text_of(row["name"]), int(_number(row["length"]))
    low, high, digital_low, digital_high = (_number(row[key]) for key in ("low", "high", "digital_low", "digital_high"))
    columns = slice(start_byte, start_byte + length * sample_bytes)
    has_digital_range = abs(digital_high - digital_low) >= 1 and abs(digital_low) < LARGEST_SCALE
    if has_digital_range and 1 / LARGEST_SCALE < abs(high - low) < LARGEST_SCALE:
        gain = (high - low) / (digital_high - digital_low)
        return EdfSignal(name, text_of(row["unit"]), gain, low - gain * digital_low, columns, length)
    signal = EdfSignal(name, "", 1.0, 0.0, columns, length)
    if not signal.is_annotations:
        faults.append(f"The header's range for {name or 'a channel'} is faulty, so its amplitude has no unit.")
    return signal


def _start_time(head: bytes, faults: list[str]) -> datetime | None:
    try:
        hour, minute, second = _three_numbers(head[_TIME])
        clock = time(hour, minute, second)
    except ValueError:
        faults.append("The header's start time is faulty and was left out.")
        return None
    recording_field = text_of(head[_RECORDING]).upper()
    if recording_field.split()[:2] == ["STARTDATE", "X"]:  # withheld, and the date field holds a stand-in
        return datetime.combine(UNKNOWN_DATE, clock) if clock != time() else None
    try:
        if full := re.match(rf"STARTDATE (\d\d)-({'|'.join(_MONTHS)})-(\d{{4}})", recording_field):
            return datetime.combine(date(int(full[3]), _MONTHS.index(full[2]) + 1, int(full[1])), clock)
        day, month, year = _three_numbers(head[_DATE])
        return datetime.combine(date(_FIRST_YEAR + (year - _FIRST_YEAR) % 100, month, day), clock)
    except ValueError:
        faults.append("The header's start date is faulty and was left out.")
        return datetime.combine(UNKNOWN_DATE, clock)


def _three_numbers(field: bytes) -> list[int]:
    if not (match := _THREE_NUMBERS.fullmatch(text_of(field))):
        raise ValueError("not three numbers")
    return [int(part) for part in match.groups()]
