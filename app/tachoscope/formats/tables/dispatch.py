"""Recognises a table or a device's export by its content."""

from pathlib import Path

from tachoscope.formats.options import ReadOptions
from tachoscope.formats.tables.rr_text import read_rr_text
from tachoscope.recording import Recording


def read_table_file(path: Path, options: ReadOptions) -> Recording:
    """The last reader in line: it refuses what it does not know."""
    return read_rr_text(path, options)
