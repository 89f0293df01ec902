"""Finds every burst of energy that could be a QRS, and measures it in each channel: one band of one lead."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from tachoscope.beats.conditioning import Traces, zero_phase
from tachoscope.beats.scales import TimeScales
from tachoscope.beats.series import TINY, Array, pieces, running_quantile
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
    found = []
    for start, stop in pieces(len(traces), scales.samples(PIECE_S)):
        progress(start / len(traces))
        first = max(0, start - margin) // STRIDE * STRIDE
        positions, *columns = _measure_piece(traces, slice(first, stop + margin))
        positions += first
        inside = (positions >= start) & (positions < stop)
        found.append([column[..., inside] for column in (positions, *columns)])
    return Candidates(*(np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True)))


def _measure_piece(traces: Traces, piece: slice) -> tuple[Array, ...]:
    scales = traces.scales
    qrs = scales.samples(scales.qrs_s / STRIDE)
    envelopes = np.array([envelope(traces.samples[:, piece], band, scales)[:, ::STRIDE] for band in scales.bands_hz])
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

    block_of = np.minimum(np.arange(envelopes.shape[-1]) // half_block, count - 1)
    combined = (envelopes * gains.take(block_of, axis=-1)).sum(axis=(0, 1))
    peaks, _ = signal.find_peaks(combined, height=0.03, distance=qrs)
    near = np.clip(peaks + np.arange(-1, 2)[:, None], 0, len(combined) - 1)
    blocks = block_of[peaks]
    heights = envelopes.take(near, axis=-1).max(axis=-2)
    return peaks * STRIDE, heights, backgrounds[..., blocks], levels[..., blocks], live[:, peaks]


def envelope(samples: Array, band_hz: tuple[float, float], scales: TimeScales) -> Array:
    """The root mean square of a band over the length of a QRS, along the last axis."""
    power = zero_phase(samples, *band_hz, scales.working_rate_hz).astype(np.float32) ** 2
    window = np.hanning(2 * scales.samples(0.7 * scales.qrs_s) + 1).astype(np.float32)
    padded = np.pad(power, [(0, 0)] * (power.ndim - 1) + [(len(window) // 2,) * 2], "symmetric")
    stretches = np.lib.stride_tricks.sliding_window_view(padded, power.shape[-1], axis=-1)
    return np.sqrt(np.einsum("...ws,w->...s", stretches, window / window.sum()))
