"""A whole recording, as RR text or as a WFDB record."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.formats.writers.annotations import marks_bytes
from tachoscope.recording import NO_BEATS, Beats, Recording

_UNITS_A_MV = 2000
_LARGEST_SAMPLE, _MISSING_SAMPLE = 32767, -32768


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
    marks = marks_bytes(recording.beats or NO_BEATS, recording.markers, leads[0].rate_hz)
    write_atomically(header_path.with_suffix(".atr"), marks)
    # The header comes last, so that a new record does not open before it is whole.
    write_atomically(header_path, "\n".join([*lines, *_comment_lines(comments), ""]).encode())


def _comment_lines(comments: Sequence[str]) -> list[str]:
    return [f"# {line}" for comment in comments for line in comment.splitlines()]
