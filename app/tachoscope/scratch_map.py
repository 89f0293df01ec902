"""Samples that lie in a temporary file, and take memory only while they are in use."""

import mmap
import sys

import numpy as np
from numpy.typing import NDArray


class ScratchMap(mmap.mmap):
    """A shared map of a file that no one else can change, so that its pages can be dropped at any time."""


def release_memory(samples: NDArray[np.float32]) -> None:
    """Hands back the memory of samples that lie in a `ScratchMap`. They are fetched again when next used."""
    owner: object = samples
    while isinstance(owner, np.ndarray):
        owner = owner.base
    # Windows has no such call, and trims mapped pages by itself.
    if sys.platform != "win32" and isinstance(owner, ScratchMap):
        owner.madvise(mmap.MADV_DONTNEED)
