"""Rows for the stretches before and after an event, such as standing up, in each of a study's files."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.reading import read_recording
from tachoscope.model.opening import open_review
from tachoscope.model.review_file import is_review_file
from tachoscope.progress import Progress
from tachoscope.recording import Event
from tachoscope.study.events import read_events
from tachoscope.study.study import Row, Study


@dataclass(frozen=True)
class AroundEvent:
    text: str
    """What the event's text holds, in any letter case."""
    takes_last: bool = False
    length_s: float = 150.0
    before: str = "before"
    after: str = "after"
    gap_before_s: float = 5.0
    gap_after_s: float = 15.0


def rows_around(study: Study, plan: AroundEvent, progress: Progress) -> tuple[list[Row], list[str]]:
    """Two rows for each file, and the problems. A file with a problem keeps the rows that it had."""
    files = list(dict.fromkeys(row.file for row in study.rows))
    rows, problems = [], []
    for number, file in enumerate(files):
        progress(number / len(files))
        own = [row for row in study.rows if row.file == file]
        try:
            rows += _pair(own[0], _events_of(file, study.options), plan)
        except TachoscopeError as error:
            rows += own
            problems.append(f"{file.name}: {error}")
    return rows, problems


def _pair(row: Row, events: list[Event], plan: AroundEvent) -> list[Row]:
    times_s = sorted(event.time_s for event in events if plan.text.casefold() in event.text.casefold())
    if not times_s:
        raise TachoscopeError(f"No event holds {plan.text!r}." if events else "It has no events.")
    time_s = times_s[-1 if plan.takes_last else 0]
    starts_s = (time_s - plan.gap_before_s - plan.length_s, time_s + plan.gap_after_s)
    if starts_s[0] < 0:
        raise TachoscopeError(f"Its event comes after only {time_s:.0f} s. Choose a shorter length.")
    return [
        replace(row, condition=name, stage="", from_s=start_s, to_s=start_s + plan.length_s, onset_s=None)
        for name, start_s in zip((plan.before, plan.after), starts_s, strict=True)
    ]


def _events_of(file: Path, options: ReadOptions) -> list[Event]:
    """From a table beside it, such as NAME-events.csv, or else its own markers."""
    name = re.compile(rf"{re.escape(file.stem)}[-_. ](events?|markers?)\.(csv|tsv|txt)", re.IGNORECASE)
    if table := next((path for path in sorted(file.parent.glob("*")) if name.fullmatch(path.name)), None):
        return read_events(table)
    recording = open_review(file).state.recording if is_review_file(file) else read_recording(file, options)
    return list(recording.markers)
