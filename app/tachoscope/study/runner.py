"""Runs a study's rows in parallel processes, one file a job."""

import multiprocessing
import os
import signal
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.synchronize import Event
from pathlib import Path

from tachoscope.progress import Cancelled, Progress, ignore_progress, part_of
from tachoscope.study.row_results import RowResult, analyse_file
from tachoscope.study.study import Row, Study

_POLL_S = 0.05
_MOST_JOBS = 8
_DIED = RowResult("The process for this file stopped, perhaps for lack of memory. Try it on its own.")
_stop_signal: Event | None = None


def run_rows(
    study: Study, rows: Sequence[Row], job_count: int | None = None, progress: Progress = ignore_progress
) -> Iterator[tuple[Row, RowResult]]:
    """Each row with its result, as they finish. If `progress` raises, the processes stop within moments."""
    by_file: dict[Path, list[Row]] = defaultdict(list)
    for row in rows:
        by_file[row.file].append(row)
    job_count = min(job_count or min(os.cpu_count() or 1, _MOST_JOBS), len(by_file))
    if job_count <= 1:
        for number, batch in enumerate(by_file.values()):
            step = part_of(progress, number / len(by_file), (number + 1) / len(by_file))
            yield from zip(batch, analyse_file(study, batch, step), strict=True)
        return

    context = multiprocessing.get_context("spawn")  # a fork would copy the window's threads half way
    stop = context.Event()
    pool = ProcessPoolExecutor(job_count, context, _start_process, (stop,))
    try:
        pending = {pool.submit(_run_job, study, batch): batch for batch in by_file.values()}
        while pending:
            progress(1 - len(pending) / len(by_file))
            for future in wait(pending, _POLL_S, FIRST_COMPLETED).done:
                batch = pending.pop(future)
                try:
                    results = future.result()
                except BrokenProcessPool:
                    results = [_DIED] * len(batch)
                yield from zip(batch, results, strict=True)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _start_process(stop: Event) -> None:
    global _stop_signal
    _stop_signal = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl+C means


def _run_job(study: Study, rows: list[Row]) -> list[RowResult]:
    def progress(_share_done: float) -> None:
        if _stop_signal and _stop_signal.is_set():
            raise Cancelled

    progress(0)
    return analyse_file(study, rows, progress)
