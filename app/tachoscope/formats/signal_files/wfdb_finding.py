"""From any file of a WFDB record to its header."""

import re
from collections.abc import Iterator
from os.path import commonprefix
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.signal_files.folder import Folder
from tachoscope.formats.signal_files.wfdb_header import LARGEST_HEADER_BYTES, Header, parse_header, read_header

_MOST_HEADERS_SEARCHED = 2000
_SIGNAL_OR_SEGMENT_LINE = re.compile(rb"^[ \t]*(\S*[A-Za-z~]\S*[ \t]+\d|\S+/\d+[ \t]+\d)", re.MULTILINE)


def is_header(path: Path, head: bytes) -> bool:
    """`head` is the start of the file, which is text."""
    if not _SIGNAL_OR_SEGMENT_LINE.search(head) and path.suffix.lower() != ".hea":
        return False
    try:
        header = read_header(path)
    except TachoscopeError:
        # Its reader then says what is wrong, unless this is only a list of numbers with that extension.
        return path.suffix.lower() == ".hea" and re.search(rb"[A-Za-z]", head) is not None
    if path.suffix.lower() == ".hea":
        return True
    # The rows of a table can read like a header too, but they name no files.
    folder = Folder(path.parent)
    names = [signal.file_name for signal in header.signals] + [f"{name}.hea" for name, _ in header.segments]
    return any(folder.find(name) for name in names)


def header_of_signal_file(path: Path, folder: Folder) -> Path | None:
    """For a file of a segment, the header of the whole record."""
    name = path.name.casefold()
    for header_path, header in _headers_mentioning(path.name, folder):
        if any(signal.file_name.casefold() == name for signal in header.signals):
            stem = header_path.stem.casefold()
            wholes = (
                whole_path
                for whole_path, whole in _headers_mentioning(header_path.stem, folder)
                if any(segment.casefold() == stem for segment, _ in whole.segments)
            )
            return next(wholes, header_path)
    return None


def _headers_mentioning(word: str, folder: Folder) -> Iterator[tuple[Path, Header]]:
    """Those whose name is most like the word come first."""
    folded = word.casefold()
    names = [name for name in folder.names if name.casefold().endswith(".hea")]
    names.sort(key=lambda name: -len(commonprefix([name.casefold(), folded])))  # noqa: RUF071 (names, not paths)
    for name in names[:_MOST_HEADERS_SEARCHED]:
        try:
            with (folder.path / name).open("rb") as file:
                content = file.read(LARGEST_HEADER_BYTES + 1)
            if folded in content.decode(errors="replace").casefold():
                yield folder.path / name, parse_header(content)
        except (OSError, TachoscopeError):
            continue  # another record's trouble
