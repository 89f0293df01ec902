"""Room for a lead's samples. A very long lead lies in a temporary file, of which only the part in use takes memory.

The source itself is never mapped: it holds other numbers, and to shorten a mapped file ends the process.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from tachoscope.formats.signal_files.raw import PIECE_BYTES
from tachoscope.recording import Samples
from tachoscope.scratch_map import ScratchMap, release_memory

MOST_SAMPLES_IN_MEMORY = 100_000_000
"""A day at 1000 Hz fits."""


def missing_samples(count: int) -> Samples:
    """All NaN. Call `release_memory` on them after filling each piece."""
    if count > MOST_SAMPLES_IN_MEMORY:
        with suppress(OSError):  # with no room on the disk, memory may still do
            return _mapped(count)
    return np.full(count, np.nan, np.float32)


def pieces_of(samples: Samples) -> Iterator[Samples]:
    """For a pass over a whole lead, or a thinned view of it, that does not bring all of it into memory."""
    step = max(PIECE_BYTES // max(abs(samples.strides[0]), 1), 1)
    for start in range(0, len(samples), step):
        yield samples[start : start + step]
        release_memory(samples)


def changed(samples: Samples, change: Callable[[Samples], Samples]) -> Samples:
    """A copy that is made piece by piece."""
    result, done = missing_samples(len(samples)), 0
    for piece in pieces_of(samples):
        result[done : done + len(piece)] = change(piece)
        release_memory(result)
        done += len(piece)
    return result


def _mapped(count: int) -> Samples:
    piece = np.full(PIECE_BYTES // 4, np.nan, np.float32)
    with tempfile.TemporaryFile() as file:
        # Written out, because a full disk is an error here, but would end the process when met through the map.
        for start in range(0, count, len(piece)):
            file.write(piece[: count - start].data)
        file.flush()
        return np.ndarray(count, np.float32, ScratchMap(file.fileno(), 0))
