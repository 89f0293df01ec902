"""The one selection that all views share."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from tachoscope.model.edit import Edit
from tachoscope.recording import Beats, Floats, Ints, Span, runs_of

_BEYOND_OUTER_BEAT_S = 0.1


def distinct_indices(indices: ArrayLike) -> Ints:
    """In rising order."""
    return np.unique(np.asarray(indices, dtype=np.intp))


@dataclass(frozen=True, eq=False)
class Selection:
    """Beats are held by their times, which stay valid when other beats come and go."""

    times_s: Floats = field(default_factory=lambda: np.empty(0))
    current_s: float | None = None
    """The beat that the arrow keys step from. It may since have been deleted."""
    span: Span | None = None
    """The stretch of time that was dragged over, if the selection was made that way."""

    @classmethod
    def of(cls, beats: Beats, indices: ArrayLike, current: int | None = None) -> "Selection":
        times_s = beats.times_s[distinct_indices(indices)]
        if current is not None:
            return cls(times_s, float(beats.times_s[current]))
        return cls(times_s, float(times_s[0]) if len(times_s) else None)

    @classmethod
    def of_span(cls, beats: Beats, span: Span) -> "Selection":
        times_s = beats.times_s[beats.inside(span)]
        return cls(times_s, float(times_s[0]) if len(times_s) else span.start_s, span)

    def indices(self, beats: Beats) -> Ints:
        """Of the selected beats that still exist."""
        indices = np.searchsorted(beats.times_s, self.times_s)
        exists = indices < len(beats)
        exists[exists] = beats.times_s[indices[exists]] == self.times_s[exists]
        return indices[exists]

    def after(self, edit: Edit) -> "Selection":
        """The beats that an edit touched, unless they were all selected already."""
        added_s = edit.beats_added.times_s
        if not len(added_s):
            return Selection(current_s=float(edit.beats_removed.times_s[0]))
        return self if np.isin(added_s, self.times_s).all() else Selection(added_s, float(added_s[0]))

    def toggled(self, beats: Beats, index: int) -> "Selection":
        return Selection.of(beats, np.setxor1d(self.indices(beats), [index]), index)

    def extended_to(self, beats: Beats, index: int) -> "Selection":
        """From the end of the selection that is not the current beat, to `index`."""
        indices = self.indices(beats)
        anchor = index
        if len(indices):
            anchor = int(indices[-1] if beats.times_s[indices[0]] == self.current_s else indices[0])
        return Selection.of(beats, np.arange(min(anchor, index), max(anchor, index) + 1), index)

    def spans(self, beats: Beats) -> list[Span]:
        """The dragged span or else, for each run of selected beats, one that ends halfway to its neighbours."""
        if self.span:
            return [self.span]
        selected = np.zeros(len(beats), dtype=bool)
        selected[self.indices(beats)] = True
        if not selected.any():
            return []
        times_s = beats.times_s
        midway_s = (times_s[1:] + times_s[:-1]) / 2
        bounds_s = np.r_[times_s[0] - _BEYOND_OUTER_BEAT_S, midway_s, times_s[-1] + _BEYOND_OUTER_BEAT_S]
        starts, stops = runs_of(selected)
        return list(map(Span, bounds_s[starts].tolist(), bounds_s[stops].tolist()))
