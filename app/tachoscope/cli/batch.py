"""Runs one job on many files. A file that fails is reported, and the others go on."""

import argparse
import multiprocessing
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import TypeVar

from tachoscope.errors import TachoscopeError

_Result = TypeVar("_Result")


def add_batch_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="recordings or saved reviews")
    parser.add_argument(
        "--jobs", type=job_count_of, default=1, metavar="N", help="files to work on at once (default 1)"
    )


def run_batch(
    job: Callable[[str], _Result], files: Sequence[str], job_count: int
) -> Iterator[tuple[str, _Result | TachoscopeError]]:
    """Each file with its outcome, in the order given."""
    attempt = partial(_attempt, job)
    with ExitStack() as stack:
        outcomes: Iterator[_Result | TachoscopeError] = map(attempt, files)
        if job_count > 1 and len(files) > 1:
            pool = ProcessPoolExecutor(min(job_count, len(files)), multiprocessing.get_context("spawn"))
            stack.callback(pool.shutdown, cancel_futures=True)
            outcomes = pool.map(attempt, files)
        for number, (file, outcome) in enumerate(zip(files, outcomes, strict=True), 1):
            if isinstance(outcome, TachoscopeError):
                print(f"tachoscope: {file}: {outcome}", file=sys.stderr)
            elif len(files) > 1 and sys.stderr.isatty():
                print(f"[{number}/{len(files)}] {file}", file=sys.stderr)
            yield file, outcome


def _attempt(job: Callable[[str], _Result], file: str) -> _Result | TachoscopeError:
    try:
        return job(file)
    except TachoscopeError as error:
        return TachoscopeError(str(error))  # a subclass's extra fields need not cross between processes
    except Exception as error:  # a fault of ours with one file must not cost the results of the others
        return TachoscopeError(f"Tachoscope failed on this file ({type(error).__name__}: {error}). Please report it.")


def job_count_of(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)
