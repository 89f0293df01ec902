"""Edits of excluded spans, the analysis span, the settings and the comment. None means that nothing would change."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from tachoscope.model.edit import Edit
from tachoscope.model.settings import PARAMETERS, Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Exclusion, Origin, Span
from tachoscope.wording import format_span

_AnySpan = TypeVar("_AnySpan", bound=Span)


def subtract(spans: Iterable[_AnySpan], cuts: Iterable[Span]) -> list[_AnySpan]:
    """What is left of the spans outside the cuts."""
    left = list(spans)
    for cut in cuts:
        pieces = []
        for span in left:
            if not span.overlaps(cut):
                pieces.append(span)
                continue
            if span.start_s < cut.start_s:
                pieces.append(replace(span, end_s=cut.start_s))
            if span.end_s > cut.end_s:
                pieces.append(replace(span, start_s=cut.end_s))
        left = pieces
    return left


def exclude_spans(state: Snapshot, spans: Sequence[Span]) -> Edit | None:
    """`spans` must not overlap each other."""
    spans = [span for span in map(state.cut_to_recording, spans) if span.duration_s > 0]
    if not subtract(spans, state.excluded):
        return None
    touched = _touched(state, spans)
    added = [Exclusion(span.start_s, span.end_s, "Excluded by hand", Origin.MANUAL) for span in spans]
    return Edit(
        f"Exclude {_naming(spans)}", exclusions_removed=touched, exclusions_added=(*subtract(touched, spans), *added)
    )


def restore_spans(state: Snapshot, spans: Sequence[Span]) -> Edit | None:
    touched = _touched(state, spans)
    if not touched:
        return None
    return Edit(
        f"Restore {_naming(spans)}", exclusions_removed=touched, exclusions_added=tuple(subtract(touched, spans))
    )


def accept_exclusion(exclusion: Exclusion) -> Edit:
    confirmed = replace(exclusion, origin=Origin.CONFIRMED)
    return Edit(
        f"Accept excluding {_naming([exclusion])}", exclusions_removed=(exclusion,), exclusions_added=(confirmed,)
    )


def set_analysis_span(state: Snapshot, span: Span | None) -> Edit | None:
    if span is not None:
        span = state.cut_to_recording(span)
        if span.duration_s <= 0:
            return None
    if span == state.recording.extent:
        span = None
    if span == state.span:
        return None
    return Edit(f"Analyse {_naming([span]) if span else 'the whole recording'}", span_change=(state.span, span))


def change_settings(state: Snapshot, settings: Settings) -> Edit | None:
    changes = settings.differences_from(state.settings)
    if not changes:
        return None
    name = f"Change {len(changes)} settings"
    if "preset" in changes:
        name = f"Use the preset {PARAMETERS['preset'].show(settings.preset)}"
    elif len(changes) == 1:
        [(key, value)] = changes.items()
        name = f"Set {PARAMETERS[key].label} to {PARAMETERS[key].show(value)}"
    return Edit(name, settings_change=(state.settings, settings))


def set_comment(state: Snapshot, comment: str) -> Edit | None:
    return None if comment == state.comment else Edit("Change the comment", comment_change=(state.comment, comment))


def _touched(state: Snapshot, spans: Sequence[Span]) -> tuple[Exclusion, ...]:
    return tuple(exclusion for exclusion in state.excluded if any(exclusion.overlaps(span) for span in spans))


def _naming(spans: Sequence[Span]) -> str:
    return format_span(spans[0].start_s, spans[0].end_s) if len(spans) == 1 else f"{len(spans)} spans"
