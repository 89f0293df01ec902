"""The header of an EDF or BDF file, read so that one faulty field spoils only what depends on it."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.signal_files.raw import number_of, text_of
from tachoscope.recording import UNKNOWN_DATE

_BLOCK_BYTES = 256
_SIGNAL_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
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
        stated_count, implied_count = _number(head[252:256]), _number(head[184:192]) / _BLOCK_BYTES - 1
        for count in (stated_count, implied_count):
            file.seek(_BLOCK_BYTES)
            if 1 <= count <= 9999 and (rows := _signal_rows(file.read(int(count) * _BLOCK_BYTES), int(count))):
                break
        else:
            raise TachoscopeError("The EDF header is damaged or cut short. Copy or export the file again.")
    if stated_count != implied_count:
        faults.append(f"The header's size and its number of signals disagree; it describes {len(rows)}.")
    family, sample_bytes = ("BDF", 3) if head[1:8] == b"BIOSEMI" else ("EDF", 2)
    variant = head[195:197].decode() if re.match(rb"[EB]DF\+[CD]", head[192:197]) else ""
    signals: list[EdfSignal] = []
    for row in rows:
        signals.append(_signal(row, signals[-1].columns.stop if signals else 0, sample_bytes, faults))
    start_time = _start_time(head, faults)
    return EdfHeader(
        format_name=family + variant,
        size_bytes=_BLOCK_BYTES * (len(rows) + 1),
        sample_bytes=sample_bytes,
        record_count=_number(head[236:244]),
        record_s=_number(head[244:252]),
        signals=tuple(signals),
        start_time=start_time,
        faults=tuple(faults),
    )


def _number(field: bytes) -> float:
    return number_of(field.replace(b"\0", b" ").decode("latin-1"))


def _signal_rows(block: bytes, count: int) -> list[list[bytes]]:
    """The fields of each signal; none unless they give the layout of a data record."""
    if len(block) < count * _BLOCK_BYTES:
        return []
    rows: list[list[bytes]] = [[] for _ in range(count)]
    at = 0
    for width in _SIGNAL_FIELD_BYTES:
        for row in rows:
            row.append(block[at : at + width])
            at += width
    lengths = [_number(row[8]) for row in rows]
    return rows if all(0 <= length < 1e8 and length.is_integer() for length in lengths) and any(lengths) else []


def _signal(row: list[bytes], start_byte: int, sample_bytes: int, faults: list[str]) -> EdfSignal:
    name, length = text_of(row[0]), int(_number(row[8]))
    low, high, digital_low, digital_high = map(_number, row[3:7])
    columns = slice(start_byte, start_byte + length * sample_bytes)
    if abs(digital_high - digital_low) >= 1 and 1e-12 < abs(high - low) < 1e12 and abs(digital_low) < 1e12:
        gain = (high - low) / (digital_high - digital_low)
        return EdfSignal(name, text_of(row[2]), gain, low - gain * digital_low, columns, length)
    signal = EdfSignal(name, "", 1.0, 0.0, columns, length)
    if not signal.is_annotations:
        faults.append(f"The header's range for {name or 'a channel'} is faulty, so its amplitude has no unit.")
    return signal


def _start_time(head: bytes, faults: list[str]) -> datetime | None:
    try:
        hour, minute, second = _three_numbers(head[176:184])
        clock = time(hour, minute, second)
    except ValueError:
        faults.append("The header's start time is faulty and was left out.")
        return None
    recording_field = text_of(head[88:168]).upper()
    if recording_field.split()[:2] == ["STARTDATE", "X"]:  # withheld, and the date field holds a stand-in
        return datetime.combine(UNKNOWN_DATE, clock) if clock != time() else None
    try:
        if full := re.match(rf"STARTDATE (\d\d)-({'|'.join(_MONTHS)})-(\d{{4}})", recording_field):
            return datetime.combine(date(int(full[3]), _MONTHS.index(full[2]) + 1, int(full[1])), clock)
        day, month, year = _three_numbers(head[168:176])
        return datetime.combine(date(year + (1900 if year >= 85 else 2000), month, day), clock)
    except ValueError:
        faults.append("The header's start date is faulty and was left out.")
        return datetime.combine(UNKNOWN_DATE, clock)


def _three_numbers(field: bytes) -> list[int]:
    if not (match := _THREE_NUMBERS.fullmatch(text_of(field))):
        raise ValueError("not three numbers")
    return [int(part) for part in match.groups()]
