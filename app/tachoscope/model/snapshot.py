"""The state of a review at one moment. It never changes, so a worker can read it while the user edits on."""

from dataclasses import dataclass, field

from tachoscope.model.settings import Settings
from tachoscope.recording import Beats, Bools, Exclusion, Recording, Span, overlapping


@dataclass(frozen=True)
class Snapshot:
    recording: Recording
    beats: Beats
    excluded: tuple[Exclusion, ...] = ()
    """In order of time, not overlapping."""
    span: Span | None = None
    """The analysis span; None for the whole recording."""
    settings: Settings = field(default_factory=Settings)

    @property
    def chosen_span(self) -> Span:
        return self.span or self.recording.extent

    @property
    def analysed_span(self) -> Span:
        """The chosen span, or as much of its end as the settings ask for."""
        span, last_s = self.chosen_span, self.settings.last_s
        return Span(span.end_s - last_s, span.end_s) if 0 < last_s < span.duration_s else span

    def usable(self) -> Bools:
        """For each beat, whether it lies outside every excluded span."""
        return ~overlapping(self.beats.times_s, self.beats.times_s, self.excluded)
