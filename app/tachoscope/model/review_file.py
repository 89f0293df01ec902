"""The review file, NAME.tacho: versioned JSON, described in docs/review-file.md."""

import json
from dataclasses import asdict, replace
from pathlib import Path

from tachoscope.atomic_file import write_atomically
from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording, unreadable
from tachoscope.model import review_json as codec
from tachoscope.model.review import Review, ViewState
from tachoscope.model.review_json import Json
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.source import Source, content_hash, relative_location
from tachoscope.recording import Recording
from tachoscope.version import __version__

SUFFIX = ".tacho"
FORMAT = "tachoscope-review"
FORMAT_VERSION = 1


def is_review_file(path: Path) -> bool:
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            return FORMAT.encode() in file.read(64)
    except OSError:
        return False


def save_review(review: Review, path: Path) -> None:
    state, source = review.committed, review.source
    if source and path.resolve() in (source.path, *(file.resolve() for file in state.recording.files)):
        raise TachoscopeError("That file is the recording itself, which is never written to. Choose another name.")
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
        "view": asdict(review.view),
        "excluded": codec.encode_exclusions(state.excluded),
        "beats": codec.encode_beats(state.beats),
        "edits": [codec.encode_edit(edit) for edit in review.done],
        "undone_edits": [codec.encode_edit(edit) for edit in review.undone],
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in document.items())
    write_atomically(path, ("{\n" + ",\n".join(lines) + "\n}\n").encode())
    review.mark_saved(path)


def load_review(path: Path) -> Review:
    document = _read_document(path)
    try:
        source = document["source"] and _decode_source(document["source"], path)
        state = Snapshot(
            codec.decode_recording(document["recording"]),
            codec.decode_beats(document["beats"]),
            codec.decode_exclusions(document["excluded"]),
            codec.decode_span(document["span_s"]),
            codec.decode_settings(document["settings"]),
            codec.decode_stages(document.get("stages", [])),
        )
        done = [codec.decode_edit(edit) for edit in document["edits"]]
        undone = [codec.decode_edit(edit) for edit in document["undone_edits"]]
        view = _decode_view(document["view"])
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, TachoscopeError) as error:
        raise _damaged() from error
    if source and state.recording.kind == "ecg":
        recording, source = _with_trace(state.recording, source, path, state.settings.heart_speed)
        state = replace(state, recording=recording)
    return Review(state, source, done, undone, path, view)


def stage_names_in(path: Path) -> list[str]:
    """Without reading the recording. A file that does not open has none."""
    try:
        return [str(stage["name"]) for stage in _read_document(path)["stages"]]
    except (TachoscopeError, KeyError, TypeError):
        return []


def _damaged() -> TachoscopeError:
    return TachoscopeError("The review file is damaged. Open a backup of it, or open the recording to start afresh.")


def _read_document(path: Path) -> Json:
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise unreadable(error) from error
    except (ValueError, RecursionError) as error:
        raise _damaged() from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise _damaged()
    version = document.get("format_version")
    if not isinstance(version, int) or version < 1:
        raise _damaged()
    if version > FORMAT_VERSION:
        raise TachoscopeError("The review was saved by a newer version of Tachoscope. Update Tachoscope to open it.")
    return document


def _encode_source(source: Source, review_path: Path) -> Json:
    options = {key: getattr(source.options, key) for key in ("channel", "rate_hz", "unit", "kind", "annotator")}
    return {"path": relative_location(source.path, review_path), "sha256": source.sha256, "options": options}


def _decode_source(data: Json, review_path: Path) -> Source:
    location = (review_path.resolve().parent / data["path"]).resolve()
    given = data["options"]
    options = ReadOptions(
        channel=given["channel"] and str(given["channel"]),
        rate_hz=given["rate_hz"] and float(given["rate_hz"]),
        unit=given["unit"] and str(given["unit"]),
        kind=given["kind"],
        annotator=given.get("annotator") and str(given["annotator"]),
    )
    return Source(location, str(data["sha256"]), options)


def _decode_view(data: Json) -> ViewState:
    numbers: Json = {key: data[key] and float(data[key]) for key in ("gain", "start_s", "end_s", "current_beat_s")}
    switches: Json = {key: bool(data[key]) for key in ("inverted", "filtered", "colour_by_side", "show_left_out")}
    return ViewState(data["lead"] and str(data["lead"]), **numbers, **switches)


def _with_trace(stored: Recording, source: Source, review_path: Path, speed: float) -> tuple[Recording, Source]:
    """Looks for the ECG where it was, then beside the review. Without it the review opens all the same."""
    problem = "was not found"
    for candidate in dict.fromkeys([source.path, review_path.resolve().with_name(source.path.name)]):
        if not candidate.exists():
            continue
        try:
            found = read_recording(candidate, replace(source.options, heart_speed=speed))
            if content_hash(found) == source.sha256:
                return replace(stored, leads=found.leads, files=found.files), replace(source, path=candidate)
            problem = "has changed since the review was saved"
        except TachoscopeError:
            problem = "cannot be read"
    notice = (
        f"The recording {source.path.name} {problem}, so the ECG is not shown. Beats, edits and results are complete. "
        "Put the original beside the review and open the review again to see the ECG."
    )
    return replace(stored, missing_trace=notice), source
