"""Where a review's recording came from, and whether it is still the same."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording, unreadable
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
                hashlib.file_digest(file, lambda: digest)
    except OSError as error:
        raise unreadable(error) from error
    return digest.hexdigest()


def relative_location(file: Path, written_in: Path) -> str:
    """How one file names another, so that both can move together."""
    try:
        return Path(os.path.relpath(file, written_in.resolve().parent)).as_posix()
    except ValueError:  # on another Windows drive
        return file.as_posix()


def with_trace(
    stored: Recording, source: Source, places: Sequence[Path], heart_speed: float
) -> tuple[Recording, Source]:
    """The stored recording with its leads, from the first place with the very same file; or why it has none."""
    problem = "was not found"
    for place in dict.fromkeys(places):
        if not place.exists():
            continue
        try:
            found = read_recording(place, replace(source.options, heart_speed=heart_speed))
            if content_hash(found) == source.sha256:
                linked = replace(stored, leads=found.leads, files=found.files, missing_trace=None)
                return linked, replace(source, path=found.files[0].resolve())
            problem = "has changed since the review was saved"
        except TachoscopeError:
            problem = "cannot be read"
    notice = (
        f"The recording {source.path.name} {problem}, so the ECG is not shown. Beats, edits and results are complete."
    )
    return replace(stored, missing_trace=notice), source
