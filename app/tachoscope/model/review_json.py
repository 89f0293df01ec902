"""The parts of a review as JSON values, and back. Decoding raises KeyError, TypeError or ValueError on damage."""

import base64
import math
import zlib
from datetime import datetime
from typing import Any

import numpy as np

from tachoscope.formats import limits
from tachoscope.model.edit import Edit
from tachoscope.model.settings import Settings
from tachoscope.model.stages import Stage
from tachoscope.recording import NO_BEATS, Beats, Codes, Event, Exclusion, Label, Lead, Origin, Recording, Span

Json = dict[str, Any]

_LABEL_LETTERS = "".join(label.name for label in Label)
_ORIGIN_LETTERS = "famc"  # file, automatic, manual, confirmed
_STAGE_TEXTS = ("name", "colour", "role", "test")
_LARGEST_EMBEDDED_LEAD_BYTES = 200_000_000


def encode_beats(beats: Beats) -> Json:
    return {
        "times_s": beats.times_s.tolist(),
        "labels": _letters(beats.labels, _LABEL_LETTERS),
        "origins": _letters(beats.origins, _ORIGIN_LETTERS),
        # Read as one UTF-32 text, since a loop over a day of beats would stall the window.
        "symbols": beats.symbols.astype("<U1").tobytes().decode("utf-32-le").replace("\0", " "),
        "confidences_pct": beats.confidences_pct.tolist(),
        "reasons": beats.reasons.tolist(),
    }


def _letters(codes: Codes, alphabet: str) -> str:
    return np.frombuffer(alphabet.encode(), np.uint8)[codes].tobytes().decode()


def decode_beats(data: Json) -> Beats:
    times_s = np.array(data["times_s"], dtype=np.float64)
    columns = [
        [_LABEL_LETTERS.index(letter) for letter in data["labels"]],
        [_ORIGIN_LETTERS.index(letter) for letter in data["origins"]],
        [symbol.strip() for symbol in data["symbols"]],
        data["confidences_pct"],
        data["reasons"],
    ]
    if times_s.ndim != 1 or any(len(column) != len(times_s) for column in columns):
        raise ValueError("the columns of the beats differ in length")
    if not np.all(np.abs(times_s) <= limits.LONGEST_RECORDING_S) or np.any(np.diff(times_s) <= 0):
        raise ValueError("the beats are out of order")
    return Beats.create(times_s, *columns)


def encode_span(span: Span | None) -> list[float] | None:
    return [span.start_s, span.end_s] if span else None


def decode_span(data: list[float] | None) -> Span | None:
    return None if data is None else Span(*_checked_ends(*data))


def finite(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError("a number is not finite")
    return float(value)


def _checked_ends(start_s: float, end_s: float) -> tuple[float, float]:
    if finite(start_s) > finite(end_s):
        raise ValueError("a span ends before it starts")
    return float(start_s), float(end_s)


def encode_exclusions(exclusions: tuple[Exclusion, ...]) -> list[Json]:
    return [
        {"span_s": encode_span(exclusion), "reason": exclusion.reason, "origin": exclusion.origin.name.lower()}
        for exclusion in exclusions
    ]


def decode_exclusions(data: list[Json]) -> tuple[Exclusion, ...]:
    return tuple(
        Exclusion(*_checked_ends(*item["span_s"]), str(item["reason"]), Origin[item["origin"].upper()]) for item in data
    )


def encode_stages(stages: tuple[Stage, ...]) -> list[Json]:
    return [{"span_s": encode_span(stage), **{key: getattr(stage, key) for key in _STAGE_TEXTS}} for stage in stages]


def decode_stages(data: list[Json]) -> tuple[Stage, ...]:
    return tuple(Stage(*_checked_ends(*item["span_s"]), *(str(item[key]) for key in _STAGE_TEXTS)) for item in data)


def decode_settings(data: Json) -> Settings:
    """A setting that the file does not know yet takes its default."""
    return Settings().with_values(data)


def encode_edit(edit: Edit) -> Json:
    data: Json = {"name": edit.name, "made_at": edit.made_at, "origin": edit.origin.name.lower()}
    if edit.changes_beats:
        data["beats"] = [encode_beats(edit.beats_removed), encode_beats(edit.beats_added)]
    if edit.exclusions_removed or edit.exclusions_added:
        data["excluded"] = [encode_exclusions(edit.exclusions_removed), encode_exclusions(edit.exclusions_added)]
    if edit.span_change:
        data["span_s"] = [encode_span(span) for span in edit.span_change]
    if edit.settings_change:
        data["settings"] = [settings.as_dict() for settings in edit.settings_change]
    if edit.stages_change:
        data["stages"] = [encode_stages(stages) for stages in edit.stages_change]
    if edit.comment_change:
        data["comment"] = list(edit.comment_change)
    return data


def decode_edit(data: Json) -> Edit:
    def pair(key: str, decode: Any) -> Any:
        if key not in data:
            return None
        before, after = data[key]
        return decode(before), decode(after)

    beats_removed, beats_added = pair("beats", decode_beats) or (NO_BEATS, NO_BEATS)
    exclusions_removed, exclusions_added = pair("excluded", decode_exclusions) or ((), ())
    return Edit(
        str(data["name"]),
        beats_removed,
        beats_added,
        exclusions_removed,
        exclusions_added,
        span_change=pair("span_s", decode_span),
        settings_change=pair("settings", decode_settings),
        stages_change=pair("stages", decode_stages),
        comment_change=pair("comment", str),
        origin=Origin[data["origin"].upper()],
        made_at=str(data["made_at"]),
    )


def encode_recording(recording: Recording, embed_leads: bool) -> Json:
    return {
        "name": recording.name,
        "kind": recording.kind,
        "duration_s": recording.duration_s,
        "format_name": recording.format_name,
        "start_time": recording.start_time and recording.start_time.isoformat(),
        "markers": [{"time_s": float(marker.time_s), "text": marker.text} for marker in recording.markers],
        "channel": recording.channel,
        "rate_hz": recording.rate_hz,
        "gaps_s": [encode_span(gap) for gap in recording.gaps],
        "simulated": recording.simulated,
        "assumptions": list(recording.assumptions),
        "warnings": list(recording.warnings),
        "leads": [_encode_lead(lead) for lead in recording.leads] if embed_leads else [],
    }


def decode_recording(data: Json) -> Recording:
    if data["kind"] not in ("ecg", "rr", "beats") or not 0 < data["duration_s"] <= limits.LONGEST_RECORDING_S:
        raise ValueError("the recording's kind or duration is impossible")
    return Recording(
        name=str(data["name"]),
        kind=data["kind"],
        duration_s=float(data["duration_s"]),
        format_name=str(data.get("format_name", "")),
        start_time=datetime.fromisoformat(data["start_time"]) if data.get("start_time") else None,
        markers=tuple(map(_decode_marker, data.get("markers", []))),
        leads=tuple(map(_decode_lead, data["leads"])),
        channel=data["channel"] and str(data["channel"]),
        rate_hz=data["rate_hz"] and float(data["rate_hz"]),
        gaps=tuple(Span(*_checked_ends(*gap)) for gap in data["gaps_s"]),
        simulated=bool(data["simulated"]),
        assumptions=tuple(map(str, data["assumptions"])),
        warnings=tuple(map(str, data["warnings"])),
    )


def _decode_marker(data: Json) -> Event:
    return Event(finite(data["time_s"]), str(data["text"]))


def _encode_lead(lead: Lead) -> Json:
    packed = base64.b64encode(zlib.compress(lead.samples.astype("<f4").tobytes()))
    return {"name": lead.name, "rate_hz": lead.rate_hz, "unit": lead.unit, "samples": packed.decode("ascii")}


def _decode_lead(data: Json) -> Lead:
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.b64decode(data["samples"]), _LARGEST_EMBEDDED_LEAD_BYTES)
    except zlib.error as error:
        raise ValueError("a lead does not unpack") from error
    if not unpacker.eof or not content or not 0 < data["rate_hz"] < math.inf:
        raise ValueError("a lead is incomplete")
    return Lead(str(data["name"]), float(data["rate_hz"]), np.frombuffer(content, "<f4"), str(data["unit"]))
