"""Runs one job on many files. A file that fails is reported, and the others go on."""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import TypeVar

from tachoscope.cli.output import tell
from tachoscope.errors import TachoscopeError
from tachoscope.parallel import run_jobs
from tachoscope.progress import Progress

_Result = TypeVar("_Result")


def add_batch_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="recordings or saved reviews")
    add_jobs_argument(parser, 1, "1")


def add_jobs_argument(parser: argparse.ArgumentParser, default: int | None, default_text: str) -> None:
    meaning = f"files to work on at once (default: {default_text})"
    parser.add_argument("--jobs", type=_job_count, default=default, metavar="N", help=meaning)


def run_batch(
    job: Callable[[str, Progress], _Result], files: Sequence[str], job_count: int
) -> Iterator[tuple[str, _Result | TachoscopeError]]:
    """Each file with its outcome, in the order given."""
    finished: dict[int, _Result | TachoscopeError] = {}
    with closing(run_jobs(job, files, job_count)) as outcomes:
        for index, file in enumerate(files):
            while index not in finished:
                finished.update([next(outcomes)])
            outcome = finished.pop(index)
            tell_of_file(file, index + 1, len(files), outcome if isinstance(outcome, TachoscopeError) else None)
            yield file, outcome


def tell_of_file(file: str, number: int, count: int, error: TachoscopeError | str | None) -> None:
    """A failure is always told, and progress only to a person at a terminal."""
    if error:
        tell(f"{file}: {error}")
    elif count > 1 and sys.stderr.isatty():
        print(f"[{number}/{count}] {file}", file=sys.stderr)


def _job_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)
