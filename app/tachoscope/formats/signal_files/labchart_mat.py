"""LabChart's MATLAB export: one vector of samples, and tables with a row a channel and a column a block."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tachoscope.errors import TachoscopeError
from tachoscope.formats import limits
from tachoscope.formats.blocks import Block, are_usable_starts, joined, stand_in_starts_s
from tachoscope.formats.channels import SignalChannel, voltage_factor
from tachoscope.formats.options import ReadOptions
from tachoscope.formats.rates import check_rate_option, is_rate
from tachoscope.formats.signal_files.mat_file import Variables
from tachoscope.formats.signals import ecg_recording
from tachoscope.recording import Event, Floats, Recording, Samples
from tachoscope.wording import DAY_S

_STAND_IN_PAUSE_S = 10.0
_CLOCK_ERROR_S = 1e-3
_MOST_TABLE_CELLS = 1_000_000
_DAY_NUMBER_OF_1970 = 719_529
_DAMAGED = "The LabChart export is damaged or cut short. Export it again."


@dataclass(frozen=True)
class _StoredBlock:
    """What one block holds of one channel."""

    number: int
    digits: NDArray[np.number]
    rate_hz: float
    unit: str
    offset: float
    scale: float

    def samples_in(self, unit: str) -> Samples:
        scale = np.float32(self.scale * voltage_factor(self.unit, unit))
        return (self.digits.astype(np.float32) + np.float32(self.offset)) * scale


def is_labchart(variables: Variables) -> bool:
    return {"data", "datastart", "dataend"} <= variables.numbers.keys()


def read_labchart(path: Path, variables: Variables, options: ReadOptions) -> Recording:
    blocks_by_channel = _blocks(variables)
    durations_s = np.zeros(variables.numbers["datastart"].shape[1])
    for block in (block for blocks in blocks_by_channel for block in blocks):
        durations_s[block.number] = max(durations_s[block.number], len(block.digits) / block.rate_hz)
    limits.check_size(float(durations_s.sum()))
    fastest_hz = max((block.rate_hz for blocks in blocks_by_channel for block in blocks), default=1.0)
    days = _vector(variables, "blocktimes", len(durations_s))
    starts_s, faults = _block_starts_s(days, durations_s, fastest_hz)
    titles, end_s = variables.texts.get("titles", []), float(starts_s[-1] + durations_s[-1])
    channels = [
        SignalChannel(
            titles[index] if index < len(titles) else "",
            blocks[0].unit,
            max(block.rate_hz for block in blocks),
            partial(_load, blocks, starts_s, end_s),
        )
        for index, blocks in enumerate(blocks_by_channel)
        if blocks
    ]
    recording = ecg_recording(path, "LabChart MATLAB export", channels, options)
    check_rate_option(recording.lead().rate_hz, options)
    return replace(
        recording, markers=_comments(variables, starts_s), start_time=_clock(float(days[0])), warnings=tuple(faults)
    )


def _vector(variables: Variables, name: str, length: int) -> Floats:
    values = variables.numbers.get(name)
    return values.ravel().astype(float) if values is not None and values.size == length else np.full(length, np.nan)


def _blocks(variables: Variables) -> list[list[_StoredBlock]]:
    data, shape = variables.numbers["data"].ravel(), variables.numbers["datastart"].shape
    if math.prod(shape) > _MOST_TABLE_CELLS:
        raise TachoscopeError(_DAMAGED)
    starts, ends, rates_hz, unit_numbers, offsets, scales = (
        _vector(variables, name, math.prod(shape)).reshape(shape)
        for name in ("datastart", "dataend", "samplerate", "unittextmap", "scaleoffset", "scaleunits")
    )
    units = dict(enumerate(variables.texts.get("unittext", []), 1))
    blocks: list[list[_StoredBlock]] = [[] for _ in range(shape[0])]
    for channel, number in np.argwhere(starts != -1).tolist():  # -1 marks a channel that was off
        at = channel, number
        if not (1 <= starts[at] <= ends[at] <= len(data) and is_rate(rates_hz[at])):
            raise TachoscopeError(_DAMAGED)
        # Only an export with 16-bit samples has the two tables for scaling.
        offset, scale = (offsets[at], scales[at]) if np.isfinite(offsets[at] + scales[at]) else (0.0, 1.0)
        digits = data[int(starts[at]) - 1 : int(ends[at])]
        unit = units.get(unit_numbers[at], "")
        blocks[channel].append(_StoredBlock(number, digits, float(rates_hz[at]), unit, offset, scale))
    return blocks


def _block_starts_s(days: Floats, durations_s: Floats, fastest_hz: float) -> tuple[Floats, list[str]]:
    if len(days) == 1:
        return np.zeros(1), []
    starts_s = (days - days[0]) * DAY_S
    if are_usable_starts(starts_s, durations_s, fastest_hz, -_CLOCK_ERROR_S):
        return np.maximum.accumulate(starts_s), []
    return stand_in_starts_s(durations_s, _STAND_IN_PAUSE_S), [
        f"The blocks lie too far apart or lack proper times, so they were joined with gaps of {_STAND_IN_PAUSE_S:g} s. "
        "Clock times hold for the first block only."
    ]


def _load(blocks: list[_StoredBlock], starts_s: Floats, end_s: float) -> Samples:
    parts = (Block(starts_s[block.number], block.rate_hz, block.samples_in(blocks[0].unit)) for block in blocks)
    return joined(parts, end_s, max(block.rate_hz for block in blocks), sum(len(block.digits) for block in blocks))


def _comments(variables: Variables, starts_s: Floats) -> tuple[Event, ...]:
    table = variables.numbers.get("com")
    if table is None or table.shape[1] != 5:
        return ()
    texts = dict(enumerate(variables.texts.get("comtext", []), 1))
    tick_rates_hz = _vector(variables, "tickrate", len(starts_s))
    return tuple(
        Event(float(starts_s[int(block) - 1] + tick / tick_rates_hz[int(block) - 1]), texts.get(text) or "Comment")
        for _channel, block, tick, _kind, text in table.tolist()
        if 1 <= block <= len(starts_s)
    )


def _clock(day_number: float) -> datetime | None:
    """From MATLAB's count of days since the year 0, which is exact to about 10 µs."""
    try:
        return datetime(1970, 1, 1) + timedelta(milliseconds=round((day_number - _DAY_NUMBER_OF_1970) * DAY_S * 1000))
    except (ValueError, OverflowError):
        return None
