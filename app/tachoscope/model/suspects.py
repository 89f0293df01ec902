"""The beats and spans that deserve a second look, each with its reason and with what is at stake."""

from dataclasses import dataclass

import numpy as np

from tachoscope.beats.reasons import Reason
from tachoscope.model.repairs import Repair, propose_repairs
from tachoscope.model.snapshot import Snapshot
from tachoscope.recording import Beats, Bools, Exclusion, Floats, Ints, Label, Origin, overlapping

_JUMP = 0.2  # of the interval before
_SHORT, _LONG = 0.75, 1.4  # of the usual interval nearby
_NEIGHBOURS = np.arange(-6, 7)
_REASON_TEXTS = {int(reason): reason.text for reason in Reason}


@dataclass(frozen=True)
class Suspect:
    time_s: float
    reason: str
    effect_pct: float
    """How far RMSSD would move if the decision went the other way."""
    beat: int | None = None
    exclusion: Exclusion | None = None
    repair: Repair | None = None


class Suspects:
    """Those inside the analysis span. What a person has decided is no longer suspect."""

    def __init__(self, state: Snapshot, by_effect: bool = False) -> None:
        self.state = state
        inside = state.beats.inside(state.analysed_span)
        beats, self._first = state.beats[inside], inside.start
        repairs = propose_repairs(state)
        # A split mends an excluded interval; the other repairs mend a beat.
        self._span_repairs = {beat: repair for beat, repair in repairs.items() if repair.kind == "split"}
        self._beat_repairs = {beat: repair for beat, repair in repairs.items() if repair.kind != "split"}
        stakes = _Stakes(state, beats)
        self._ratios = _odd_intervals(beats, stakes.is_sound)

        is_doubted = (beats.origins == Origin.AUTOMATIC) & (beats.confidences_pct < state.settings.suspect_below_pct)
        is_doubted &= ~overlapping(beats.times_s, beats.times_s, state.excluded)
        is_doubted[list(self._ratios)] = True
        is_doubted[[beat - self._first for beat in self._beat_repairs]] = True
        self._beats = np.flatnonzero(is_doubted & ~beats.is_reviewed)
        self._spans = [
            span for span in state.excluded if span.origin == Origin.AUTOMATIC and span.overlaps(state.analysed_span)
        ]

        times_s = np.append(beats.times_s[self._beats], [span.start_s for span in self._spans])
        effects_pct = np.append(stakes.of_beats(self._beats), stakes.of_spans(self._spans))
        self._order = np.lexsort((times_s, -effects_pct) if by_effect else (times_s,))
        self.times_s, self._effects_pct = times_s[self._order], effects_pct[self._order]

    @property
    def repair_count(self) -> int:
        return len(self._span_repairs) + len(self._beat_repairs)

    def __len__(self) -> int:
        return len(self._order)

    def __getitem__(self, position: int) -> Suspect:
        entry, beats = int(self._order[position]), self.state.beats
        time_s, effect_pct = float(self.times_s[position]), float(self._effects_pct[position])
        if entry >= len(self._beats):
            span = self._spans[entry - len(self._beats)]
            repair = self._span_repairs.get(beats.inside(span).stop - 1)
            return Suspect(time_s, span.reason, effect_pct, exclusion=span, repair=repair)
        beat = self._first + int(self._beats[entry])
        return Suspect(time_s, self._reason_for(beat), effect_pct, beat=beat, repair=self._beat_repairs.get(beat))

    def _reason_for(self, beat: int) -> str:
        ratio = self._ratios.get(beat - self._first)
        if ratio is None:
            return _REASON_TEXTS.get(int(self.state.beats.reasons[beat])) or "The automatic step is unsure"
        if ratio < 1:
            return f"Comes {100 * (1 - ratio):.0f} % early"
        return f"Follows {ratio:.1f} usual intervals: a missed beat?"


class _Stakes:
    """What a decision does to RMSSD, with other intervals left out. Difference k rests on beats k to k + 2."""

    def __init__(self, state: Snapshot, beats: Beats) -> None:
        times_s, self._is_normal = beats.times_s, beats.labels == Label.N
        self._starts_s, self._ends_s = times_s[:-2], times_s[2:]
        self._squares = np.diff(times_s, 2) ** 2
        self._abnormal_count = 3 - (self._is_normal[:-2].astype(np.int8) + self._is_normal[1:-1] + self._is_normal[2:])
        self._in_gap = overlapping(self._starts_s, self._ends_s, state.recording.gaps)
        self._is_open = ~self._in_gap & ~overlapping(self._starts_s, self._ends_s, state.excluded)
        self._is_used = self._is_open & (self._abnormal_count == 0)
        breaks = [*state.recording.gaps, *state.excluded]
        self.is_sound = self._is_normal[:-1] & self._is_normal[1:] & ~overlapping(times_s[:-1], times_s[1:], breaks)
        """For each interval."""

    def of_beats(self, indices: Ints) -> Floats:
        firsts, stops = np.clip(indices - 2, 0, len(self._squares)), np.minimum(indices + 1, len(self._squares))
        losing = self._effect_pct(self._is_used, firsts, stops, -1)
        gaining = self._effect_pct(self._is_open & (self._abnormal_count == 1), firsts, stops, 1)
        return np.where(self._is_normal[indices], losing, gaining)

    def of_spans(self, spans: list[Exclusion]) -> Floats:
        firsts = np.searchsorted(self._ends_s, [span.start_s for span in spans], "right")
        stops = np.searchsorted(self._starts_s, [span.end_s for span in spans])
        return self._effect_pct(~self._in_gap & (self._abnormal_count == 0), firsts, np.maximum(stops, firsts), 1)

    def _effect_pct(self, movable: Bools, firsts: Ints, stops: Ints, sign: int) -> Floats:
        """Of adding (1) or dropping (−1) the movable differences in each range."""
        total, count = self._squares[self._is_used].sum(), np.count_nonzero(self._is_used)
        if not total or not len(firsts):
            return np.zeros(len(firsts))
        sums, counts = (np.append(0, np.cumsum(values)) for values in (self._squares * movable, movable))
        new_totals = np.maximum(total + sign * (sums[stops] - sums[firsts]), 0)
        new_counts = np.maximum(count + sign * (counts[stops] - counts[firsts]), 1)
        return 100 * np.abs(np.sqrt(new_totals / new_counts / (total / count)) - 1)


def _odd_intervals(beats: Beats, is_sound: Bools) -> dict[int, float]:
    """Normal beats that end an abruptly short or long interval, with its ratio to the usual one.

    This holds for a file's own labels too, since a single such interval can double RMSSD.
    """
    rr_s = np.diff(beats.times_s)
    jumps = 1 + np.flatnonzero(is_sound[1:] & (np.abs(np.diff(rr_s)) > _JUMP * rr_s[:-1]))
    if not len(jumps):
        return {}
    ratios = rr_s[jumps] / np.median(rr_s.take(jumps[:, None] + _NEIGHBOURS, mode="clip"), axis=1)
    is_odd = (ratios < _SHORT) | (ratios > _LONG)
    return dict(zip((jumps[is_odd] + 1).tolist(), ratios[is_odd].tolist(), strict=True))
