"""A whole review as the versioned JSON of docs/review-file.md, and back."""

import json
from dataclasses import asdict
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.model import review_json as codec
from tachoscope.model.review import Review, ViewState
from tachoscope.model.review_json import Json
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.source import Source, relative_location
from tachoscope.version import __version__

FORMAT = "tachoscope-review"
FORMAT_VERSION = 1
_VIEW_NUMBERS = ("gain", "start_s", "end_s", "current_beat_s", "clock_at_start_s")
_VIEW_SWITCHES = tuple(key for key, default in asdict(ViewState()).items() if isinstance(default, bool))
_OPTION_TEXTS = ("channel", "unit", "kind", "annotator")
_NUMBERS_AT_ONCE = 500


def encode_review(review: Review, path: Path) -> bytes:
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


def decode_review(content: bytes, path: Path) -> Review:
    """Without looking for its source. Raises `TachoscopeError` if it is damaged, or from a newer version."""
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
    options = {key: getattr(source.options, key) for key in ("rate_hz", *_OPTION_TEXTS)}
    return {"path": relative_location(source.path, review_path), "sha256": source.sha256, "options": options}


def _decode_source(data: Json, review_path: Path) -> Source:
    given = data["options"]
    texts: Json = {key: given.get(key) and str(given[key]) for key in _OPTION_TEXTS}
    options = ReadOptions(rate_hz=given["rate_hz"] and float(given["rate_hz"]), **texts)
    return Source((review_path.resolve().parent / data["path"]).resolve(), str(data["sha256"]), options)


def _decode_view(data: Json) -> ViewState:
    """What the file does not know yet takes its default."""
    view = ViewState(**data)
    numbers: Json = {key: getattr(view, key) and codec.finite(getattr(view, key)) for key in _VIEW_NUMBERS}
    switches: Json = {key: bool(getattr(view, key)) for key in _VIEW_SWITCHES}
    return ViewState(view.lead and str(view.lead), **numbers, **switches)


def _dumped(value: object) -> str:
    """Long lists go in pieces: the encoder lets no other thread run while it works, the window's included."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)}: {_dumped(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list) and value and isinstance(value[0], float):
        pieces = (value[at : at + _NUMBERS_AT_ONCE] for at in range(0, len(value), _NUMBERS_AT_ONCE))
        return "[" + ", ".join(json.dumps(piece, allow_nan=False).strip("[]") for piece in pieces) + "]"
    return json.dumps(value, allow_nan=False)
