"""Recognises a signal file by its content."""

from pathlib import Path

from tachoscope.formats.options import ReadOptions
from tachoscope.recording import Recording


def read_signal_file(path: Path, options: ReadOptions) -> Recording | None:
    """None if the file is in none of these formats."""
    with path.open("rb") as file:
        is_binary = b"\0" in file.read(4096) and path.suffix not in (".txt", ".csv")
    if path.suffix != ".hea" and not (is_binary and path.with_suffix(".hea").is_file()):
        return None
    # wfdb takes most of a second to import, which an RR file should not wait for.
    from tachoscope.formats.signal_files.wfdb_annotations import DETECTOR_ANNOTATORS, REVIEWED_ANNOTATORS
    from tachoscope.formats.signal_files.wfdb_record import read_wfdb

    is_annotation = path.suffix[1:] in REVIEWED_ANNOTATORS + DETECTOR_ANNOTATORS
    return read_wfdb(path.with_suffix(".hea"), options, path if is_annotation else None)
