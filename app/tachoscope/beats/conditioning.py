"""Brings all leads to one working rate, free of hum and wander, and notes where each carries no signal."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import ndimage

from tachoscope.beats.filters import Resampler, low_pass_taps, zero_phase
from tachoscope.beats.scales import TimeScales
from tachoscope.beats.series import Array, pieces
from tachoscope.progress import Progress
from tachoscope.recording import Codes, Lead, Samples, release_memory, runs_of

PIECE_S = 600.0
MARGIN_S = 4.0
"""Lets the filters settle, and shows the whole of a flat stretch that just crosses into a piece."""
GREATEST_MATRIX_STEP = 300


class Fault(IntEnum):
    NONE = 0
    MISSING = 1
    FLAT = 2
    SATURATED = 3


@dataclass(frozen=True, eq=False)
class Traces:
    """The leads at the working rate, as (lead, sample). Their scale has no meaning."""

    samples: Samples
    faults: Codes
    scales: TimeScales

    def __len__(self) -> int:
        return self.samples.shape[1]


def condition(leads: Sequence[Lead], scales: TimeScales, progress: Progress) -> Traces:
    """A lead that is shorter than the others counts as missing from its end on."""
    lengths = [int(lead.duration_s * scales.working_rate_hz) for lead in leads]
    samples = np.zeros((len(leads), max(lengths, default=0)), np.float32)
    faults = np.zeros(samples.shape, np.uint8)  # takes no memory until it is written to
    for row, (lead, length) in enumerate(zip(leads, lengths, strict=True)):
        if length < scales.samples(4 * scales.qrs_s):
            faults[row] = Fault.MISSING
            continue
        faults[row, length:] = Fault.MISSING
        for start, stop in pieces(length, scales.samples(PIECE_S)):
            progress((row + start / length) / len(leads))
            samples[row, start:stop], piece_faults = condition_piece(lead, start, stop, scales)
            if piece_faults.any():
                faults[row, start:stop] = piece_faults
            release_memory(lead.samples)
        # With every lead near unit size, squares neither overflow nor vanish in single precision.
        sparse = np.abs(samples[row, :: max(1, length // 100_000)])
        if sparse.any():
            samples[row] /= np.quantile(sparse[sparse > 0], 0.99)
    return Traces(samples, faults, scales)


def condition_piece(lead: Lead, start: int, stop: int, scales: TimeScales) -> tuple[Array, Codes]:
    """The filtered lead and its faults for the working samples `start` to `stop`, which must lie within the lead."""
    ratio = Fraction(scales.working_rate_hz / lead.rate_hz).limit_denominator(max(200, round(lead.rate_hz / 4)))
    up, down = ratio.numerator, ratio.denominator
    step = lead.rate_hz / scales.working_rate_hz
    first = max(0, int(start * step - MARGIN_S * lead.rate_hz)) // down * down
    raw = np.asarray(lead.samples[first : int(stop * step + MARGIN_S * lead.rate_hz)], np.float32)
    faults = np.zeros(stop - start, np.uint8)
    missing = ~np.isfinite(raw)
    if missing.all():
        return np.zeros(stop - start), faults + np.uint8(Fault.MISSING)
    stretches = _still_stretches(raw, lead.rate_hz, scales)
    if missing.any():
        begins, ends = runs_of(missing)
        wide = ends - begins > 0.2 * scales.qrs_s * lead.rate_hz  # a shorter hole can be bridged inside a QRS
        stretches += [(begin, end, Fault.MISSING) for begin, end in zip(begins[wide], ends[wide], strict=True)]
        raw = raw.copy()
        raw[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), raw[~missing])
    for begin, end, fault in stretches:
        faults[max(0, int((first + begin) / step) - start) : max(0, int((first + end) / step) + 1 - start)] = fault

    centred = raw - np.median(raw[:: 1 + len(raw) // 500])
    resampled = _resampled(centred, up, down, lead.rate_hz, scales)
    filtered = zero_phase(resampled, scales.high_pass_hz, None, scales.working_rate_hz)
    if abs(step * up / down - 1) < 1e-12:
        offset = first // down * up
        return filtered[start - offset : stop - offset], faults
    # The fraction only came close to the working rate, and the rest would add up over a day.
    positions = (np.arange(start, stop) * step - first) * up / down
    return ndimage.map_coordinates(filtered, [positions], mode="nearest"), faults


def _resampled(samples: Samples, up: int, down: int, rate_hz: float, scales: TimeScales) -> Array:
    if down <= GREATEST_MATRIX_STEP:
        return _resampler(up, down, rate_hz, scales)(samples)
    from scipy import signal  # slow to import, and only unusual rates need it

    return signal.resample_poly(samples, up, down, window=_low_pass(rate_hz, up, scales), padtype="edge")


@lru_cache(maxsize=16)
def _resampler(up: int, down: int, rate_hz: float, scales: TimeScales) -> Resampler:
    return Resampler.of(_low_pass(rate_hz, up, scales), up, down)


@lru_cache(maxsize=16)
def _low_pass(rate_hz: float, up: int, scales: TimeScales) -> Samples:
    half_length = round(3.2 / scales.low_pass_hz * rate_hz * up)
    return low_pass_taps(half_length, min(scales.low_pass_hz, 0.42 * rate_hz), rate_hz * up).astype(np.float32)


def _still_stretches(raw: Samples, rate_hz: float, scales: TimeScales) -> list[tuple[int, int, Fault]]:
    """Where the value does not change: at an end of the range for longer than a QRS, or anywhere for longer still."""
    cell = max(2, round(scales.qrs_s / 2 * rate_hz))
    unchanged = raw[1:] == raw[:-1]
    cells = unchanged[: len(unchanged) // cell * cell].reshape(-1, cell)
    still = cells[:, 0] & cells[:, cell // 2] & cells[:, -1]  # leaves few cells to be looked at whole
    still[still] = cells[still].all(axis=1)
    begins, ends = runs_of(still)
    long_enough = ends - begins >= 3
    begins, ends = begins[long_enough] * cell, ends[long_enough] * cell
    if len(begins) == 0:
        return []
    finite = raw[np.isfinite(raw)]
    if len(finite) == 0:
        return []
    lowest, usual, highest = finite.min(), np.median(finite[:: 1 + len(finite) // 500]), finite.max()
    values, span = raw[begins], highest - lowest
    # A noise-free baseline may be the lowest value too, but it is also close to the usual one.
    at_rail = (np.minimum(values - lowest, highest - values) <= 0.01 * span) & (np.abs(values - usual) > 0.2 * span)
    faulty = at_rail | (ends - begins >= scales.block_s * rate_hz)
    # The stretch reaches some way into the cells on either side.
    return [
        (int(begins[k]) - cell, int(ends[k]) + cell, Fault.SATURATED if at_rail[k] else Fault.FLAT)
        for k in np.flatnonzero(faulty)
    ]
