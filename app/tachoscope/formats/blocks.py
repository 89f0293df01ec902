"""A recording that was stopped and started again, as LabChart exports it, put on one time axis."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tachoscope.formats import limits
from tachoscope.recording import Floats, Samples


@dataclass(frozen=True, eq=False)
class Block:
    """Of one channel. Its rate may differ from that of the others."""

    start_s: float
    rate_hz: float
    samples: Samples


def are_usable_starts(starts_s: Floats, durations_s: Floats, rate_hz: float, least_pause_s: float) -> bool:
    """Whether the blocks follow each other, and lie near enough for their pauses to be filled."""
    pauses_s = np.diff(starts_s) - durations_s[:-1]
    return bool(
        np.all(pauses_s > least_pause_s)
        and starts_s[-1] + durations_s[-1] <= limits.LONGEST_RECORDING_S
        and limits.padding_fits(pauses_s.sum() * rate_hz, durations_s.sum() * rate_hz)
    )


def stand_in_starts_s(durations_s: Floats, pause_s: float) -> Floats:
    return np.concatenate([[0.0], np.cumsum(durations_s[:-1] + pause_s)])


def joined(blocks: Iterable[Block], end_s: float, rate_hz: float, stored_count: int) -> Samples:
    """With NaN in the pauses. The sizes are checked before the first block is asked for."""
    limits.check_samples(end_s * rate_hz, rate_hz)
    limits.check_padding(end_s * rate_hz - stored_count, stored_count)
    samples = np.full(round(end_s * rate_hz), np.nan, dtype=np.float32)
    for block in blocks:
        part = block.samples
        if block.rate_hz != rate_hz:
            places = np.arange(round(len(part) * rate_hz / block.rate_hz)) * (block.rate_hz / rate_hz)
            part = np.interp(places, np.arange(len(part)), part).astype(np.float32)
        room = samples[round(block.start_s * rate_hz) :][: len(part)]
        room[:] = part[: len(room)]
    return samples
