"""ISHNE Holter files, and the annotation files that share their header."""

import struct
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import partial
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.channels import SignalChannel
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.signal_files.annotated import beats_of_marks, with_beats
from tachoscope.formats.signal_files.folder import Folder
from tachoscope.formats.signal_files.guards import check_samples, is_rate, settled_rate_hz
from tachoscope.formats.signal_files.raw import frames_in_pieces
from tachoscope.formats.signal_files.scratch import missing_samples
from tachoscope.formats.signals import ecg_recording
from tachoscope.recording import UNKNOWN_DATE, Beats, Recording, Samples, release_memory
from tachoscope.wording import format_time

SIGNAL_MAGIC, ANNOTATION_MAGIC = b"ISHNE1.0", b"ANN  1.0"
_FIXED_BYTES = 522
_LEAD_FAULT = -32768
_LEAD_NAMES = {
    **dict(enumerate(("ECG X", "ECG Y", "ECG Z", "Lead I", "II", "III", "aVR", "aVL", "aVF"), start=2)),
    **dict(enumerate(("V1", "V2", "V3", "V4", "V5", "V6", "ECG ES", "ECG AS", "ECG AI"), start=11)),
}
_MARK = np.dtype([("label", "u1"), ("detail", "u1"), ("step", "<u2")])
# Time-outs (!), artefacts (X) and calibration pulses (C) only move the clock on.
_WFDB_SYMBOLS = {"N": "N", "B": "B", "S": "S", "V": "V", "P": "/", "U": "Q"}


@dataclass(frozen=True)
class _Header:
    stated_samples: int
    data_offset: int
    lead_codes: tuple[int, ...]
    resolutions_nv: tuple[int, ...]
    rate_hz: float
    start_time: datetime | None
    faults: tuple[str, ...]


def read_ishne(path: Path, options: ReadOptions) -> Recording:
    """`path` is the signal file or the annotation file; the other is looked for beside it."""
    files = {_magic(each): each for each in [*Folder(path.parent).with_stem(path.stem), path]}
    signal_path, annotation_path = files.get(SIGNAL_MAGIC), files.get(ANNOTATION_MAGIC)
    if options.kind in ("beats", "rr"):
        signal_path = None
    if not (main_path := signal_path or annotation_path):
        raise TachoscopeError("There is no .ann file with beats beside this one. Leave --kind out to read the signal.")
    header = _read_header(main_path)
    rate_hz = settled_rate_hz(header.rate_hz, options)
    if signal_path:
        recording = _read_signal(signal_path, header, rate_hz, options)
    else:
        recording = Recording(main_path.name, "beats", 0.0, "ISHNE annotations", rate_hz=rate_hz, files=(main_path,))
    alternatives = replace(
        recording.alternatives,
        kinds=("ecg", "beats") if annotation_path and SIGNAL_MAGIC in files else (),
        takes_rate=not is_rate(header.rate_hz),
    )
    recording = replace(
        recording, start_time=header.start_time, alternatives=alternatives, warnings=header.faults + recording.warnings
    )
    if not annotation_path:
        return recording
    try:
        beats, is_whole = _read_beats(annotation_path, rate_hz)
    except TachoscopeError:
        if not signal_path:
            raise
        return recording.with_warning(
            "The annotation file is damaged. The beats were detected from the signal instead."
        )
    if not is_whole and signal_path:
        return recording.with_warning(
            "The annotation file is cut short. The beats were detected from the signal instead."
        )
    if not is_whole:
        recording = recording.with_warning("The annotation file is cut short.")
    return with_beats(recording, beats, labelled=True)


def _magic(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(8)
    except PermissionError:
        return b""


def _read_header(path: Path) -> _Header:
    with path.open("rb") as file:
        head = file.read(_FIXED_BYTES)
    if len(head) < _FIXED_BYTES:
        raise TachoscopeError("The ISHNE file ends inside its header. Copy it again.")
    note_bytes, stated_samples, _, stated_offset = struct.unpack_from("<4i", head, 10)
    (lead_count,) = struct.unpack_from("<h", head, 156)
    size = path.stat().st_size
    offsets = [offset for offset in (stated_offset, _FIXED_BYTES + note_bytes) if _FIXED_BYTES <= offset <= size]
    if not offsets or not 1 <= lead_count <= 12:
        raise TachoscopeError("The ISHNE header is damaged: it does not say how the data are laid out. Copy it again.")
    faults = []
    if head.startswith(ANNOTATION_MAGIC):
        offsets.reverse()  # its header may be a plain copy of the signal file's
    elif stated_offset != _FIXED_BYTES + note_bytes:
        faults.append("The header gives two different places for the start of the signal. Check the lead names.")
    return _Header(
        stated_samples=stated_samples,
        data_offset=offsets[0],
        lead_codes=struct.unpack_from(f"<{lead_count}h", head, 158),
        resolutions_nv=struct.unpack_from(f"<{lead_count}h", head, 206),
        rate_hz=float(struct.unpack_from("<h", head, 272)[0]),
        start_time=_start_time(head),
        faults=tuple(faults),
    )


def _start_time(head: bytes) -> datetime | None:
    """The format fills what is unknown with -9 or 0."""
    day, month, year = struct.unpack_from("<3h", head, 138)
    try:
        clock = time(*struct.unpack_from("<3h", head, 150))
    except ValueError:
        return None
    try:
        return datetime.combine(date(year, month, day), clock)
    except ValueError:
        return datetime.combine(UNKNOWN_DATE, clock) if clock != time() else None


def _read_signal(path: Path, header: _Header, rate_hz: float, options: ReadOptions) -> Recording:
    lead_count = len(header.lead_codes)
    frame_count = (path.stat().st_size - header.data_offset) // (2 * lead_count)
    limits.check_size(header.stated_samples / lead_count / rate_hz)
    check_samples(frame_count, rate_hz)
    channels = [
        SignalChannel(
            _LEAD_NAMES.get(code, "ECG"),
            "mV" if resolution_nv > 0 else "",
            rate_hz,
            partial(_load, path, header, frame_count, index),
        )
        for index, (code, resolution_nv) in enumerate(zip(header.lead_codes, header.resolutions_nv, strict=True))
    ]
    recording = ecg_recording(path, "ISHNE", channels, options)
    if min(header.resolutions_nv) <= 0:
        recording = recording.with_warning("The header lacks a lead's resolution, so its amplitude has no unit.")
    # Some writers count the samples of one lead and others those of all, so the promise itself is uncertain.
    if header.stated_samples in (frame_count, frame_count * lead_count):
        return recording
    if header.stated_samples > frame_count:
        held = format_time(frame_count / rate_hz)
        return recording.with_warning(f"The file is cut short: it ends after {held}, sooner than its header promises.")
    return recording.with_warning("The file holds more samples than its header counts. All were read.")


def _load(path: Path, header: _Header, frame_count: int, index: int) -> Samples:
    resolution_nv = header.resolutions_nv[index]
    samples, done = missing_samples(frame_count), 0
    for piece in frames_in_pieces(path, header.data_offset, 2 * len(header.lead_codes), frame_count):
        digits = piece.view("<i2")[:, index]
        values = digits * (resolution_nv * 1e-6 if resolution_nv > 0 else 1.0)
        samples[done : done + len(piece)] = np.where(digits == _LEAD_FAULT, np.nan, values)
        done += len(piece)
        release_memory(samples)
    return samples


def _read_beats(path: Path, signal_rate_hz: float) -> tuple[Beats, bool]:
    """The beats, and whether the file ends with a whole mark."""
    header = _read_header(path)
    limits.check_size(beat_count=path.stat().st_size // (2 * _MARK.itemsize))
    content = path.read_bytes()[header.data_offset :]
    marks = np.frombuffer(content[4 : len(content) // 4 * 4], _MARK)
    ticks = int.from_bytes(content[:4], "little") + np.cumsum(marks["step"], dtype=np.int64)
    symbols = np.array([_WFDB_SYMBOLS.get(chr(code), " ") for code in range(256)])[marks["label"]]
    beats = beats_of_marks(ticks / (header.rate_hz if is_rate(header.rate_hz) else signal_rate_hz), symbols)
    if not len(beats):
        raise TachoscopeError("The ISHNE annotation file marks no beats. Open the file with the ECG.")
    return beats, len(content) % 4 == 0
