"""Runs detection and labelling on a recording. They are made for human hearts, so a faster one is slowed down."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import AmbiguousInput
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Beats, Floats, Lead, Recording, Span, overlapping

if TYPE_CHECKING:
    from tachoscope.beats.automatic import Findings

FEWEST_BEATS = 3
_RODENT_SPEED = 6.0
_RODENT_EXCERPT_S = 6.0
_RODENT_LONGEST_RR_S = 0.265
_MISSED_BEAT_ABOVE_S = 1.6 * _RODENT_LONGEST_RR_S
_LEAST_COVERED_SHARE = 0.7


def run_automatic_step(
    recording: Recording,
    known: Beats | None,
    speed: float,
    only_lead: str | None = None,
    progress: Progress = ignore_progress,
) -> "Findings":
    """Labels the `known` beats or, with none, finds them in the ECG."""
    leads = leads_from(recording, only_lead)[: 1 if only_lead else None]
    if known is not None:
        return _label_known(known.times_s, leads, recording.gaps, speed, progress)
    findings = find_in_leads(leads, speed, progress)
    if len(findings.beats) >= FEWEST_BEATS:
        return findings
    problem = (
        f"Fewer than three heartbeats were found in {recording.duration_s:,.0f} s of signal. "
        "The recording may be too short, or the channel may hold no ECG."
    )
    if len(recording.alternatives.channels) > 1:
        raise AmbiguousInput(problem, "--channel to try another", {}, recording.alternatives)
    raise TachoscopeError(f"{problem} Check the electrodes, or choose another recording.")


def leads_from(recording: Recording, first_name: str | None) -> list[Lead]:
    """All leads, starting with the named one, or else with the one that is shown first."""
    return sorted(recording.leads, key=lambda lead: lead is not recording.lead(first_name))


def find_in_leads(leads: Sequence[Lead], speed: float, progress: Progress) -> "Findings":
    from tachoscope.beats.automatic import Findings, find_beats  # SciPy is slow to import

    if speed < _RODENT_SPEED / 2 and _is_rodent(leads[0]):
        # At a human pace the detector would take every few beats for one, and report a believable rate.
        speed = _RODENT_SPEED
    slow = find_beats([lead.slowed(speed) for lead in leads], progress)
    # Divided as the beats are, to the last bit: an exclusion that ends on a beat must not reach past it.
    exclusions = (replace(span, start_s=span.start_s / speed, end_s=span.end_s / speed) for span in slow.exclusions)
    return Findings(slow.beats.with_columns(times_s=slow.beats.times_s / speed), tuple(exclusions))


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
        covered_s = rr_s[rr_s < _MISSED_BEAT_ABOVE_S].sum()
        is_filled = covered_s > _LEAST_COVERED_SHARE * excerpt.duration_s
        votes.append(bool(is_filled and np.median(rr_s) < _RODENT_LONGEST_RR_S))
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
