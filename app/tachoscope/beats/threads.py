"""Shares the pieces of a long recording among the cores. It helps where NumPy does the work, outside Python's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from tachoscope.progress import Progress

MOST_THREADS = 2
"""More would mostly wait for the lock."""

_Piece = TypeVar("_Piece")
_Result = TypeVar("_Result")


def in_threads(work: Callable[[_Piece], _Result], pieces: Sequence[_Piece], progress: Progress) -> Iterator[_Result]:
    """The results in order. Only the calling thread reports progress, and few pieces are begun ahead of it."""
    thread_count = min(MOST_THREADS, os.cpu_count() or 1, len(pieces))
    if thread_count < 2:
        for done, piece in enumerate(pieces):
            progress(done / len(pieces))
            yield work(piece)
        return
    ahead = 2 * thread_count
    with ThreadPoolExecutor(thread_count) as pool:
        begun: deque[Future[_Result]] = deque(pool.submit(work, piece) for piece in pieces[:ahead])
        for done in range(len(pieces)):
            progress(done / len(pieces))
            begun.extend(pool.submit(work, piece) for piece in pieces[done + ahead : done + ahead + 1])
            yield begun.popleft().result()
