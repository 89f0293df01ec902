"""Where a beat that the user adds or drags belongs. It sees the lead through the detector's own filters."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tachoscope.beats.arrays import TINY, Array
from tachoscope.beats.candidates import QUIET_QUANTILE, envelope
from tachoscope.beats.conditioning import condition_piece
from tachoscope.beats.peaks import peaks_of, refine_peaks
from tachoscope.beats.scales import (
    BANDS_HZ,
    BLOCK_S,
    QRS_S,
    REFRACTORY_S,
    SHORTEST_SIGNAL_S,
    WORKING_RATE_HZ,
    samples_of,
)
from tachoscope.beats.templates import SAME_SHAPE, slopes_of
from tachoscope.beats.windows import windows_at
from tachoscope.recording import Bools, Floats, Ints, Lead, Span

MOST_NEIGHBOURS = 8
NEIGHBOUR_BLOCKS = 4
"""How far a neighbour may lie and still serve as a model."""


@dataclass(frozen=True, eq=False)
class _Surroundings:
    """A short stretch of a lead at the working rate."""

    start: int
    wave: Array
    strength: Array
    """How much like a QRS the signal is at each sample."""
    live: Bools

    def position(self, time_s: Floats | float) -> Floats:
        return np.asarray(time_s) * WORKING_RATE_HZ - self.start

    def time_s(self, position: float) -> float:
        return float((self.start + position) / WORKING_RATE_HZ)

    def samples_in(self, span: Span) -> Ints:
        """The live samples that cover the span."""
        first, last = int(np.floor(self.position(span.start_s))), int(np.ceil(self.position(span.end_s)))
        samples = np.arange(max(1, first), min(len(self.wave) - 1, last + 1))
        return samples[self.live[samples]]


def snap_to_peak(lead: Lead, time_s: float, radius_s: float, neighbours_s: Floats) -> float:
    """The QRS peak within `radius_s`, or `time_s` if there is none.

    A beat shaped like the normal beats at `neighbours_s` gets the same point as they have.
    """
    span = Span(time_s - radius_s, time_s + radius_s)
    around = _surroundings(lead, span)
    peak_s = None if around is None else _peak_in(around, span, neighbours_s)
    return time_s if peak_s is None else peak_s


def strongest_peak(lead: Lead, within: Span, neighbours_s: Floats) -> float:
    """The most QRS-like peak in a span that is not a beat already, or the span's middle if there is none."""
    middle_s = within.start_s + within.duration_s / 2
    around = _surroundings(lead, within)
    if around is None:
        return middle_s
    bursts = np.intersect1d(peaks_of(around.strength), around.samples_in(within))
    # The span usually runs from beat to beat, and those two need not be among the normal neighbours.
    from_ends = np.abs(bursts[:, None] - around.position(np.array([within.start_s, within.end_s]))).min(axis=1)
    from_beats = np.abs(bursts[:, None] - around.position(neighbours_s)).min(axis=1, initial=np.inf)
    end_margin = samples_of(min(QRS_S, within.duration_s / 4))
    bursts = bursts[(from_ends >= end_margin) & (from_beats >= samples_of(REFRACTORY_S))]
    if len(bursts) == 0:
        return middle_s
    burst_s, reach_s = around.time_s(bursts[around.strength[bursts].argmax()]), 0.7 * QRS_S
    near = Span(max(within.start_s, burst_s - reach_s), min(within.end_s, burst_s + reach_s))
    peak_s = _peak_in(around, near, neighbours_s)
    return min(max(burst_s, within.start_s), within.end_s) if peak_s is None else peak_s


def _surroundings(lead: Lead, span: Span) -> _Surroundings | None:
    reach_s = NEIGHBOUR_BLOCKS * BLOCK_S
    start = max(0, int((span.start_s - reach_s) * WORKING_RATE_HZ))
    stop = int(min(span.end_s + reach_s, lead.duration_s) * WORKING_RATE_HZ)
    if stop - start < samples_of(SHORTEST_SIGNAL_S):
        return None
    wave, faults = condition_piece(lead, start, stop)
    if not wave.any():
        return None
    wave = wave / np.abs(wave).max()
    lower, upper = (envelope(wave, band_hz) for band_hz in BANDS_HZ)
    return _Surroundings(start, wave, lower**0.3 * upper**0.7, faults == 0)


def _peak_in(around: _Surroundings, span: Span, neighbours_s: Floats) -> float | None:
    samples = around.samples_in(span)
    if len(samples) == 0:
        return None
    for position in (_like_neighbours(around, samples, neighbours_s), _largest_deflection(around, samples)):
        if position is not None and span.start_s <= around.time_s(position) <= span.end_s:
            return around.time_s(position)
    return None


def _like_neighbours(around: _Surroundings, samples: Ints, neighbours_s: Floats) -> float | None:
    """Where the neighbours' mark falls when their average is laid over the best match."""
    half = samples_of(QRS_S) + 1
    models = around.position(neighbours_s)
    models = models[(models > half) & (models < len(around.wave) - half)]
    models = models[np.argsort(np.abs(models - samples.mean()))[:MOST_NEIGHBOURS]]
    if len(models) == 0:
        return None
    template = slopes_of(windows_at(around.wave[None], models, np.arange(-half, half + 1)).mean(axis=0)[0])
    reached = np.arange(samples[0] - half - 1, samples[-1] + half + 2)
    stretches = sliding_window_view(slopes_of(around.wave.take(reached, mode="clip")), len(template))
    products, energy = stretches @ template, template @ template + TINY
    correlations = products / np.sqrt((stretches**2).sum(axis=1) * energy + TINY**2)
    peaks = peaks_of(correlations, SAME_SHAPE)
    peaks = peaks[products[peaks] > 0.25 * energy]  # a P wave can have the shape, but not the size
    if len(peaks) == 0:
        return None
    return float(samples[0] - 1 + refine_peaks(correlations[None], peaks[[products[peaks].argmax()]])[0])


def _largest_deflection(around: _Surroundings, samples: Ints) -> float | None:
    """The main peak of the strongest burst, if that stands out from the quiet moments."""
    burst = samples[around.strength[samples].argmax()]
    background, beat_level = np.quantile(around.strength, [QUIET_QUANTILE, 0.95]).tolist()
    if around.strength[burst] <= max(2 * background, 0.02 * beat_level):
        return None
    half = samples_of(1.5 * QRS_S)
    heights = np.abs(around.wave - np.median(around.wave[max(0, burst - half) : burst + half + 1]))
    near = samples[np.abs(samples - burst) <= samples_of(0.7 * QRS_S)]
    peaks = near[(heights[near] >= heights[near - 1]) & (heights[near] > heights[near + 1])]
    if len(peaks) == 0:
        return None
    return float(refine_peaks(heights[None], peaks[[heights[peaks].argmax()]])[0])
