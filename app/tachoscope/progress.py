"""How long work reports its progress and learns that it is no longer wanted."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

Progress = Callable[[float], None]
"""Called with the share done, 0 to 1. It may raise `Cancelled`."""
_Item = TypeVar("_Item")


class Cancelled(Exception):
    """Raised by a progress callback to abandon the work."""


def ignore_progress(_share_done: float) -> None:
    """The callback for callers that do not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for one step that covers `start` to `end` of the whole."""
    return lambda share_done: progress(start + share_done * (end - start))


def in_steps(items: Collection[_Item], progress: Progress) -> Iterator[tuple[_Item, Progress]]:
    """Each item with a callback for its equal share of the whole."""
    for number, item in enumerate(items):
        yield item, part_of(progress, number / len(items), (number + 1) / len(items))
