"""The header that an ISHNE Holter file and its annotation file share."""

import struct
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.recording import UNKNOWN_DATE

SIGNAL_MAGIC, ANNOTATION_MAGIC = b"ISHNE1.0", b"ANN  1.0"
_FIXED_BYTES = 522
_MOST_LEADS = 12
# Where each field starts, in bytes.
_SIZES_AT, _DATE_AT, _TIME_AT = 10, 138, 150
_LEAD_COUNT_AT, _LEAD_CODES_AT, _RESOLUTIONS_AT, _RATE_AT = 156, 158, 206, 272


@dataclass(frozen=True)
class IshneHeader:
    stated_samples: int
    data_offset: int
    lead_codes: tuple[int, ...]
    resolutions_nv: tuple[int, ...]
    rate_hz: float
    start_time: datetime | None
    faults: tuple[str, ...]


def read_ishne_header(path: Path) -> IshneHeader:
    with path.open("rb") as file:
        head = file.read(_FIXED_BYTES)
    if len(head) < _FIXED_BYTES:
        raise TachoscopeError("The ISHNE file ends inside its header. Copy it again.")
    note_bytes, stated_samples, _, stated_offset = struct.unpack_from("<4i", head, _SIZES_AT)
    (lead_count,) = struct.unpack_from("<h", head, _LEAD_COUNT_AT)
    size = path.stat().st_size
    offsets = [offset for offset in (stated_offset, _FIXED_BYTES + note_bytes) if _FIXED_BYTES <= offset <= size]
    if not offsets or not 1 <= lead_count <= _MOST_LEADS:
        raise TachoscopeError("The ISHNE header is damaged: it does not say how the data are laid out. Copy it again.")
    faults = []
    if head.startswith(ANNOTATION_MAGIC):
        offsets.reverse()  # its header may be a plain copy of the signal file's
    elif stated_offset != _FIXED_BYTES + note_bytes:
        faults.append("The header gives two different places for the start of the signal. Check the lead names.")
    return IshneHeader(
        stated_samples=stated_samples,
        data_offset=offsets[0],
        lead_codes=struct.unpack_from(f"<{lead_count}h", head, _LEAD_CODES_AT),
        resolutions_nv=struct.unpack_from(f"<{lead_count}h", head, _RESOLUTIONS_AT),
        rate_hz=float(struct.unpack_from("<h", head, _RATE_AT)[0]),
        start_time=_start_time(head),
        faults=tuple(faults),
    )


def _start_time(head: bytes) -> datetime | None:
    """The format fills what is unknown with -9 or 0."""
    day, month, year = struct.unpack_from("<3h", head, _DATE_AT)
    try:
        clock = time(*struct.unpack_from("<3h", head, _TIME_AT))
    except ValueError:
        return None
    try:
        return datetime.combine(date(year, month, day), clock)
    except ValueError:
        return datetime.combine(UNKNOWN_DATE, clock) if clock != time() else None
