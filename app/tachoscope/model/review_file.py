"""The review file, NAME.tacho: versioned JSON, described in docs/review-file.md."""

import hashlib
import json
import math
from dataclasses import asdict, replace
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import head_of, unreadable
from tachoscope.model import review_json as codec
from tachoscope.model.review import Review, ViewState
from tachoscope.model.review_json import Json
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.source import Source, relative_location, with_trace
from tachoscope.version import __version__

SUFFIX = ".tacho"
FORMAT = "tachoscope-review"
FORMAT_VERSION = 1
_VIEW_NUMBERS = ("gain", "start_s", "end_s", "current_beat_s", "clock_at_start_s")


class ChangedElsewhere(TachoscopeError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path.name} was changed after you opened it, perhaps in another window.")


def is_review_file(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or FORMAT.encode() in head_of(path, 64)


def review_bytes(review: Review, path: Path) -> bytes:
    """What a file at `path` would hold."""
    state, source = review.committed, review.source
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "source": source and _encode_source(source, path),
        # A simulation has no file to find again, so its trace travels in the review.
        "recording": codec.encode_recording(state.recording, embed_leads=source is None),
        "settings": state.settings.as_dict(),
        "span_s": codec.encode_span(state.span),
        "stages": codec.encode_stages(state.stages),
        "comment": state.comment,
        "view": asdict(review.view),
        "excluded": codec.encode_exclusions(state.excluded),
        "beats": codec.encode_beats(state.beats),
        "edits": [codec.encode_edit(edit) for edit in review.done],
        "undone_edits": [codec.encode_edit(edit) for edit in review.undone],
    }
    lines = (f"{json.dumps(key)}: {_dumped(value)}" for key, value in document.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def save_review(review: Review, path: Path, over_changes: bool = False) -> None:
    """Raises `ChangedElsewhere` if the review's own file is no longer as it was, unless `over_changes` is set."""
    review.file_sha256 = write_review(review, path, over_changes)
    review.mark_saved(path)


def write_review(review: Review, path: Path, over_changes: bool) -> str:
    """Leaves the review as it is, and returns the hash of the file."""
    source = review.source
    if source and path.resolve() in (source.path, *(file.resolve() for file in review.committed.recording.files)):
        raise TachoscopeError("That file is the recording itself, which is never written to. Choose another name.")
    content = review_bytes(review, path)
    existing = _content_of(path) if path.is_file() else b""
    if existing and hashlib.sha256(existing).hexdigest() != review.file_sha256:
        try:
            _decode(existing, path)
        except TachoscopeError:
            problem = (
                f"{path.name} is damaged or from a newer Tachoscope. It may still be needed, so choose another name."
            )
            raise TachoscopeError(problem) from None
        if review.path and review.path.resolve() == path.resolve() and not over_changes:
            raise ChangedElsewhere(path)
    write_atomically(path, content)
    return hashlib.sha256(content).hexdigest()


def load_review(path: Path) -> Review:
    """The ECG is looked for where it was, then beside the review. Without it the review opens all the same."""
    content = _content_of(path)
    review = _decode(content, path)
    review.file_sha256 = hashlib.sha256(content).hexdigest()
    if review.source and review.state.recording.kind == "ecg":
        places = [review.source.path, path.resolve().with_name(review.source.path.name)]
        review.relink(*with_trace(review.state.recording, review.source, places, review.state.settings.heart_speed))
    return review


def stage_names_in(path: Path) -> list[str]:
    """Without reading the recording. A file that does not open has none."""
    try:
        return [stage.name for stage in _decode(_content_of(path), path).state.stages]
    except TachoscopeError:
        return []


def _dumped(value: object) -> str:
    """Long lists go in pieces: the encoder lets no other thread run while it works, the window's included."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)}: {_dumped(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list) and value and isinstance(value[0], float):
        return (
            "["
            + ", ".join(json.dumps(value[at : at + 5000], allow_nan=False)[1:-1] for at in range(0, len(value), 5000))
            + "]"
        )
    return json.dumps(value, allow_nan=False)


def _content_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise unreadable(error) from error


def _decode(content: bytes, path: Path) -> Review:
    damaged = TachoscopeError("The review file is damaged. Open a backup of it, or open the recording to start afresh.")
    try:
        document = json.loads(content)
        version = document["format_version"]
        if document["format"] != FORMAT or not isinstance(version, int) or version < 1:
            raise damaged
        if version <= FORMAT_VERSION:
            return _decode_document(document, path)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError, TachoscopeError) as error:
        raise damaged from error
    raise TachoscopeError("The review was saved by a newer version of Tachoscope. Update Tachoscope to open it.")


def _decode_document(document: Json, path: Path) -> Review:
    state = Snapshot(
        codec.decode_recording(document["recording"]),
        codec.decode_beats(document["beats"]),
        codec.decode_exclusions(document["excluded"]),
        codec.decode_span(document["span_s"]),
        codec.decode_settings(document["settings"]),
        codec.decode_stages(document.get("stages", [])),
        str(document.get("comment", "")),
    )
    done, undone = ([codec.decode_edit(edit) for edit in document[key]] for key in ("edits", "undone_edits"))
    source = _decode_source(document["source"], path) if document["source"] else None
    return Review(state, source, done, undone, path, _decode_view(document["view"]))


def _encode_source(source: Source, review_path: Path) -> Json:
    options = {key: getattr(source.options, key) for key in ("channel", "rate_hz", "unit", "kind", "annotator")}
    return {"path": relative_location(source.path, review_path), "sha256": source.sha256, "options": options}


def _decode_source(data: Json, review_path: Path) -> Source:
    given = data["options"]
    texts: Json = {key: given.get(key) and str(given[key]) for key in ("channel", "unit", "kind", "annotator")}
    options = ReadOptions(rate_hz=given["rate_hz"] and float(given["rate_hz"]), **texts)
    return Source((review_path.resolve().parent / data["path"]).resolve(), str(data["sha256"]), options)


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError("a number is not finite")
    return float(value)


def _decode_view(data: Json) -> ViewState:
    """What the file does not know yet takes its default."""
    view = replace(ViewState(), **data)
    numbers: Json = {key: getattr(view, key) and _finite(getattr(view, key)) for key in _VIEW_NUMBERS}
    switches: Json = {
        key: bool(value) for key, value in asdict(view).items() if isinstance(getattr(ViewState(), key), bool)
    }
    return ViewState(view.lead and str(view.lead), **numbers, **switches)
