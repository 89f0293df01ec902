"""Opens and saves NAME.tacho, and never over something that would be lost."""

import hashlib
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.formats.reading import head_of, unreadable
from tachoscope.model.review import Review
from tachoscope.model.review_document import FORMAT, decode_review, encode_review
from tachoscope.model.source import with_trace

SUFFIX = ".tacho"
_HEAD_BYTES = 64  # the format is named on the first lines


class ChangedElsewhere(TachoscopeError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path.name} was changed after you opened it, perhaps in another window.")


def is_review_file(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or FORMAT.encode() in head_of(path, _HEAD_BYTES)


def save_review(review: Review, path: Path, over_changes: bool = False) -> None:
    """Raises `ChangedElsewhere` if the review's own file is no longer as it was, unless `over_changes` is set."""
    review.file_sha256 = write_review(review, path, over_changes)
    review.mark_saved(path)


def write_review(review: Review, path: Path, over_changes: bool) -> str:
    """Leaves the review as it is, and returns the hash of the file."""
    source = review.source
    if source and path.resolve() in (source.path, *(file.resolve() for file in review.committed.recording.files)):
        raise TachoscopeError("That file is the recording itself, which is never written to. Choose another name.")
    content = encode_review(review, path)
    existing = _content_of(path) if path.is_file() else b""
    if existing and hashlib.sha256(existing).hexdigest() != review.file_sha256:
        try:
            decode_review(existing, path)
        except TachoscopeError:
            raise TachoscopeError(
                f"{path.name} is damaged or from a newer Tachoscope. It may still be needed, so choose another name."
            ) from None
        if review.path and review.path.resolve() == path.resolve() and not over_changes:
            raise ChangedElsewhere(path)
    write_atomically(path, content)
    return hashlib.sha256(content).hexdigest()


def load_review(path: Path) -> Review:
    """The ECG is looked for where it was, then beside the review. Without it the review opens all the same."""
    content = _content_of(path)
    review = decode_review(content, path)
    review.file_sha256 = hashlib.sha256(content).hexdigest()
    if review.source and review.state.recording.kind == "ecg":
        places = [review.source.path, path.resolve().with_name(review.source.path.name)]
        review.relink(*with_trace(review.state.recording, review.source, places, review.state.settings.heart_speed))
    return review


def stage_names_in(path: Path) -> list[str]:
    """Without reading the recording. A file that does not open has none."""
    review = _peek(path)
    return [stage.name for stage in review.state.stages] if review else []


def source_path_in(path: Path) -> Path | None:
    """Where a saved review's recording was. None for any other file."""
    review = _peek(path) if is_review_file(path) else None
    return review.source.path if review and review.source else None


def _peek(path: Path) -> Review | None:
    try:
        return decode_review(_content_of(path), path)
    except TachoscopeError:
        return None


def _content_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise unreadable(error) from error
