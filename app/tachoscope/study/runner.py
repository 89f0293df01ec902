"""Runs a study's rows, one file a job."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from tachoscope.errors import TachoscopeError
from tachoscope.parallel import run_jobs
from tachoscope.progress import Progress, ignore_progress
from tachoscope.study.row_results import RowResult, analyse_file
from tachoscope.study.study import Row, Study

MOST_JOBS = 8
"""Unless the user asks for more: each may hold a whole day of ECG."""


def run_rows(
    study: Study, rows: Sequence[Row], job_count: int | None = None, progress: Progress = ignore_progress
) -> Iterator[tuple[Row, RowResult]]:
    """Each row with its result, as they finish. If `progress` raises, the processes stop within moments."""
    by_file: dict[Path, list[Row]] = defaultdict(list)
    for row in rows:
        by_file[row.file].append(row)
    batches, job_count = list(by_file.values()), job_count or min(os.cpu_count() or 1, MOST_JOBS)
    for index, outcome in run_jobs(partial(analyse_file, study), batches, job_count, progress):
        if isinstance(outcome, TachoscopeError):
            outcome = [RowResult(str(outcome))] * len(batches[index])
        yield from zip(batches[index], outcome, strict=True)
