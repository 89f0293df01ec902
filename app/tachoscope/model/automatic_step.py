"""Runs detection and labelling, the first time or again. Running it again keeps what the user did by hand."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput
from tachoscope.model.edit import Edit
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.span_edits import subtract
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Beats, Floats, Lead, Origin, Recording, Span, overlapping

if TYPE_CHECKING:
    from tachoscope.beats.automatic import Findings

_SAME_BEAT_S = 0.12
_RODENT_SPEED = 6.0
_RODENT_EXCERPT_S = 6.0
_RODENT_LONGEST_RR_S = 0.265


def run_automatic_step(
    recording: Recording,
    known: Beats | None,
    speed: float,
    only_lead: str | None = None,
    progress: Progress = ignore_progress,
) -> "Findings":
    """Labels the `known` beats or, with none, finds them in the ECG. A fast heart is judged in slow motion."""
    leads = [recording.lead(only_lead)] if recording.leads else []
    leads += [] if only_lead else [lead for lead in recording.leads if lead is not leads[0]]
    if known is not None:
        return _label_known(known.times_s, leads, recording.gaps, speed, progress)
    findings = find_in_leads(leads, speed, progress)
    if len(findings.beats) >= 3:
        return findings
    problem = (
        f"Fewer than three heartbeats were found in {recording.duration_s:,.0f} s of signal. "
        "The recording may be too short, or the channel may hold no ECG."
    )
    if len(recording.alternatives.channels) > 1:
        raise AmbiguousInput(problem, "--channel to try another", {}, recording.alternatives)
    raise TachoscopeError(f"{problem} Check the electrodes, or choose another recording.")


def find_in_leads(leads: Sequence[Lead], speed: float, progress: Progress) -> "Findings":
    from tachoscope.beats.automatic import Findings, find_beats  # SciPy is slow to import

    if speed < _RODENT_SPEED / 2 and _is_rodent(leads[0]):
        # At a human pace the detector would take every few beats for one, and report a believable rate.
        speed = _RODENT_SPEED
    slow = find_beats([lead.slowed(speed) for lead in leads], progress)
    exclusions = tuple(span.scaled(1 / speed) for span in slow.exclusions)
    return Findings(slow.beats.with_columns(times_s=slow.beats.times_s / speed), exclusions)


def excerpt_of(lead: Lead, place: float, duration_s: float) -> Lead:
    """`place` runs from 0 at the start to 1 at the end."""
    length = round(duration_s * lead.rate_hz)
    start = round(place * max(len(lead.samples) - length, 0))
    return replace(lead, samples=lead.samples[start : start + length])


def _is_rodent(lead: Lead) -> bool:
    """Whether two of three excerpts, slowed down, are filled with clear beats at over 225 a minute."""
    from tachoscope.beats.automatic import find_beats  # as above

    votes: list[bool] = []
    for place in (0.2, 0.5, 0.8):
        if len(votes) == 2 and votes[0] == votes[1]:
            break
        excerpt = excerpt_of(lead, place, _RODENT_EXCERPT_S)
        found = find_beats([excerpt.slowed(_RODENT_SPEED)])
        times_s = found.beats.times_s
        rr_s = np.diff(times_s)[~overlapping(times_s[:-1], times_s[1:], found.exclusions)] / _RODENT_SPEED
        covered_s = rr_s[rr_s < 1.6 * _RODENT_LONGEST_RR_S].sum()
        votes.append(bool(covered_s > 0.7 * excerpt.duration_s and np.median(rr_s) < _RODENT_LONGEST_RR_S))
    return sum(votes) >= 2


def _label_known(
    times_s: Floats, leads: Sequence[Lead], gaps: Sequence[Span], speed: float, progress: Progress
) -> "Findings":
    from tachoscope.beats.automatic import Findings, label_by_timing, label_known_beats  # as above

    if leads:
        slow = label_known_beats([lead.slowed(speed) for lead in leads], times_s * speed, progress)
    else:
        slow = label_by_timing(times_s * speed, [gap.scaled(speed) for gap in gaps])

    def real_s(slow_s: float) -> float:
        """Dividing would not give a beat's very own time back."""
        nearest = slow.beats.nearest(slow_s)
        return float(times_s[nearest]) if slow.beats.times_s[nearest] == slow_s else slow_s / speed

    exclusions = (replace(span, start_s=real_s(span.start_s), end_s=real_s(span.end_s)) for span in slow.exclusions)
    return Findings(slow.beats.with_columns(times_s=times_s), tuple(exclusions))


def detect_again(
    state: Snapshot, history: Sequence[Edit], only_lead: str | None = None, progress: Progress = ignore_progress
) -> Edit | None:
    """Without an ECG the beats stay where they are, and only their labels are decided again."""
    if len(state.beats) < 3 and not state.recording.leads:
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
