"""Finds every burst of energy that could be a QRS, and measures it in each channel: one band of one lead."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import ndimage

from tachoscope.beats.conditioning import Traces
from tachoscope.beats.filters import Resampler, zero_phase
from tachoscope.beats.scales import TimeScales
from tachoscope.beats.series import TINY, Array, peaks_of, pieces, running_quantile
from tachoscope.progress import Progress
from tachoscope.recording import Bools, Ints

PIECE_S = 600.0
MARGIN_BLOCKS = 6
STRIDE = 2
"""Envelopes are smooth, so every other sample will do."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """The arrays other than the positions are (band, lead, candidate)."""

    positions: Ints
    """In working samples."""
    heights: Array
    backgrounds: Array
    """The envelope in the quiet moments nearby."""
    levels: Array
    """A first guess at the height of the beats nearby."""
    live: Bools
    """Whether the lead carries a signal, as (lead, candidate)."""


def find_candidates(traces: Traces, progress: Progress) -> Candidates:
    scales = traces.scales
    margin = MARGIN_BLOCKS * scales.samples(scales.block_s)
    # Two pieces may place a burst on different sides of their seam. So each reaches a little into the one before,
    # but not as far as a burst that was taken there.
    slack = scales.samples(scales.qrs_s / 2)
    found, taken_until = [], 0
    for start, stop in pieces(len(traces), scales.samples(PIECE_S)):
        progress(start / len(traces))
        first = max(0, start - margin) // STRIDE * STRIDE
        positions, *columns = _measure_piece(traces, slice(first, stop + margin))
        positions += first
        inside = slice(*np.searchsorted(positions, (max(start - slack, taken_until), stop)))
        found.append([column[..., inside] for column in (positions, *columns)])
        taken_until = positions[inside].max(initial=-slack) + slack
    return Candidates(*(np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True)))


def _measure_piece(traces: Traces, piece: slice) -> tuple[Array, ...]:
    scales = traces.scales
    qrs = scales.samples(scales.qrs_s / STRIDE)
    envelopes = np.array(
        [[envelope(row, band, scales, STRIDE) for row in traces.samples[:, piece]] for band in scales.bands_hz]
    )
    live = traces.faults[:, piece][:, ::STRIDE] == 0
    if not live.all():  # the step into a fault looks like a QRS
        live = ndimage.minimum_filter1d(live, 3 * qrs + 1)
        envelopes *= live

    half_block = min(scales.samples(scales.block_s / 2 / STRIDE), envelopes.shape[-1])
    count = envelopes.shape[-1] // half_block
    ordered = np.sort(envelopes[..., : count * half_block].reshape(*envelopes.shape[:2], count, half_block))
    backgrounds = ndimage.uniform_filter1d(ordered[..., int(0.35 * half_block)], 3)
    levels = running_quantile(ndimage.maximum_filter1d(ordered[..., -1], 2), 11) + 1e-6
    weights = 1 / ((backgrounds / levels) ** 2 + 0.05**2) ** 1.5 * (levels > 1e-5)
    gains = weights / levels / (weights.sum(axis=(0, 1)) + TINY)

    lengths = np.full(count, half_block)
    lengths[-1] += envelopes.shape[-1] % half_block
    combined = (envelopes * gains.repeat(lengths, axis=-1)).sum(axis=(0, 1))
    peaks = peaks_of(combined, 0.03, qrs)
    near = peaks + np.arange(-1, 2)[:, None]
    blocks = np.minimum(peaks // half_block, count - 1)
    heights = envelopes.take(near, axis=-1).max(axis=-2)
    return peaks * STRIDE, heights, backgrounds.take(blocks, -1), levels.take(blocks, -1), live.take(peaks, -1)


def envelope(samples: Array, band_hz: tuple[float, float], scales: TimeScales, stride: int = 1) -> Array:
    """The root mean square of a band over the length of a QRS, at every `stride`th sample."""
    return np.sqrt(_smoother(scales, stride)(zero_phase(samples, *band_hz, scales.working_rate_hz) ** 2))


@lru_cache(maxsize=16)
def _smoother(scales: TimeScales, stride: int) -> Resampler:
    window = np.hanning(2 * scales.samples(0.7 * scales.qrs_s) + 1)
    return Resampler.of(window / window.sum(), 1, stride)
