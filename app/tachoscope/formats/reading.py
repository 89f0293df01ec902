"""Reads a file of any format, and applies the checks that hold for all of them."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.signal_files.dispatch import read_signal_file
from tachoscope.formats.signal_files.scratch import pieces_of
from tachoscope.formats.tables.dispatch import read_table_file
from tachoscope.recording import Lead, Recording, Span
from tachoscope.scratch_map import release_memory
from tachoscope.wording import counted


def read_recording(path: Path, options: ReadOptions) -> Recording:
    """Raises `TachoscopeError` for anything that cannot be read."""
    path = path.absolute()
    try:
        if not path.exists() and Path(f"{path}.hea").is_file():
            path = Path(f"{path}.hea")  # WFDB's own tools name a record with no extension
        if path.is_file() and not path.stat().st_size:
            raise TachoscopeError("The file is empty. Choose a file that holds an ECG or RR intervals.")
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise TachoscopeError("This is a device or a pipe. Save its data to a file, and open that.")
        recording = read_signal_file(path, options) or read_table_file(path, options)
    except OSError as error:
        raise unreadable(error) from error
    except MemoryError:
        raise TachoscopeError("The recording does not fit in memory. Close other programs, or split it.") from None
    limits.check_size(recording.duration_s, len(recording.beats or ()))
    if recording.leads:
        recording = replace(recording, gaps=_common_gaps(recording.leads))
    markers = tuple(sorted(marker for marker in recording.markers if 0 <= marker.time_s <= recording.duration_s))
    if dropped_count := len(recording.markers) - len(markers):
        recording = recording.with_warning(f"Dropped {counted(dropped_count, 'event marker')} outside the recording.")
    return replace(recording, markers=markers)


def head_of(path: Path, byte_count: int) -> bytes:
    """For telling what a file is. Empty if it cannot be read; the reader then says why."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(byte_count)
    except OSError:
        return b""


def unreadable(error: OSError) -> TachoscopeError:
    if isinstance(error, FileNotFoundError):
        return TachoscopeError("There is no such file. Check the name, and whether it was moved or its drive removed.")
    if isinstance(error, IsADirectoryError):
        return TachoscopeError("This is a folder. Choose a recording inside it.")
    return TachoscopeError(f"The file cannot be read: {error.strerror}. Check that you may read it, and try again.")


def _common_gaps(leads: tuple[Lead, ...]) -> tuple[Span, ...]:
    """Where every lead is missing; while one of them runs, the beats can still be found."""
    rate_hz = leads[0].rate_hz
    edges: list[int] = []
    was_missing, done = False, 0
    for piece in pieces_of(leads[0].samples):
        missing = np.isnan(piece)
        for lead in leads[1:]:
            at = np.flatnonzero(missing)
            places = ((done + at) * lead.rate_hz / rate_hz).astype(np.intp)
            missing[at] = np.isnan(lead.samples.take(places, mode="clip"))
            release_memory(lead.samples)
        edges += (done + np.flatnonzero(np.diff(missing, prepend=was_missing))).tolist()
        was_missing, done = missing[-1], done + len(piece)
    edges += [done] if was_missing else []
    return tuple(Span(start / rate_hz, stop / rate_hz) for start, stop in zip(edges[::2], edges[1::2], strict=True))
