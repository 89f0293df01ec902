"""Runs one job on many files, in parallel processes. A job that fails costs only its own result."""

import multiprocessing
import signal
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing.synchronize import Event
from typing import TypeVar

from tachoscope.errors import TachoscopeError
from tachoscope.progress import Cancelled, Progress, ignore_progress, in_steps

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_POLL_S = 0.05
_DIED = "The process for this file stopped, perhaps for lack of memory. Try it on its own."
_stop_signal: Event | None = None


def attempt(job: Callable[[_Item, Progress], _Result], item: _Item, progress: Progress) -> _Result | TachoscopeError:
    """The result, or what went wrong. Only `Cancelled` is raised."""
    try:
        progress(0.0)
        return job(item, progress)
    except Cancelled:
        raise
    except TachoscopeError as error:
        return TachoscopeError(str(error))  # a subclass's extra fields would not cross between processes
    except Exception as error:
        return TachoscopeError(f"Tachoscope failed on this file ({type(error).__name__}: {error}). Please report it.")


def run_jobs(
    job: Callable[[_Item, Progress], _Result],
    items: Sequence[_Item],
    process_count: int,
    progress: Progress = ignore_progress,
) -> Generator[tuple[int, _Result | TachoscopeError], None, None]:
    """Each item's index and outcome, as they finish. If `progress` raises, the processes stop within moments."""
    process_count = min(process_count, len(items))
    if process_count <= 1:
        yield from enumerate(attempt(job, item, step) for item, step in in_steps(items, progress))
        return

    context = multiprocessing.get_context("spawn")  # a fork would copy the window's threads half way
    stop = context.Event()
    pool = ProcessPoolExecutor(process_count, context, _start_process, (stop,))
    try:
        run = partial(attempt, job, progress=_check_for_stop)
        pending = {pool.submit(run, item): index for index, item in enumerate(items)}
        while pending:
            progress(1 - len(pending) / len(items))
            for future in wait(pending, _POLL_S, FIRST_COMPLETED).done:
                has_died = isinstance(future.exception(), BrokenProcessPool)
                yield pending.pop(future), TachoscopeError(_DIED) if has_died else future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _start_process(stop: Event) -> None:
    global _stop_signal
    _stop_signal = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl+C means


def _check_for_stop(_share_done: float) -> None:
    if _stop_signal and _stop_signal.is_set():
        raise Cancelled
