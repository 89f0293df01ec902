"""Picks the reader for a file."""

from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rr_text import read_rr_text
from tachoscope.formats.text import NotText
from tachoscope.recording import Lead, Recording, Span, runs_of


def read_recording(path: Path, options: ReadOptions) -> Recording:
    """Raises `TachoscopeError` for anything that cannot be read."""
    try:
        recording = _read(path, options)
    except OSError as error:
        raise unreadable(error) from error
    return replace(recording, gaps=_common_gaps(recording.leads)) if recording.leads else recording


def unreadable(error: OSError) -> TachoscopeError:
    if isinstance(error, FileNotFoundError):
        return TachoscopeError("There is no such file. Check the name, and whether it was moved or its drive removed.")
    if isinstance(error, IsADirectoryError):
        return TachoscopeError("This is a folder. Choose a recording inside it.")
    return TachoscopeError(f"The file cannot be read: {error.strerror}. Check that you may read it, and try again.")


def _read(path: Path, options: ReadOptions) -> Recording:
    record_header = Path(f"{path}.hea")
    if not path.exists() and record_header.is_file():
        path = record_header
    if path.is_file() and not path.stat().st_size:
        raise TachoscopeError("The file is empty. Choose a file that holds an ECG or RR intervals.")
    if path.suffix == ".hea":
        path.stat()
        return _read_wfdb(path, options)
    try:
        return read_rr_text(path, options)
    except NotText:
        if path.with_suffix(".hea").is_file():
            return _read_wfdb(path, options)
        if path.suffix in (".dat", ".atr"):
            raise TachoscopeError(
                f"A WFDB record needs its header. Put {path.stem}.hea in the same folder, and open that."
            ) from None
        raise


def _read_wfdb(path: Path, options: ReadOptions) -> Recording:
    # wfdb takes most of a second to import, which an RR file should not wait for.
    from tachoscope.formats.wfdb_annotations import DETECTOR_ANNOTATORS, REVIEWED_ANNOTATORS
    from tachoscope.formats.wfdb_record import read_wfdb

    is_annotation = path.suffix[1:] in REVIEWED_ANNOTATORS + DETECTOR_ANNOTATORS
    return read_wfdb(path.absolute().with_suffix(".hea"), options, path.absolute() if is_annotation else None)


def _common_gaps(leads: tuple[Lead, ...]) -> tuple[Span, ...]:
    """Where every lead is missing; while one of them runs, the beats can still be found."""
    rate_hz, count = leads[0].rate_hz, len(leads[0].samples)
    missing = np.isnan(leads[0].samples)
    if missing.any():
        at = np.flatnonzero(missing)
        indices = (np.minimum((at * lead.rate_hz / rate_hz).astype(np.intp), len(lead.samples) - 1) for lead in leads)
        missing = np.zeros(count, dtype=bool)
        missing[at] = reduce(
            np.logical_and, (np.isnan(lead.samples[i]) for lead, i in zip(leads, indices, strict=True))
        )
    return tuple(Span(int(start) / rate_hz, int(stop) / rate_hz) for start, stop in zip(*runs_of(missing), strict=True))
