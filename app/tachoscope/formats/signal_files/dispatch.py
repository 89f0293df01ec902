"""Hands a signal file to its reader. The readers of rarer formats are imported only when needed."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats import signatures
from tachoscope.formats.annotated import BEAT_SYMBOLS
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import is_rate
from tachoscope.formats.signal_files.edf import read_edf
from tachoscope.formats.signal_files.folder import Folder
from tachoscope.formats.signal_files.ishne import read_ishne
from tachoscope.formats.signal_files.ishne_header import ANNOTATION_MAGIC, SIGNAL_MAGIC
from tachoscope.formats.signal_files.wfdb_finding import header_of_signal_file, is_header
from tachoscope.formats.signal_files.wfdb_header import read_header
from tachoscope.formats.signal_files.wfdb_marks import USUAL_ANNOTATORS, Marks, read_marks
from tachoscope.formats.signal_files.wfdb_record import read_lone_annotations, read_wfdb
from tachoscope.recording import Recording

_LEAST_SHARE_OF_BEATS = 0.8


def read_signal_file(path: Path, options: ReadOptions) -> Recording | None:
    """None if the file is in none of these formats."""
    with path.open("rb") as file:
        head = file.read(signatures.HEAD_BYTES)
    if head.startswith((SIGNAL_MAGIC, ANNOTATION_MAGIC)):
        return read_ishne(path, options)
    if signatures.is_edf(head):
        return read_edf(path, options)
    if signatures.is_text(head):
        return read_wfdb(path, options) if is_header(path, head) else None
    if path.suffix.lower() == ".hea" and is_header(path, head) and not signatures.is_matlab(head):
        return read_wfdb(path, options)
    # Before the other binary formats: samples can spell anything, and WFDB also keeps them in MATLAB files.
    folder = Folder(path.parent)
    if header_path := header_of_signal_file(path, folder):
        return read_wfdb(header_path, options)
    if signatures.is_hdf5(head):
        raise TachoscopeError(
            "This is a MATLAB 7.3 or HDF5 file, which cannot be read. "
            "Load it in MATLAB and save it again with save('name.mat', '-v7')."
        )
    if signatures.is_matlab(head):
        from tachoscope.formats.signal_files.matlab import read_matlab

        return read_matlab(path, options)
    if signatures.is_biopac(head):
        from tachoscope.formats.signal_files.biopac import read_biopac

        return read_biopac(path, options)
    return _read_wfdb_companion(path, head, folder, options)


def _read_wfdb_companion(path: Path, head: bytes, folder: Folder, options: ReadOptions) -> Recording | None:
    """An annotation file, which has no signature, or the signal file of a damaged header."""
    if signatures.is_zip(head) or signatures.is_fit(head):
        return None
    header_path, annotator = folder.find(f"{path.stem}.hea"), path.suffix[1:]
    if annotator.lower() == "dat":
        if header_path:
            read_header(header_path)  # to raise the error that says what is wrong with it
        return None
    marks = read_marks(path)
    is_usual = annotator.lower() in USUAL_ANNOTATORS
    if header_path and (marks.is_whole or is_usual):
        has_beats = _share_of_beats(marks) > 0 and options.annotator is None
        return read_wfdb(header_path, replace(options, annotator=annotator) if has_beats else options)
    if is_rate(marks.tick_rate_hz) or (_share_of_beats(marks) > _LEAST_SHARE_OF_BEATS and (marks.is_whole or is_usual)):
        return read_lone_annotations(path, marks, options)
    return None


def _share_of_beats(marks: Marks) -> float:
    return float(np.isin(marks.symbols, BEAT_SYMBOLS).sum() / max(len(marks.symbols), 1))
