"""Tells lost data from late data, by how far the timestamps lag behind what has been recorded."""

import numpy as np

from tachoscope.recording import Floats, Ints

_LEAST_STAMPED_SHARE = 0.8


def lag_floor(lags_s: Floats, row_count: int) -> Floats:
    """The least lag of each row and the rows after it.

    Data that arrives in bursts is late for a moment and then catches up, which leaves this floor level.
    Data that is lost never catches up, and the floor steps up there.
    """
    floor_s, reach = lags_s.copy(), 1
    while reach < min(row_count, len(floor_s)):
        floor_s[:-reach] = np.minimum(floor_s[:-reach], floor_s[reach:])
        reach *= 2
    return floor_s


def last_stamped_rows(stamps_s: Floats) -> Ints:
    """For each row, the last one up to it that has a timestamp; before the first such row, that one."""
    known = np.flatnonzero(np.isfinite(stamps_s))
    return known[np.maximum(np.searchsorted(known, np.arange(len(stamps_s)), "right") - 1, 0)]


def filled(stamps_s: Floats) -> Floats:
    """Rows without a timestamp get one from their neighbours. There must be at least one."""
    known = np.flatnonzero(np.isfinite(stamps_s))
    if len(known) == len(stamps_s):
        return stamps_s
    rows = np.arange(len(stamps_s))
    if len(known) < _LEAST_STAMPED_SHARE * len(rows):  # only the first row of each packet is stamped
        return stamps_s[last_stamped_rows(stamps_s)]
    result_s = np.interp(rows, known, stamps_s[known])
    if len(known) > 1:
        result_s += (rows - np.clip(rows, known[0], known[-1])) * np.median(np.diff(stamps_s[known]))
    return result_s
