"""Brings all leads to one working rate, free of hum and wander, and notes where each carries no signal."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import ndimage

from tachoscope.beats.arrays import Array, pieces
from tachoscope.beats.faults import Fault, faulty_stretches, usual_level
from tachoscope.beats.filters import Resampler, low_pass_taps, zero_phase
from tachoscope.beats.scales import HIGH_PASS_HZ, LOW_PASS_HZ, SHORTEST_SIGNAL_S, WORKING_RATE_HZ, samples_of
from tachoscope.progress import Progress
from tachoscope.recording import Codes, Lead, Samples
from tachoscope.scratch_map import release_memory

PIECE_S = 600.0
MARGIN_S = 4.0
"""Lets the filters settle, and shows the whole of a flat stretch that just crosses into a piece."""
GREATEST_MATRIX_STEP = 300
"""A ratio of rates with a larger denominator would make the resampler's matrix too large."""
LOW_PASS_CYCLES = 3.2
"""The reach of the low-pass to each side, in cycles of its cut-off."""
HIGHEST_CUTOFF_SHARE = 0.42
"""Of a low sampling rate."""


@dataclass(frozen=True, eq=False)
class Traces:
    """The leads at the working rate, as (lead, sample). Their scale has no meaning."""

    samples: Samples
    faults: Codes

    def __len__(self) -> int:
        return self.samples.shape[1]


def condition(leads: Sequence[Lead], progress: Progress) -> Traces:
    """A lead that is shorter than the others counts as missing from its end on."""
    lengths = [int(lead.duration_s * WORKING_RATE_HZ) for lead in leads]
    samples = np.zeros((len(leads), max(lengths, default=0)), np.float32)
    faults = np.zeros(samples.shape, np.uint8)  # takes no memory until it is written to
    for row, (lead, length) in enumerate(zip(leads, lengths, strict=True)):
        if length < samples_of(SHORTEST_SIGNAL_S):
            faults[row] = Fault.MISSING
            continue
        faults[row, length:] = Fault.MISSING
        for start, stop in pieces(length, samples_of(PIECE_S)):
            progress((row + start / length) / len(leads))
            samples[row, start:stop], piece_faults = condition_piece(lead, start, stop)
            if piece_faults.any():
                faults[row, start:stop] = piece_faults
            release_memory(lead.samples)
        # With every lead near unit size, squares neither overflow nor vanish in single precision.
        sparse = np.abs(samples[row, :: max(1, length // 100_000)])
        if sparse.any():
            samples[row] /= np.quantile(sparse[sparse > 0], 0.99)
    return Traces(samples, faults)


def condition_piece(lead: Lead, start: int, stop: int) -> tuple[Array, Codes]:
    """The filtered lead and its faults for the working samples `start` to `stop`, which must lie within the lead."""
    ratio = Fraction(WORKING_RATE_HZ / lead.rate_hz).limit_denominator(max(200, round(lead.rate_hz / 4)))
    up, down = ratio.numerator, ratio.denominator
    step = lead.rate_hz / WORKING_RATE_HZ
    first = max(0, int(start * step - MARGIN_S * lead.rate_hz)) // down * down
    raw = np.asarray(lead.samples[first : int(stop * step + MARGIN_S * lead.rate_hz)], np.float32)
    faults = np.zeros(stop - start, np.uint8)
    missing = ~np.isfinite(raw)
    if missing.all():
        return np.zeros(stop - start), faults + np.uint8(Fault.MISSING)
    for begin, end, fault in faulty_stretches(raw, lead.rate_hz):
        faults[max(0, int((first + begin) / step) - start) : max(0, int((first + end) / step) + 1 - start)] = fault
    if missing.any():
        raw = raw.copy()
        raw[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), raw[~missing])

    resampled = _resampled(raw - usual_level(raw), up, down, lead.rate_hz)
    filtered = zero_phase(resampled, HIGH_PASS_HZ, None, WORKING_RATE_HZ)
    if abs(step * up / down - 1) < 1e-12:
        offset = first // down * up
        return filtered[start - offset : stop - offset], faults
    # The fraction only came close to the working rate, and the rest would add up over a day.
    positions = (np.arange(start, stop) * step - first) * up / down
    return ndimage.map_coordinates(filtered, [positions], mode="nearest"), faults


def _resampled(samples: Samples, up: int, down: int, rate_hz: float) -> Array:
    if down <= GREATEST_MATRIX_STEP:
        return _resampler(up, down, rate_hz)(samples)
    from scipy import signal  # slow to import, and only unusual rates need it

    return signal.resample_poly(samples, up, down, window=_low_pass(rate_hz, up), padtype="edge")


@lru_cache(maxsize=16)
def _resampler(up: int, down: int, rate_hz: float) -> Resampler:
    return Resampler.of(_low_pass(rate_hz, up), up, down)


@lru_cache(maxsize=16)
def _low_pass(rate_hz: float, up: int) -> Samples:
    half_length = round(LOW_PASS_CYCLES / LOW_PASS_HZ * rate_hz * up)
    return low_pass_taps(half_length, min(LOW_PASS_HZ, HIGHEST_CUTOFF_SHARE * rate_hz), rate_hz * up).astype(np.float32)
