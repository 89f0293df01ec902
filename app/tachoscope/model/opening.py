"""From a file of any kind to a review that is ready to show."""

from dataclasses import dataclass, replace
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.model.automatic_step import detect_again
from tachoscope.model.beat_finding import FEWEST_BEATS, run_automatic_step
from tachoscope.model.review import Review
from tachoscope.model.review_file import is_review_file, load_review
from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.source import Source
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import NO_BEATS, Beats, Recording


@dataclass(frozen=True)
class Unlabelled:
    """A recording that was read, and still waits for the automatic step."""

    recording: Recording
    source: Source
    settings: Settings
    known: Beats | None

    def bare_review(self) -> Review:
        """With no beats, to look at meanwhile."""
        return Review(Snapshot(self.recording, NO_BEATS, settings=self.settings), self.source)

    def finish(self, progress: Progress = ignore_progress) -> Review:
        only_lead = self.recording.channel if self.source.options.channel else None
        found = run_automatic_step(self.recording, self.known, self.settings.heart_speed, only_lead, progress)
        return Review(Snapshot(self.recording, found.beats, found.exclusions, settings=self.settings), self.source)


def open_review(
    path: Path,
    options: ReadOptions | None = None,
    redetect: bool = False,
    settings: Settings | None = None,
    progress: Progress = ignore_progress,
) -> Review:
    """Opens a recording with these settings, or a saved review with its own.

    Raises `TachoscopeError` with the cause and the remedy.
    """
    opened = begin_opening(path, options or ReadOptions(), redetect, settings or Settings(), progress)
    return opened.finish(progress) if isinstance(opened, Unlabelled) else opened


def begin_opening(
    path: Path, options: ReadOptions, redetect: bool, settings: Settings, progress: Progress
) -> Review | Unlabelled:
    if is_review_file(path):
        review = load_review(path)
        if redetect and (edit := detect_again(review.committed, review.done, progress=progress)):
            review.apply(edit)
        return review

    recording = read_recording(path, replace(options, heart_speed=settings.heart_speed))
    progress(0.0)
    source = Source.of(recording, options)
    known = None if redetect and recording.leads else recording.beats
    if known is not None and len(known) < FEWEST_BEATS:
        raise TachoscopeError("The recording is too short: it holds fewer than three beats. Choose a longer one.")
    if known is not None and recording.beats_are_labelled and not redetect:
        return Review(Snapshot(recording, known, settings=settings), source)
    return Unlabelled(recording, source, settings, known)


def open_example() -> Review:
    from tachoscope.simulate.example import example_recording  # the simulator is not needed to open a file

    recording = example_recording()
    assert recording.beats is not None
    return Review(Snapshot(recording, recording.beats))
