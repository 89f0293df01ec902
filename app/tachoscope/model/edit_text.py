"""What an edit changed, in words, for the audit trail."""

from collections import Counter

import numpy as np

from tachoscope.model.edit import Edit
from tachoscope.model.settings import PARAMETERS
from tachoscope.recording import Beats, Label, Span
from tachoscope.wording import format_span, format_time

_ROUNDING_S = 1e-9


def describe_changes(edit: Edit) -> str:
    parts = _beat_changes(edit.beats_removed, edit.beats_added)
    before_s, after_s = (
        sum(span.duration_s for span in spans) for spans in (edit.exclusions_removed, edit.exclusions_added)
    )
    if abs(after_s - before_s) > _ROUNDING_S:
        parts.append(f"{abs(after_s - before_s):,.1f} s {'excluded' if after_s > before_s else 'restored'}")
    if edit.span_change:
        parts.append(" → ".join(map(_span_text, edit.span_change)))
    if edit.settings_change:
        before, after = edit.settings_change
        for key, value in after.differences_from(before).items():
            parameter = PARAMETERS[key]
            parts.append(f"{parameter.label}: {parameter.show(getattr(before, key))} → {parameter.show(value)}")
    if edit.stages_change:
        old, new = edit.stages_change
        parts += [f"{stage.name} {_span_text(stage)}" for stage in new if stage not in old]
        parts += [f"{stage.name} removed" for stage in old if stage.name not in (each.name for each in new)]
    return "; ".join(parts)


def _beat_changes(removed: Beats, added: Beats) -> list[str]:
    _, old, new = np.intersect1d(removed.times_s, added.times_s, assume_unique=True, return_indices=True)
    if len(removed) == len(added) == 1 and not len(old):
        return [f"{format_time(removed.times_s[0], 3)} → {format_time(added.times_s[0], 3)}"]
    relabellings = Counter(zip(removed.labels[old].tolist(), added.labels[new].tolist(), strict=True))
    parts = [
        f"{count:,} {Label(before).name} " + ("kept" if before == after else f"→ {Label(after).name}")
        for (before, after), count in sorted(relabellings.items())
    ]
    counts = {"removed": len(removed) - len(old), "added": len(added) - len(new)}
    parts += [f"{count:,} {verb}" for verb, count in counts.items() if count]
    return parts


def _span_text(span: Span | None) -> str:
    return format_span(span.start_s, span.end_s) if span else "whole recording"
