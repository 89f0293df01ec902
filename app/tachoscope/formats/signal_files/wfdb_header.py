"""WFDB headers.

`wfdb.rdheader` takes a missing rate for 250 Hz and a garbled `3b0` for 3 Hz, both without a word.
"""

import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.signal_files.raw import LARGEST_SCALE, number_of, text_of
from tachoscope.recording import UNKNOWN_DATE

LARGEST_HEADER_BYTES = 4_000_000
NO_FILE = "~"
_CONVENTIONAL_GAIN = 200.0
_LARGEST_GAIN = 1e15
_LONGEST_NAME_BYTES = 240
_LONGEST_COUNT_DIGITS = 39
_RECORD_LINE = re.compile(r"[^\s/]+(?:/(\d{1,5}))? (\d{1,4})(?: (.*))?")
_FORMAT = re.compile(r"(\d{1,3})(?:x([1-9]\d{0,4}))?(?::(\d{1,9}))?(?:\+(\d{1,12}))?")
_GAIN = re.compile(r"([^(/]*)(?:\((-?\d{1,11})\))?(?:/(.*))?")
_CLOCK = re.compile(r"(?:(?:([01]?\d|2[0-3]):)?([0-5]?\d):)?([0-5]?\d(?:\.\d*)?)")


@dataclass(frozen=True)
class SignalSpec:
    file_name: str
    format: int
    samples_per_frame: int
    skew_frames: int
    offset_bytes: int
    gain: float
    baseline: float
    first_value: float
    unit: str
    """Empty for a signal that is not calibrated."""
    name: str


@dataclass(frozen=True)
class Header:
    frame_rate_hz: float
    """NaN where it is absent or garbled."""
    frame_count: int
    """0 where it is not stated."""
    start_time: datetime | None
    signals: tuple[SignalSpec, ...]
    segments: tuple[tuple[str, int], ...]
    """The name and frame count of each segment of a multi-segment record."""
    simulated: bool
    faults: tuple[str, ...]


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        return parse_header(file.read(LARGEST_HEADER_BYTES + 1))


def parse_header(content: bytes) -> Header:
    if len(content) > LARGEST_HEADER_BYTES:
        raise _damaged("it is far too long")
    texts = [" ".join(text_of(line).split()) for line in content.splitlines()]
    lines = [text for text in texts if text and not text.startswith("#")]
    record = _RECORD_LINE.fullmatch(lines[0]) if lines else None
    if not record:
        raise _damaged("its first line does not describe a record")
    segment_count, signal_count, rest = record.groups("")
    rate, length, clock, day = _padded(rest.split(), 4)
    count = int(segment_count or signal_count)
    described = lines[1 : 1 + count]
    if len(described) < count:
        raise _damaged(f"it does not describe each of its {'segments' if segment_count else 'signals'}")
    # One signal more in a file shifts every sample of the others.
    if described and lines[1 + count :] and (segment_count or lines[1 + count].split()[0] == described[-1].split()[0]):
        raise _damaged("it describes more than its first line counts")
    faults: list[str] = []
    if length and not _is_count(length):
        faults.append("The header's number of samples is garbled, so all of the signal was read.")
    start_time = _start_time(clock, day, faults)
    signals = () if segment_count else tuple(_signal(line, faults) for line in described)
    return Header(
        frame_rate_hz=number_of(rate.split("/")[0]),
        frame_count=int(length) if _is_count(length) else 0,
        start_time=start_time,
        signals=signals,
        segments=tuple(map(_segment, described)) if segment_count else (),
        simulated=any(text.startswith("#") and text.lstrip("# ").lower().startswith("simulated") for text in texts),
        faults=tuple(faults),
    )


def _damaged(cause: str) -> TachoscopeError:
    return TachoscopeError(f"The WFDB header is damaged: {cause}. Copy the record again.")


def _padded(fields: list[str], count: int) -> list[str]:
    return (fields + [""] * count)[:count]


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) <= _LONGEST_COUNT_DIGITS


def _plain_name(name: str) -> str:
    if re.search(r"[/\\:]", name) or not name.strip(".") or len(name.encode()) > _LONGEST_NAME_BYTES:
        raise _damaged("it names a file that is not in its own folder")
    return name


def _segment(line: str) -> tuple[str, int]:
    name, length = _padded(line.split(), 2)
    if not _is_count(length):
        raise _damaged("a segment has no length")
    return _plain_name(name), int(length)


def _signal(line: str, faults: list[str]) -> SignalSpec:
    fields = line.split(maxsplit=8)
    # Some writers leave out the numbers between the gain and the description.
    described_at = next((at for at in range(3, min(len(fields), 8)) if _is_description(fields[at:8])), 8)
    name = " ".join(fields[described_at:])
    file_name, storage, scaling, _, zero, first = _padded(fields[:described_at], 6)
    layout, scale = _FORMAT.fullmatch(storage), _GAIN.fullmatch(scaling)
    if not layout:
        raise _damaged("a signal has no storage format")
    gain = number_of(scale[1] or "0") if scale else math.nan
    baseline = number_of((scale and scale[2]) or zero or "0")
    is_calibrated = 1 / LARGEST_SCALE < abs(gain) < _LARGEST_GAIN and abs(baseline) < LARGEST_SCALE
    if not is_calibrated and gain != 0:
        faults.append(f"The header's gain for {name or 'a signal'} is garbled, so its amplitude has no unit.")
    first_value = number_of(first or zero or "0")
    return SignalSpec(
        file_name=_plain_name(file_name),
        format=int(layout[1]),
        samples_per_frame=int(layout[2] or 1),
        skew_frames=int(layout[3] or 0),
        offset_bytes=int(layout[4] or 0),
        gain=gain if is_calibrated else _CONVENTIONAL_GAIN,
        baseline=baseline if abs(baseline) < LARGEST_SCALE else 0.0,
        first_value=first_value if abs(first_value) < LARGEST_SCALE else 0.0,
        # The format defines a calibrated signal with no unit to be in millivolts.
        unit=(scale[3] or "mV") if scale and is_calibrated else "",
        name=name,
    )


def _is_description(fields: list[str]) -> bool:
    return math.isnan(number_of(fields[0])) and fields[0][0].isalpha() and not fields[-1].lstrip("-").isdecimal()


def _start_time(clock: str, day: str, faults: list[str]) -> datetime | None:
    if not clock:
        return None
    if not (parts := _CLOCK.fullmatch(clock)):
        faults.append("The header's start time is garbled and was left out.")
        return None
    since_midnight = timedelta(hours=int(parts[1] or 0), minutes=int(parts[2] or 0), seconds=float(parts[3]))
    if day.strip("0/"):
        try:
            return datetime.strptime(day, "%d/%m/%Y") + since_midnight
        except (ValueError, OverflowError):
            faults.append("The header's start date is garbled and was left out.")
    # 0:0:0 with no date is how older headers say that the time is unknown.
    return datetime.combine(UNKNOWN_DATE, datetime.min.time()) + since_midnight if since_midnight else None
