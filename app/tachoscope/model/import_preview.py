"""A first look at a file read in a certain way, so that the user can tell whether that way is right."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.model.beat_finding import FEWEST_BEATS, excerpt_of, find_in_leads
from tachoscope.progress import Progress
from tachoscope.recording import Floats, Lead, Recording

_JUDGED_S = 40.0


@dataclass(frozen=True, eq=False)
class ImportPreview:
    recording: Recording
    excerpt: Lead | None
    """From the middle of the ECG, if there is one."""
    beat_times_s: Floats
    """Within the excerpt; or else all that the file holds."""

    @property
    def heart_rate_bpm(self) -> float | None:
        times_s = self.beat_times_s
        return 60 / float(np.median(np.diff(times_s))) if len(times_s) >= FEWEST_BEATS else None


def preview_import(path: Path, options: ReadOptions, heart_speed: float, progress: Progress) -> ImportPreview:
    recording = read_recording(path, replace(options, heart_speed=heart_speed))
    progress(0.5)
    if not recording.leads:
        return ImportPreview(recording, None, recording.beats.times_s if recording.beats else np.empty(0))
    excerpt = excerpt_of(recording.lead(), 0.5, _JUDGED_S)
    return ImportPreview(recording, excerpt, find_in_leads([excerpt], heart_speed, progress).beats.times_s)
