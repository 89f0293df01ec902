"""Recognises a table or a device's export by its content."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from tachoscope.formats import limits, signatures
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.tables.any_table import read_any_table
from tachoscope.formats.tables.apple_watch import is_apple_watch, read_apple_watch
from tachoscope.formats.tables.apps import with_app
from tachoscope.formats.tables.empatica import is_empatica, read_empatica
from tachoscope.formats.tables.garmin_fit import read_fit
from tachoscope.formats.tables.labchart import is_labchart, read_labchart
from tachoscope.formats.tables.movesense import is_movesense, read_movesense
from tachoscope.formats.tables.opensignals import is_opensignals, read_opensignals
from tachoscope.formats.tables.parsing import parse_table
from tachoscope.formats.tables.polar_hrm import is_polar_hrm, read_polar_hrm
from tachoscope.formats.tables.separators import is_comment
from tachoscope.formats.tables.text import SAVE_AS_UTF8, NotText, decode_text, plain
from tachoscope.formats.tables.workbook import read_workbook
from tachoscope.recording import Recording

_TITLE_LETTERS = 4096
_DEVICES = (
    (is_labchart, read_labchart),
    (is_opensignals, read_opensignals),
    (is_polar_hrm, read_polar_hrm),
    (is_empatica, read_empatica),
    (is_apple_watch, read_apple_watch),
    (is_movesense, read_movesense),
)
_DOCUMENT = re.compile(r'\s*+(<[?!a-zA-Z]|\[?\s*+\{\s*+"|%PDF|\{\\rtf)')  # markup, JSON, PDF or RTF
_SIMULATED = re.compile(r"(?<!not )(?<!non-)\bsimulated\b", re.I)


def read_table_file(path: Path, options: ReadOptions) -> Recording:
    """The last reader in line: it refuses what it does not know."""
    try:
        return _read(path, options)
    except NotText:
        if path.suffix.lower() in (".dat", ".atr"):
            raise NotText(
                "On its own, the file is in no format that Tachoscope reads. "
                "If it is part of a WFDB record, that needs its .hea file in the same folder."
            ) from None
        raise


def _read(path: Path, options: ReadOptions) -> Recording:
    with path.open("rb") as file:
        head = file.read(signatures.HEAD_BYTES)
    if signatures.is_fit(head):
        return read_fit(path, options)
    if signatures.is_zip(head):
        recording = read_workbook(path, options, partial(_read_text, path))
        return replace(recording, format_name=f"{recording.format_name} (xlsx)")
    if signatures.is_old_office(head):
        raise NotText("An old or locked Office file is in no format that Tachoscope reads: save it as plain xlsx.")
    decode_text(head)  # a large binary file is refused before it is read
    limits.check_bytes(path.stat().st_size, limits.LARGEST_TEXT_BYTES)
    text, is_sure = decode_text(path.read_bytes())
    text = plain(text)
    recording = _read_text(path, text, options)
    words = [*recording.alternatives.channels, *(marker.text for marker in recording.markers)]
    if is_sure or "".join(words).isascii():
        return recording
    return recording.with_warning(f"The file's encoding is unclear, so names and events may be garbled. {SAVE_AS_UTF8}")


def _read_text(path: Path, text: str, options: ReadOptions) -> Recording:
    if read_device := next((read for recognises, read in _DEVICES if recognises(text)), None):
        recording = read_device(path, text, options)
    elif _DOCUMENT.match(text):
        raise NotText
    else:
        table = parse_table(text, options)
        recording = with_app(read_any_table(path, table, options), path, table)
    first, *others = text[:_TITLE_LETTERS].lstrip().split("\n")
    return replace(recording, simulated=any(map(_SIMULATED.search, [first, *filter(is_comment, others)])))
