"""Finds every burst of energy that could be a QRS, and measures it in each channel: one band of one lead."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import ndimage

from tachoscope.beats.arrays import FAINT, TINY, Array, pieces
from tachoscope.beats.conditioning import Traces
from tachoscope.beats.filters import Resampler, zero_phase
from tachoscope.beats.neighbours import running_quantile
from tachoscope.beats.peaks import peaks_of
from tachoscope.beats.scales import BANDS_HZ, BLOCK_S, QRS_S, WORKING_RATE_HZ, samples_of
from tachoscope.progress import Progress
from tachoscope.recording import Bools, Ints

PIECE_S = 600.0
MARGIN_BLOCKS = 6
STRIDE = 2
"""Envelopes are smooth, so every other sample will do."""
QUIET_QUANTILE = 0.35
"""The envelope is below this quantile in the quiet moments between the beats."""
LEAST_HEIGHT = 0.03
"""Of a candidate, as a share of the nearby beats'."""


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
    margin = MARGIN_BLOCKS * samples_of(BLOCK_S)
    # Two pieces may place a burst on different sides of their seam. So each reaches a little into the one before,
    # but not as far as a burst that was taken there.
    slack = samples_of(QRS_S / 2)
    found, taken_until = [], 0
    for start, stop in pieces(len(traces), samples_of(PIECE_S)):
        progress(start / len(traces))
        first = max(0, start - margin) // STRIDE * STRIDE
        positions, *columns = _measure_piece(traces, slice(first, stop + margin))
        positions += first
        inside = slice(*np.searchsorted(positions, (max(start - slack, taken_until), stop)))
        found.append([column[..., inside] for column in (positions, *columns)])
        taken_until = positions[inside].max(initial=-slack) + slack
    return Candidates(*(np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True)))


def _measure_piece(traces: Traces, piece: slice) -> tuple[Array, ...]:
    qrs = samples_of(QRS_S / STRIDE)
    envelopes = np.array([[envelope(row, band, STRIDE) for row in traces.samples[:, piece]] for band in BANDS_HZ])
    live = traces.faults[:, piece][:, ::STRIDE] == 0
    if not live.all():  # the step into a fault looks like a QRS
        live = ndimage.minimum_filter1d(live, 3 * qrs + 1)
        envelopes *= live

    half_block = min(samples_of(BLOCK_S / 2 / STRIDE), envelopes.shape[-1])
    count = envelopes.shape[-1] // half_block
    ordered = np.sort(envelopes[..., : count * half_block].reshape(*envelopes.shape[:2], count, half_block))
    backgrounds = ndimage.uniform_filter1d(ordered[..., int(QUIET_QUANTILE * half_block)], 3)
    levels = running_quantile(ndimage.maximum_filter1d(ordered[..., -1], 2), 11) + FAINT
    # The quieter a channel is between its beats, the more it counts.
    weights = 1 / ((backgrounds / levels) ** 2 + 0.05**2) ** 1.5 * (levels > 10 * FAINT)
    gains = weights / levels / (weights.sum(axis=(0, 1)) + TINY)

    lengths = np.full(count, half_block)
    lengths[-1] += envelopes.shape[-1] % half_block
    combined = (envelopes * gains.repeat(lengths, axis=-1)).sum(axis=(0, 1))
    peaks = peaks_of(combined, LEAST_HEIGHT, qrs)
    near = peaks + np.arange(-1, 2)[:, None]
    blocks = np.minimum(peaks // half_block, count - 1)
    heights = envelopes.take(near, axis=-1).max(axis=-2)
    return peaks * STRIDE, heights, backgrounds.take(blocks, -1), levels.take(blocks, -1), live.take(peaks, -1)


def envelope(samples: Array, band_hz: tuple[float, float], stride: int = 1) -> Array:
    """The root mean square of a band over the length of a QRS, at every `stride`th sample."""
    return np.sqrt(_smoother(stride)(zero_phase(samples, *band_hz, WORKING_RATE_HZ) ** 2))


@lru_cache(maxsize=16)
def _smoother(stride: int) -> Resampler:
    window = np.hanning(2 * samples_of(0.7 * QRS_S) + 1)
    return Resampler.of(window / window.sum(), 1, stride)
