"""What to compute for a file, as the command line and the Python API ask for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import get_args

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.model.opening import open_review
from tachoscope.model.review import Review
from tachoscope.model.settings import Settings
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Kind
from tachoscope.study.protocols import load_protocol


@dataclass(frozen=True)
class Request:
    """Whatever is not given stays as a saved review has it."""

    options: ReadOptions = field(default_factory=ReadOptions)
    redetect: bool = False
    from_s: float | None = None
    to_s: float | None = None
    changes: Mapping[str, object] = field(default_factory=dict)
    protocol: str | None = None
    onset_s: float | None = None

    def check(self) -> None:
        """Raises `TachoscopeError` for a request that would be wrong for every file."""
        Settings().changed(self.changes)
        if not 0 <= (self.from_s or 0) < (math.inf if self.to_s is None else self.to_s):
            raise TachoscopeError("The span must start at 0 or later, and end after it starts.")
        if (self.protocol is None) != (self.onset_s is None):
            raise TachoscopeError("A protocol and its onset go together: give both, or neither.")
        if self.protocol is not None:
            load_protocol(self.protocol)
        if self.options.rate_hz is not None and not 0 < self.options.rate_hz < math.inf:
            raise TachoscopeError("The sampling rate must be a number of hertz above 0.")
        if self.options.kind not in (None, *get_args(Kind)):
            raise TachoscopeError(f"The kind must be one of: {', '.join(get_args(Kind))}.")

    def review(self, file: str, progress: Progress = ignore_progress) -> Review:
        """To be read only: it has the saved history, of which the request's own changes are no part."""
        opened = open_review(Path(file), self.options, self.redetect, Settings().changed(self.changes), progress)
        state = replace(opened.state, settings=opened.state.settings.changed(self.changes))
        if self.from_s is not None or self.to_s is not None:
            state = state.with_span(self.from_s, self.to_s)
        if self.protocol and self.onset_s is not None:
            stages, misfits = load_protocol(self.protocol).placed(self.onset_s, state.chosen_span)
            recording = replace(state.recording, warnings=(*state.recording.warnings, *misfits))
            state = replace(state, recording=recording, stages=stages)
        return Review(state, opened.source, opened.done)
