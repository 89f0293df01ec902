"""Takes out what could name a person, before a report or an export is made from the rest."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from tachoscope.model.review import Review
from tachoscope.recording import UNKNOWN_DATE

if TYPE_CHECKING:  # it brings in SciPy's statistics, which a review's report does not need
    from tachoscope.report.study_results import StudyResults

WITHHELD_ERROR = "The file could not be analysed. The message may quote it, and so is given only with identifiers."

_FILE_NAME = re.compile(r"\S*[\w\]]\.[A-Za-z][A-Za-z0-9]{1,7}\b")
_IMPERSONAL_COLUMN = re.compile(r"(rr|nn|ibi|time)[\W_]*(m?s)?\W*", re.IGNORECASE)


def numbered_name(number: int) -> str:
    return f"Recording {number}"


def anonymous_review(review: Review) -> Review:
    """To be read only. It has no file names, date, texts of markers or column heading, and gives the same numbers."""
    recording, start = review.state.recording, review.state.recording.start_time
    files = [*recording.files, Path(recording.name), *([review.source.path] if review.source else [])]
    # A table's columns are often headed by the subjects' names.
    column = recording.channel if recording.kind != "ecg" else None

    def cleaned(text: str) -> str:
        return _without_column(_without_file_names(text, files), column)

    recording = replace(
        recording,
        name=numbered_name(1),
        files=(),
        channel=None if column else recording.channel,
        start_time=start and datetime.combine(UNKNOWN_DATE, start.time()),  # the trends start on the clock's hours
        markers=tuple(replace(marker, text="") for marker in recording.markers),
        assumptions=tuple(map(cleaned, recording.assumptions)),
        warnings=tuple(map(cleaned, recording.warnings)),
        missing_trace=recording.missing_trace and cleaned(recording.missing_trace),
    )
    return Review(replace(review.state, recording=recording), done=review.done)


def anonymous_study(results: "StudyResults") -> "StudyResults":
    """Subjects and files are numbered in the order of the rows. Further columns go."""
    subjects: dict[str, int] = {}
    files: dict[Path, int] = {}
    rows, by_row = [], {}
    for row in results.study.rows:
        subject = subjects.setdefault((row.subject or row.file.stem).casefold(), len(subjects) + 1)
        file = files.setdefault(row.file, len(files) + 1)
        # Not "S1", which may be another subject's own code.
        rows.append(replace(row, file=Path(numbered_name(file)), subject=f"Anonymous {subject}", others=()))
        if result := results.by_row.get(row):
            warnings = tuple(_without_file_names(text, [row.file]) for text in result.warnings)
            by_row[rows[-1]] = replace(result, error=result.error and WITHHELD_ERROR, warnings=warnings)
    return replace(results, study=replace(results.study, rows=tuple(rows)), by_row=by_row, table_path=None)


def _without_file_names(text: str, files: Iterable[Path]) -> str:
    """Warnings also name files that the recording does not list, such as annotations, so any such name goes."""
    for file in files:
        # A known name may hold spaces, at which the general pattern would stop.
        for name in (str(file), file.name):
            if name != file.stem:  # a bare word, such as "rest", may as well be part of the sentence
                text = text.replace(name, "[file]")
        if file.stem:
            text = re.sub(rf"(?<!\w){re.escape(file.stem)}(?=\.[A-Za-z])", "file", text)
    return _FILE_NAME.sub("[file]", text)


def _without_column(text: str, column: str | None) -> str:
    if not column or _IMPERSONAL_COLUMN.fullmatch(column):
        return text
    return re.sub(rf"(?<!\w){re.escape(column)}(?!\w)", "[column]", text)
