"""Recognises a signal file by its content."""

import re
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.signal_files.annotated import BEAT_SYMBOLS
from tachoscope.formats.signal_files.edf import read_edf
from tachoscope.formats.signal_files.folder import Folder
from tachoscope.formats.signal_files.guards import is_rate
from tachoscope.formats.signal_files.ishne import ANNOTATION_MAGIC, SIGNAL_MAGIC, read_ishne
from tachoscope.formats.signal_files.wfdb_finding import header_of_signal_file, is_header
from tachoscope.formats.signal_files.wfdb_header import read_header
from tachoscope.formats.signal_files.wfdb_marks import USUAL_ANNOTATORS, Marks, read_marks
from tachoscope.formats.signal_files.wfdb_record import read_lone_annotations, read_wfdb
from tachoscope.recording import Recording

_HEAD_BYTES = 4096
_CONTROL_BYTE = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_EDF_CLOCK_AND_SIZE = re.compile(rb"(\d\d\D\d\d\D\d\d){2}\d{3,7} +")


def read_signal_file(path: Path, options: ReadOptions) -> Recording | None:
    """None if the file is in none of these formats."""
    try:
        return _read(path, options)
    except MemoryError:
        raise TachoscopeError("The recording does not fit in memory. Close other programs, or split it.") from None


def _read(path: Path, options: ReadOptions) -> Recording | None:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if head.startswith((SIGNAL_MAGIC, ANNOTATION_MAGIC)):
        return read_ishne(path, options)
    if _is_edf(head):
        return read_edf(path, options)
    if _is_text(head):
        return read_wfdb(path, options) if is_header(path, head) else None
    if path.suffix.lower() == ".hea" and is_header(path, head) and not _is_matlab(head):
        return read_wfdb(path, options)
    # Before the other binary formats: samples can spell anything, and WFDB also keeps them in MATLAB files.
    folder = Folder(path.parent)
    if header_path := header_of_signal_file(path, folder):
        return read_wfdb(header_path, options)
    if head.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise TachoscopeError(
            "This is a MATLAB 7.3 or HDF5 file, which cannot be read. "
            "Load it in MATLAB and save it again with save('name.mat', '-v7')."
        )
    if _is_matlab(head):
        from tachoscope.formats.signal_files.matlab import read_matlab

        return read_matlab(path, options)
    if _is_biopac(head):
        from tachoscope.formats.signal_files.biopac import read_biopac

        return read_biopac(path, options)
    return _read_wfdb_companion(path, head, folder, options)


def _read_wfdb_companion(path: Path, head: bytes, folder: Folder, options: ReadOptions) -> Recording | None:
    """An annotation file, which has no signature, or the signal file of a damaged header."""
    if head.startswith(b"PK\x03\x04") or head[8:12] == b".FIT":
        return None
    header_path, annotator = folder.find(f"{path.stem}.hea"), path.suffix[1:]
    if annotator.lower() == "dat":
        if header_path:
            read_header(header_path)
        return None
    marks = read_marks(path)
    is_usual = annotator.lower() in USUAL_ANNOTATORS
    if header_path and (marks.is_whole or is_usual):
        has_beats = _share_of_beats(marks) > 0 and options.annotator is None
        return read_wfdb(header_path, replace(options, annotator=annotator) if has_beats else options)
    if is_rate(marks.tick_rate_hz) or (_share_of_beats(marks) > 0.8 and (marks.is_whole or is_usual)):
        return read_lone_annotations(path, marks, options)
    return None


def _share_of_beats(marks: Marks) -> float:
    return float(np.isin(marks.symbols, BEAT_SYMBOLS).sum() / max(len(marks.symbols), 1))


def _is_text(head: bytes) -> bool:
    """In any usual encoding. Samples of 8 bits can avoid the control codes too, but are not mostly ASCII lines."""
    for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        text = head.decode(encoding, errors="replace").lstrip("\ufeff")
        is_plain = sum(letter.isascii() for letter in text) > 0.9 * len(text)
        if is_plain and not _CONTROL_BYTE.search(text.encode()) and re.search(r"\d[\r\n]", text):
            return True
    has_lines = b"\n" in head or b"\r" in head or head.isascii()
    return has_lines and not _CONTROL_BYTE.search(head)


def _is_edf(head: bytes) -> bool:
    if head.startswith(b"\xffBIOSEMI"):
        return True
    if len(head) < 192 or re.search(rb"[\r\n]", head[:8] + head[168:256]):
        return False
    has_clock = _EDF_CLOCK_AND_SIZE.fullmatch(head[168:192]) is not None
    has_version = head[:8].rstrip(b" \0") == b"0"
    has_layout = re.fullmatch(rb" *\d{3,7}[ \0]*", head[184:192]) and re.fullmatch(rb" *\d+[ \0]*", head[252:256])
    # One faulty field must not hide the format, and a line of numbers must not pass for it.
    has_words = re.search(rb"[A-Za-z]", head[:512]) is not None
    return has_words and (has_version + has_clock + bool(has_layout) >= 2)


def _is_matlab(head: bytes) -> bool:
    if head[124:128] in (b"\x00\x01IM", b"\x01\x00MI") or head.startswith(b"MATLAB 5.0 MAT-file"):
        return True
    for order, machine in (("<", 0), (">", 1000)):  # version 4 starts with its first variable
        kind, _, _, is_complex, name_bytes = struct.unpack_from(order + "5I", head.ljust(20, b"\xff"))
        is_named = re.fullmatch(rb"[A-Za-z]\w*\0", head[20 : 20 + name_bytes])
        if 0 <= kind - machine <= 52 and kind % 10 <= 2 and is_complex <= 1 and is_named:
            return True
    return False


def _is_biopac(head: bytes) -> bool:
    """It has no signature, but starts with its revision, the header's length, the channel count and the time step."""
    for order in "<>":
        revision, header_bytes, channel_count, step_ms = struct.unpack_from(order + "2xiih4xd", head.ljust(24, b"\0"))
        if 30 <= revision <= 400 and 24 <= header_bytes <= 1_000_000 and 1 <= channel_count <= 1000 and step_ms >= 0:
            return True
    return False
