"""Beats as a WFDB annotation file. It names its own time base, so it needs no header beside it."""

import math
import struct
from collections.abc import Sequence

import numpy as np

from tachoscope.formats.annotated import LABEL_OF_SYMBOL
from tachoscope.formats.signal_files.wfdb_marks import (
    LONGEST_TEXT_BYTES,
    SKIP_CODE,
    STEP_BITS,
    SYMBOLS_BY_CODE,
    TEXT_CODE,
)
from tachoscope.recording import Beats, Event, Floats, Label

_NOTE_CODE = SYMBOLS_BY_CODE.index('"')
_LONGEST_STEP, _LONGEST_SKIP = 2**STEP_BITS - 1, 2**31 - 1
_FINE_RATE_HZ = 10_000


def annotation_bytes(beats: Beats, rate_hz: float | None, note: str = "") -> bytes:
    """`rate_hz` is the signal's, if there is one. The note, in ASCII, stands at time 0."""
    tick_rate_hz = _tick_rate_hz(beats.times_s, rate_hz)
    time_base = np.format_float_positional(tick_rate_hz, trim="-")
    notes = [Event(0.0, text) for text in (f"## time resolution: {time_base}", note) if text]
    return marks_bytes(beats, notes, tick_rate_hz)


def marks_bytes(beats: Beats, notes: Sequence[Event], tick_rate_hz: float) -> bytes:
    """Each mark at its nearest tick. Notes come before a beat of the same time, and in their own order."""
    marks = [(note.time_s, _NOTE_CODE, note.text) for note in notes]
    marks += [(time_s, code, "") for time_s, code in zip(beats.times_s.tolist(), _codes(beats), strict=True)]
    content, latest = bytearray(), 0
    for time_s, code, text in sorted(marks, key=lambda mark: mark[0]):
        step = round(time_s * tick_rate_hz) - latest
        latest += step
        while step > _LONGEST_STEP:
            skip = min(step, _LONGEST_SKIP)
            content += struct.pack("<3H", SKIP_CODE << STEP_BITS, *divmod(skip, 2**16))
            step -= skip
        content += struct.pack("<H", code << STEP_BITS | step)
        if field := text.encode()[:LONGEST_TEXT_BYTES]:
            content += struct.pack("<H", TEXT_CODE << STEP_BITS | len(field)) + field + bytes(len(field) % 2)
    return bytes(content + bytes(2))


def _tick_rate_hz(times_s: Floats, rate_hz: float | None) -> float:
    """The samples, or milliseconds, if every beat lies on one; otherwise a multiple, lest rounding add variability."""
    coarse_hz = float(rate_hz or 1000)
    ticks = times_s * coarse_hz
    is_exact = np.allclose(ticks, np.round(ticks), rtol=0, atol=1e-3)
    return coarse_hz if is_exact else coarse_hz * math.ceil(_FINE_RATE_HZ / coarse_hz)


def _codes(beats: Beats) -> list[int]:
    """The source's own symbol, as long as it still says what the label says."""
    codes = np.array([SYMBOLS_BY_CODE.index(label.name) for label in Label])[beats.labels]
    for symbol, label in LABEL_OF_SYMBOL.items():
        codes[(beats.symbols == symbol) & (beats.labels == label)] = SYMBOLS_BY_CODE.index(symbol)
    return list(codes.tolist())
