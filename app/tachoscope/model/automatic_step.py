"""The edit that runs detection and labelling again, and keeps what the user did by hand."""

from collections.abc import Sequence

import numpy as np

from tachoscope.model.beat_finding import FEWEST_BEATS, run_automatic_step
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.span_edits import subtract
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Origin, Span, overlapping

_SAME_BEAT_S = 0.12  # a beat found this near to one that a person decided on is that same beat


def detect_again(
    state: Snapshot, history: Sequence[Edit], only_lead: str | None = None, progress: Progress = ignore_progress
) -> Edit | None:
    """Without an ECG the beats stay where they are, and only their labels are decided again."""
    if len(state.beats) < FEWEST_BEATS and not state.recording.leads:
        return None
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
