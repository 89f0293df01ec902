"""Where a review's recording came from, and whether it is still the same."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import unreadable
from tachoscope.recording import Recording


@dataclass(frozen=True)
class Source:
    path: Path
    sha256: str
    options: ReadOptions

    @classmethod
    def of(cls, recording: Recording, options: ReadOptions) -> "Source":
        return cls(recording.files[0].resolve(), content_hash(recording), options)


def content_hash(recording: Recording) -> str:
    """SHA-256 of the recording's files, one after another. Annotation files are not part of it."""
    digest = hashlib.sha256()
    try:
        for path in recording.files:
            with path.open("rb") as file:
                while block := file.read(1 << 20):
                    digest.update(block)
    except OSError as error:
        raise unreadable(error) from error
    return digest.hexdigest()


def relative_location(file: Path, written_in: Path) -> str:
    """How one file names another, so that both can move together."""
    try:
        return Path(os.path.relpath(file, written_in.resolve().parent)).as_posix()
    except ValueError:  # on another Windows drive
        return file.as_posix()
