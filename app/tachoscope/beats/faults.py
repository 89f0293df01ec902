"""Finds where a lead carries no signal: its samples are missing, flat, or stuck at an end of their range."""

from enum import IntEnum

import numpy as np

from tachoscope.beats.scales import BLOCK_S, QRS_S
from tachoscope.recording import Samples, runs_of

LONGEST_BRIDGE_S = 0.2 * QRS_S
"""A hole up to this long can be bridged even inside a QRS."""
FEWEST_STILL_CELLS = 3
RAIL_WIDTH, RAIL_DISTANCE = 0.01, 0.2
"""As shares of the range: how near to one of its ends a saturated value lies, and how far from the usual one."""
LEVEL_SAMPLES = 500


class Fault(IntEnum):
    NONE = 0
    MISSING = 1
    FLAT = 2
    SATURATED = 3


def faulty_stretches(raw: Samples, rate_hz: float) -> list[tuple[int, int, Fault]]:
    """Start, stop and kind of each. Where two overlap, the later one holds. Some sample must be finite."""
    stretches = _still_stretches(raw, rate_hz)
    if (missing := ~np.isfinite(raw)).any():
        begins, ends = runs_of(missing)
        wide = ends - begins > LONGEST_BRIDGE_S * rate_hz
        stretches += [(begin, end, Fault.MISSING) for begin, end in zip(begins[wide], ends[wide], strict=True)]
    return stretches


def usual_level(finite: Samples) -> np.floating:
    """The median, taken from a few of the samples."""
    return np.median(finite[:: 1 + len(finite) // LEVEL_SAMPLES])


def _still_stretches(raw: Samples, rate_hz: float) -> list[tuple[int, int, Fault]]:
    """Where the value does not change: at an end of the range for longer than a QRS, or anywhere for longer still."""
    cell = max(2, round(QRS_S / 2 * rate_hz))
    unchanged = raw[1:] == raw[:-1]
    cells = unchanged[: len(unchanged) // cell * cell].reshape(-1, cell)
    still = cells[:, 0] & cells[:, cell // 2] & cells[:, -1]  # leaves few cells to be looked at whole
    still[still] = cells[still].all(axis=1)
    begins, ends = runs_of(still)
    long_enough = ends - begins >= FEWEST_STILL_CELLS
    begins, ends = begins[long_enough] * cell, ends[long_enough] * cell
    if len(begins) == 0:
        return []
    finite = raw[np.isfinite(raw)]
    lowest, usual, highest = finite.min(), usual_level(finite), finite.max()
    values, span = raw[begins], highest - lowest
    # A noise-free baseline may be the lowest value too, but it is also close to the usual one.
    at_rail = np.minimum(values - lowest, highest - values) <= RAIL_WIDTH * span
    at_rail &= np.abs(values - usual) > RAIL_DISTANCE * span
    faulty = at_rail | (ends - begins >= BLOCK_S * rate_hz)
    # The stretch reaches some way into the cells on either side.
    return [
        (int(begins[k]) - cell, int(ends[k]) + cell, Fault.SATURATED if at_rail[k] else Fault.FLAT)
        for k in np.flatnonzero(faulty)
    ]
