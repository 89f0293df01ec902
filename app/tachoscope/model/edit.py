"""An edit: a small value that knows what it changed and how to reverse it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.stages import Stage
from tachoscope.recording import NO_BEATS, Beats, Exclusion, Origin, Span


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


@dataclass(frozen=True)
class Edit:
    """Relabelling or moving a beat removes it and adds its successor."""

    name: str
    beats_removed: Beats = field(default_factory=lambda: NO_BEATS)
    beats_added: Beats = field(default_factory=lambda: NO_BEATS)
    exclusions_removed: tuple[Exclusion, ...] = ()
    exclusions_added: tuple[Exclusion, ...] = ()
    span_change: tuple[Span | None, Span | None] | None = None
    """Before and after."""
    settings_change: tuple[Settings, Settings] | None = None
    stages_change: tuple[tuple[Stage, ...], tuple[Stage, ...]] | None = None
    comment_change: tuple[str, str] | None = None
    origin: Origin = Origin.MANUAL
    made_at: str = field(default_factory=_now)

    @classmethod
    def combined(cls, name: str, edits: Sequence["Edit"]) -> "Edit":
        """One step from edits of beats and excluded spans that were made against one snapshot and do not overlap."""
        return cls(
            name,
            Beats.joined(edit.beats_removed for edit in edits),
            Beats.joined(edit.beats_added for edit in edits),
            tuple(span for edit in edits for span in edit.exclusions_removed),
            tuple(span for edit in edits for span in edit.exclusions_added),
        )

    @property
    def changes_beats(self) -> bool:
        return bool(len(self.beats_removed) or len(self.beats_added))

    def applied_to(self, state: Snapshot) -> Snapshot:
        if self.changes_beats:
            state = replace(state, beats=state.beats.without(self.beats_removed).including(self.beats_added))
        if self.exclusions_removed or self.exclusions_added:
            kept = set(state.excluded) - set(self.exclusions_removed)
            state = replace(state, excluded=tuple(sorted([*kept, *self.exclusions_added])))
        if self.span_change:
            state = replace(state, span=self.span_change[1])
        if self.settings_change:
            state = replace(state, settings=self.settings_change[1])
        if self.stages_change:
            state = replace(state, stages=self.stages_change[1])
        if self.comment_change:
            state = replace(state, comment=self.comment_change[1])
        return state

    def reversed(self) -> "Edit":
        return replace(
            self,
            beats_removed=self.beats_added,
            beats_added=self.beats_removed,
            exclusions_removed=self.exclusions_added,
            exclusions_added=self.exclusions_removed,
            span_change=self.span_change and self.span_change[::-1],
            settings_change=self.settings_change and self.settings_change[::-1],
            stages_change=self.stages_change and self.stages_change[::-1],
            comment_change=self.comment_change and self.comment_change[::-1],
        )
