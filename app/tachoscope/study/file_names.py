"""Rows from files and folders, with their columns read off the file names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.model.review_file import SUFFIX, stage_names_in
from tachoscope.study.study import TEXT_COLUMNS, TIMES_OF_DAY, Row
from tachoscope.study.study_file import is_study

_RECORDING_SUFFIX = re.compile(r"\.(tacho|hea|edf|bdf|acq|ecg|mat|txt|csv|tsv|xlsx|hrm|fit|rr|ibi|dat)", re.IGNORECASE)
_NOT_A_RECORDING = re.compile(r"^[.~]|event|marker|readme", re.IGNORECASE)
_SEPARATORS = r"[_\- ]+"


def recordings_in(folder: Path) -> list[Path]:
    """Subfolders too. Of files that share a stem, a saved review or else a WFDB header stands for all."""
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if _RECORDING_SUFFIX.fullmatch(path.suffix) and path.is_file() and not _NOT_A_RECORDING.search(path.name)
    ]
    present = set(files)

    def stands_for(path: Path) -> Path:
        return next((each for each in (path.with_suffix(SUFFIX), path.with_suffix(".hea")) if each in present), path)

    return [path for path in files if stands_for(path) == path and not is_study(path)]


def rows_for(files: Sequence[Path]) -> list[Row]:
    """A review with stages gives a row for each of them."""
    rows = []
    for row in fill_from_names([Row(file.resolve(), file.stem) for file in files], suggest_pattern(files)):
        stages = stage_names_in(row.file) if row.file.suffix.lower() == SUFFIX else []
        rows += [replace(row, stage=stage, condition=row.condition or stage) for stage in stages] or [row]
    return rows


def suggest_pattern(files: Sequence[Path]) -> str:
    """The part that holds a number, or else varies most, is the subject; the next that varies, the condition."""
    names = [re.split(_SEPARATORS, file.stem) for file in files]
    if len({len(parts) for parts in names}) != 1 or len(names) < 2:
        return "{subject}"
    columns = [set(values) for values in zip(*names, strict=True)]
    fields = [
        "{time_of_day}" if {value.lower() for value in values} <= set(TIMES_OF_DAY) else "*" for values in columns
    ]
    varying = [position for position, values in enumerate(columns) if len(values) > 1 and fields[position] == "*"]
    is_numbered = [all(re.search(r"\d", value) for value in values) for values in columns]
    varying.sort(key=lambda position: (not is_numbered[position], -len(columns[position])))
    if not varying or fields.count("{time_of_day}") > 1:
        return "{subject}"
    for position, field in zip(varying, ("{subject}", "{condition}", "{stage}"), strict=False):
        fields[position] = field
    return "_".join(fields)


def fill_from_names(rows: Iterable[Row], pattern: str) -> list[Row]:
    """Rows whose names do not fit the pattern stay as they are."""
    expression = _compile(pattern)
    matches = ((row, expression.search(row.file.with_suffix("").as_posix())) for row in rows)
    return [replace(row, **match.groupdict()) if match else row for row, match in matches]  # type: ignore[arg-type]


def _compile(pattern: str) -> re.Pattern[str]:
    """`{column}` takes a part of the name and `*` skips one. `_`, `-` and space are alike; `/` enters a folder."""
    names = re.findall(r"\{(.*?)\}", pattern)
    if not names or len(set(names)) < len(names) or not set(names) <= set(TEXT_COLUMNS):
        raise TachoscopeError(
            f"Name each column at most once, from: {', '.join(f'{{{name}}}' for name in TEXT_COLUMNS)}."
        )
    pieces = filter(None, re.split(rf"(\{{.*?\}}|\*+|{_SEPARATORS})", pattern.strip()))
    return re.compile(f"(?:^|/){''.join(map(_expression_for, pieces))}$", re.IGNORECASE)


def _expression_for(piece: str) -> str:
    if piece.startswith("{") and piece.endswith("}"):
        return f"(?P<{piece[1:-1]}>[^/]+?)"
    if piece.startswith("*"):
        return "[^/]*?"
    return _SEPARATORS if re.fullmatch(_SEPARATORS, piece) else re.escape(piece)
