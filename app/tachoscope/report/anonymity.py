"""Takes out of a report what could name a person."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # it brings in SciPy's statistics, which a review's report does not need
    from tachoscope.report.study_record import StudyResults

_FILE_NAME = re.compile(r"\S*[\w\]]\.[A-Za-z][A-Za-z0-9]{1,7}\b")


def without_file_names(text: str, files: Iterable[Path]) -> str:
    """Warnings also name files that the recording does not list, such as annotations, so any such name goes."""
    for file in files:
        for name in (str(file), file.name) if file.suffix else (str(file),) * (len(file.parts) > 1):
            text = text.replace(name, "[file]")
        if file.stem:
            text = re.sub(rf"(?<!\w){re.escape(file.stem)}(?=\.[A-Za-z])", "file", text)
    return _FILE_NAME.sub("[file]", text)


def with_numbered_subjects(results: "StudyResults") -> "StudyResults":
    """Subjects become S1, S2 and so on, in the order of the rows, and messages lose their file names."""
    numbers: dict[str, int] = {}
    rows, by_row = [], {}
    for row in results.study.rows:
        number = numbers.setdefault((row.subject or row.file.stem).casefold(), len(numbers) + 1)
        rows.append(replace(row, subject=f"S{number}"))
        if result := results.by_row.get(row):
            error = result.error and without_file_names(result.error, [row.file])
            warnings = tuple(without_file_names(text, [row.file]) for text in result.warnings)
            by_row[rows[-1]] = replace(result, error=error, warnings=warnings)
    return replace(results, study=replace(results.study, rows=tuple(rows)), by_row=by_row)
