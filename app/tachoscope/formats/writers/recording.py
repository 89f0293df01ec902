"""A whole recording, as RR text or as a WFDB record."""

import re
import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.recording import Beats, Label, Recording

_UNITS_A_MV = 2000
_LARGEST_SAMPLE, _MISSING_SAMPLE = 32767, -32768
_CODES = {Label.N: 1, Label.S: 9, Label.V: 5, Label.Q: 13}
_COMMENT, _SKIP, _TEXT = 22, 59, 63
_LONGEST_STEP, _LONGEST_TEXT_BYTES = 1023, 255


def rr_text(beats: Beats, comments: Sequence[str], heading: str = "") -> bytes:
    """One interval a line, in ms. The times are rounded, not the intervals, so that no error adds up."""
    intervals_ms = np.diff(np.round(1000 * beats.times_s, 3))
    lines = [*_comment_lines(comments), *filter(None, [heading]), *(f"{rr_ms:.3f}" for rr_ms in intervals_ms)]
    return "\n".join([*lines, ""]).encode()


def is_record_name(name: str) -> bool:
    """A header's fields are split at spaces, and other programs take no more than these characters."""
    return bool(re.fullmatch(r"[\w-]+", name, re.ASCII))


def write_wfdb(header_path: Path, recording: Recording, comments: Sequence[str]) -> None:
    """The header, with the leads in .dat and the beats and markers in .atr, each at its nearest sample.

    The leads must be in mV, and of one rate and length. Raises `TachoscopeError`.
    """
    name, leads = header_path.stem, recording.leads
    if not is_record_name(name):
        raise TachoscopeError("A WFDB record's name may hold only A to Z, digits, - and _. Choose another name.")
    scaled = np.round(np.column_stack([lead.samples for lead in leads]) * _UNITS_A_MV)
    samples = np.nan_to_num(scaled.clip(-_LARGEST_SAMPLE, _LARGEST_SAMPLE), nan=_MISSING_SAMPLE).astype("<i2")
    lines = [f"{name} {len(leads)} {leads[0].rate_hz:.12g} {len(samples)}"]
    for lead, column in zip(leads, samples.T, strict=True):
        checksum = column.sum(dtype=np.int16)  # the format wants it to wrap
        lines.append(f"{name}.dat 16 {_UNITS_A_MV}(0)/mV 16 0 {column[0]} {checksum} 0 {lead.name}")
    write_atomically(header_path.with_suffix(".dat"), samples.tobytes())
    write_atomically(header_path.with_suffix(".atr"), _annotations(recording, leads[0].rate_hz))
    # The header comes last, so that a new record does not open before it is whole.
    write_atomically(header_path, "\n".join([*lines, *_comment_lines(comments), ""]).encode())


def _comment_lines(comments: Sequence[str]) -> list[str]:
    return [f"# {line}" for comment in comments for line in comment.splitlines()]


def _annotations(recording: Recording, rate_hz: float) -> bytes:
    marks = [(marker.time_s, _COMMENT, marker.text) for marker in recording.markers]
    if (beats := recording.beats) is not None:
        marks += [(time_s, _CODES[label], "") for time_s, label in zip(beats.times_s, beats.labels, strict=True)]
    content, latest = bytearray(), 0
    for time_s, code, text in sorted(marks):
        step = round(time_s * rate_hz) - latest
        latest += step
        if step > _LONGEST_STEP:
            content += struct.pack("<3H", _SKIP << 10, *divmod(step, 1 << 16))
            step = 0
        content += struct.pack("<H", code << 10 | step)
        if field := text.encode()[:_LONGEST_TEXT_BYTES]:
            content += struct.pack("<H", _TEXT << 10 | len(field)) + field + bytes(len(field) % 2)
    return bytes(content + bytes(2))
