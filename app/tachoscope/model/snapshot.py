"""The state of a review at one moment. It never changes, so a worker can read it while the user edits on."""

from dataclasses import dataclass, field, replace
from typing import TypeVar

from tachoscope.errors import TachoscopeError
from tachoscope.model.settings import Settings
from tachoscope.model.stages import Stage
from tachoscope.recording import Beats, Bools, Exclusion, Recording, Span, overlapping

_AnySpan = TypeVar("_AnySpan", bound=Span)


@dataclass(frozen=True)
class Snapshot:
    recording: Recording
    beats: Beats
    excluded: tuple[Exclusion, ...] = ()
    """In order of time, not overlapping."""
    span: Span | None = None
    """The analysis span; None for the whole recording."""
    settings: Settings = field(default_factory=Settings)
    stages: tuple[Stage, ...] = ()
    """In order of time. They may overlap."""
    comment: str = ""
    """The reviewer's, for the report."""

    @property
    def chosen_span(self) -> Span:
        return self.span or self.recording.extent

    @property
    def analysed_span(self) -> Span:
        """The chosen span, or as much of its end as the settings ask for."""
        span, last_s = self.chosen_span, self.settings.last_s
        return Span(span.end_s - last_s, span.end_s) if 0 < last_s < span.duration_s else span

    @property
    def analysed_beats(self) -> Beats:
        return self.beats[self.beats.inside(self.analysed_span)]

    def with_span(self, from_s: float | None, to_s: float | None) -> "Snapshot":
        """None is the recording's own start or end. Raises `TachoscopeError` if nothing lies between."""
        duration_s = self.recording.duration_s
        span = Span(float(from_s or 0), duration_s if to_s is None else min(float(to_s), duration_s))
        if span.duration_s <= 0:
            raise TachoscopeError(
                f"The span must start before its end, and before the recording ends at {duration_s:.1f} s."
            )
        return replace(self, span=span)

    def with_exact_span(self, span: Span) -> "Snapshot":
        """All of this span is analysed, even where the settings ask for the end only."""
        return replace(self, span=span, settings=replace(self.settings, last_s=0))

    def cut_to_recording(self, span: _AnySpan) -> _AnySpan:
        start_s, end_s = max(float(span.start_s), 0.0), min(float(span.end_s), self.recording.duration_s)
        return replace(span, start_s=start_s, end_s=end_s)

    def usable(self) -> Bools:
        """For each beat, whether it lies outside every excluded span."""
        return ~overlapping(self.beats.times_s, self.beats.times_s, self.excluded)
