"""Runs detection and labelling, the first time or again. Running it again keeps what the user did by hand."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.span_edits import subtract
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Beats, Origin, Recording, Span, overlapping

if TYPE_CHECKING:
    from tachoscope.beats.automatic import Findings

_SAME_BEAT_S = 0.12


def run_automatic_step(
    recording: Recording,
    known: Beats | None,
    speed: float,
    only_lead: str | None = None,
    progress: Progress = ignore_progress,
) -> "Findings":
    """Labels the `known` beats or, with none, finds them in the ECG. A fast heart is judged in slow motion."""
    from tachoscope.beats.automatic import Findings, find_beats, label_by_timing  # SciPy is slow to import

    if known is not None:
        slow = label_by_timing(known.times_s * speed, [gap.scaled(speed) for gap in recording.gaps])

        def beat_at(slow_s: float) -> float:
            return float(known.times_s[slow.beats.nearest(slow_s)])  # dividing would not give the very same time

        exclusions = (
            replace(span, start_s=beat_at(span.start_s), end_s=beat_at(span.end_s)) for span in slow.exclusions
        )
        return Findings(slow.beats.with_columns(times_s=known.times_s), tuple(exclusions))
    first = recording.lead(only_lead)
    others = [] if only_lead else [lead for lead in recording.leads if lead is not first]
    slow = find_beats([lead.slowed(speed) for lead in (first, *others)], progress)
    findings = Findings(
        slow.beats.with_columns(times_s=slow.beats.times_s / speed),
        tuple(span.scaled(1 / speed) for span in slow.exclusions),
    )
    if len(findings.beats) < 3:
        raise TachoscopeError(
            f"Fewer than three heartbeats were found in {recording.duration_s:,.0f} s of signal. "
            "The recording may be too short, or the channel may hold no ECG: try another channel or recording."
        )
    return findings


def detect_again(
    state: Snapshot, history: Sequence[Edit], only_lead: str | None = None, progress: Progress = ignore_progress
) -> Edit | None:
    """Without an ECG the beats stay where they are, and only their labels are decided again."""
    has_ecg, speed = bool(state.recording.leads), state.settings.heart_speed
    findings = run_automatic_step(state.recording, None if has_ecg else state.beats, speed, only_lead, progress)
    by_hand = [edit for edit in history if edit.origin == Origin.MANUAL]

    is_manual = state.beats.is_reviewed
    if has_ecg:
        decided_s = np.concatenate([state.beats.times_s[is_manual], *(edit.beats_removed.times_s for edit in by_hand)])
        decided = [Span(time_s - _SAME_BEAT_S / speed, time_s + _SAME_BEAT_S / speed) for time_s in decided_s]
        found = findings.beats[~overlapping(findings.beats.times_s, findings.beats.times_s, decided)]
    else:
        found = findings.beats[~is_manual]

    manual_spans = [exclusion for exclusion in state.excluded if exclusion.is_reviewed]
    restored = [span for edit in by_hand for span in subtract(edit.exclusions_removed, edit.exclusions_added)]
    old_spans = tuple(exclusion for exclusion in state.excluded if not exclusion.is_reviewed)
    new_spans = tuple(subtract(findings.exclusions, [*manual_spans, *restored]))

    replaced = state.beats[~is_manual]
    if found == replaced and new_spans == old_spans:
        return None
    name = "Detect beats again" if has_ecg else "Label beats again"
    return Edit(name, replaced, found, old_spans, new_spans, origin=Origin.AUTOMATIC)
