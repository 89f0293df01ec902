"""The array types of this package, and arithmetic that stays on one thread."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
"""Numbers in single or double precision."""

Features = dict[str, Array]
"""Measurements by name, with one entry a beat."""

TINY = 1e-12
"""Keeps a division finite where the signal is exactly zero."""
FAINT = 1e-6
"""The same for a height of the conditioned signal, whose beats are near 1."""
SMALL_PRODUCT = 1 << 18
"""The most multiplications that OpenBLAS does without waking its threads."""


def pieces(length: int, piece_length: int) -> Iterator[tuple[int, int]]:
    """Start and stop of equal pieces of about `piece_length`, so that no short one is left at the end."""
    count = max(1, round(length / piece_length))
    return pairwise(length * k // count for k in range(count + 1))


def product(rows: Array, matrix: Array) -> Array:
    """`rows @ matrix` in small parts. On a busy computer, BLAS's threads make a large product many times slower."""
    step = max(1, SMALL_PRODUCT // (matrix.shape[-2] * matrix.shape[-1]))
    if rows.shape[-2] <= step:
        return rows @ matrix
    if rows.ndim > 2:
        return np.concatenate([rows[..., at : at + step, :] @ matrix for at in range(0, rows.shape[-2], step)], axis=-2)
    whole = len(rows) // step * step
    result = np.empty((len(rows), matrix.shape[1]), np.result_type(rows, matrix))
    np.matmul(
        rows[:whole].reshape(-1, step, len(matrix)), matrix, out=result[:whole].reshape(-1, step, matrix.shape[1])
    )
    np.matmul(rows[whole:], matrix, out=result[whole:])
    return result


def dots(first: Array, second: Array) -> Array:
    """The inner products along the last axis. On short rows, this is faster than `np.vecdot`."""
    return np.einsum("...s,...s->...", first, second)


def norms(windows: Array) -> Array:
    return np.sqrt(dots(windows, windows))
