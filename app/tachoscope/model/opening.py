"""From a file of any kind to a review that is ready to show."""

from dataclasses import replace
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.model.automatic_step import detect_again, run_automatic_step
from tachoscope.model.review import Review
from tachoscope.model.review_file import is_review_file, load_review
from tachoscope.model.settings import Settings
from tachoscope.model.snapshot import Snapshot
from tachoscope.model.source import Source
from tachoscope.progress import Progress, ignore_progress, part_of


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
    options, settings = options or ReadOptions(), settings or Settings()
    if is_review_file(path):
        review = load_review(path)
        if redetect and (edit := detect_again(review.committed, review.done, progress=progress)):
            review.apply(edit)
        return review

    recording = read_recording(path, replace(options, heart_speed=settings.heart_speed))
    source = Source.of(recording, options)
    progress(0.2)
    known = None if redetect and recording.leads else recording.beats
    if known is not None and len(known) < 3:
        raise TachoscopeError("The recording is too short: it holds fewer than three beats. Choose a longer one.")
    if known is not None and recording.beats_are_labelled and not redetect:
        return Review(Snapshot(recording, known, settings=settings), source)
    only_lead = recording.channel if options.channel else None
    findings = run_automatic_step(recording, known, settings.heart_speed, only_lead, part_of(progress, 0.2, 1.0))
    return Review(Snapshot(recording, findings.beats, findings.exclusions, settings=settings), source)


def open_example() -> Review:
    from tachoscope.simulate.example import example_recording

    recording = example_recording()
    assert recording.beats is not None
    return Review(Snapshot(recording, recording.beats))
