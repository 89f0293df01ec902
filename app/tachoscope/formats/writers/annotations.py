"""Beats as a WFDB annotation file. It names its own time base, so it needs no header beside it."""

import math
import struct

import numpy as np

from tachoscope.formats.signal_files.annotated import beats_of_marks
from tachoscope.recording import Beats, Floats, Label

# fmt: off
_CODES = {
    "N": 1, "L": 2, "R": 3, "a": 4, "V": 5, "F": 6, "J": 7, "A": 8, "S": 9, "E": 10, "j": 11, "/": 12, "Q": 13,
    "B": 25, "?": 30, "e": 34, "n": 35, "f": 38, "r": 41,
}
# fmt: on
_NOTE, _SKIP, _TEXT = 22, 59, 63
_LONGEST_STEP, _LONGEST_SKIP = 2**10 - 1, 2**31 - 1
_FINE_RATE_HZ = 10_000


def annotation_bytes(beats: Beats, rate_hz: float | None, note: str = "") -> bytes:
    """`rate_hz` is the signal's, if there is one. The note, in ASCII, stands at time 0."""
    tick_rate_hz = _tick_rate_hz(beats.times_s, rate_hz)
    time_base = np.format_float_positional(tick_rate_hz, trim="-")
    parts = [_note(f"## time resolution: {time_base}"), *([_note(note)] if note else [])]
    ticks = np.round(beats.times_s * tick_rate_hz).astype(np.int64)
    for step, code in zip(np.diff(ticks, prepend=0).tolist(), _codes(beats), strict=True):
        while step > _LONGEST_STEP:
            skip = min(step, _LONGEST_SKIP)
            parts.append(struct.pack("<3H", _SKIP << 10, *divmod(skip, 2**16)))
            step -= skip
        parts.append(struct.pack("<H", code << 10 | step))
    return b"".join([*parts, b"\0\0"])


def _tick_rate_hz(times_s: Floats, rate_hz: float | None) -> float:
    """The samples, or milliseconds, if every beat lies on one; otherwise a multiple, lest rounding add variability."""
    coarse_hz = float(rate_hz or 1000)
    ticks = times_s * coarse_hz
    is_exact = np.allclose(ticks, np.round(ticks), rtol=0, atol=1e-3)
    return coarse_hz if is_exact else coarse_hz * math.ceil(_FINE_RATE_HZ / coarse_hz)


def _codes(beats: Beats) -> list[int]:
    """The source's own symbol, as long as it still says what the label says."""
    codes = np.array([_CODES[label.name] for label in Label])[beats.labels]
    for symbol, code in _CODES.items():
        [label] = beats_of_marks(np.zeros(1), np.array([symbol])).labels
        codes[(beats.symbols == symbol) & (beats.labels == label)] = code
    return list(codes.tolist())


def _note(text: str) -> bytes:
    field = text.encode("ascii")
    return struct.pack("<2H", _NOTE << 10, _TEXT << 10 | len(field)) + field + b"\0" * (len(field) % 2)
