"""A lead made ready for drawing, at a cost that follows the pixels and not the samples."""

import math
from functools import cached_property

import numpy as np

from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Floats, Lead, Samples, Span

_PASSBAND_HZ = (0.5, 40.0)
_MAINS_HZ = (50.0, 60.0)
_PIECE_S, _PIECE_MARGIN_S = 600, 10
_HIGHEST_SHARE_OF_RATE = 0.45
_NOTCH_QUALITY = 10
_PROBE_COUNT, _PROBE_S = 40, 2.5
_BASELINE_PROBES = 400
_TEXTBOOK_REACH_MV = (-0.5, 1.0)
_MOST_SAMPLES_A_PIXEL = 8
_PYRAMID_BASE = 64


class Trace:
    def __init__(self, lead: Lead) -> None:
        self.lead = lead

    def outline(self, window: Span, pixels: int) -> tuple[Floats, Samples]:
        """Times and values to draw. When samples outnumber pixels, each pixel's lowest and highest: no peak is lost."""
        rate_hz, samples = self.lead.rate_hz, self.lead.samples
        start = min(max(int(window.start_s * rate_hz), 0), len(samples))
        stop = min(int(window.end_s * rate_hz) + 2, len(samples))
        samples_a_pixel = window.duration_s * rate_hz / max(pixels, 1)
        if samples_a_pixel < _MOST_SAMPLES_A_PIXEL:
            return np.arange(start, stop) / rate_hz, samples[start:stop]
        # Buckets are fixed to the recording, not to the window, or the trace would shimmer while it pans.
        bucket = 1 << int(np.log2(samples_a_pixel))
        first, last = start // bucket, math.ceil(stop / bucket)
        if bucket < _PYRAMID_BASE:
            lows, highs = _extremes(samples[first * bucket : last * bucket], bucket)
        else:
            level = min((bucket // _PYRAMID_BASE).bit_length() - 1, len(self._pyramid) - 1)
            lows, highs = (values[first:last] for values in self._pyramid[level])
        times_s = (np.arange(first, first + len(lows)) + 0.5) * bucket / rate_hz
        return np.repeat(times_s, 2), np.column_stack([lows, highs]).ravel()

    def prepared(self) -> "Trace":
        """Does now what the first wide view would otherwise wait for."""
        _ = self._pyramid
        return self

    def values_at(self, times_s: Floats) -> Floats:
        """Linear between the samples. `np.interp` would first copy the whole lead, and need a time for each sample."""
        samples = self.lead.samples
        positions = np.clip(times_s * self.lead.rate_hz, 0, len(samples) - 1)
        before = positions.astype(np.intp)
        after = np.minimum(before + 1, len(samples) - 1)
        return np.asarray(samples[before] + (positions - before) * (samples[after] - samples[before]), np.float64)

    def baseline(self, window: Span) -> float | None:
        """The median value in a window; None where the signal is missing."""
        values = self.values_at(np.linspace(window.start_s, window.end_s, _BASELINE_PROBES))
        values = values[np.isfinite(values)]
        return float(np.median(values)) if len(values) else None

    @cached_property
    def usual_reach(self) -> tuple[float, float]:
        """How far the trace commonly goes below (negative) and above its baseline."""
        samples = self.lead.samples
        length = max(int(_PROBE_S * self.lead.rate_hz), 1)
        starts = np.linspace(0, max(len(samples) - length, 0), _PROBE_COUNT).astype(np.intp)
        probes = (samples[start : start + length] for start in starts)
        centred = [probe - np.median(probe) for probe in probes if np.isfinite(probe).all() and np.ptp(probe) > 0]
        if not centred:
            return _TEXTBOOK_REACH_MV
        lows, highs = [probe.min() for probe in centred], [probe.max() for probe in centred]
        return float(np.percentile(lows, 20)), float(np.percentile(highs, 80))

    @cached_property
    def _pyramid(self) -> list[tuple[Samples, Samples]]:
        levels = [_extremes(self.lead.samples, _PYRAMID_BASE)]
        while len(levels[-1][0]) > 1:
            lows, highs = levels[-1]
            levels.append((_extremes(lows, 2)[0], _extremes(highs, 2)[1]))
        return levels


def _extremes(values: Samples, bucket: int) -> tuple[Samples, Samples]:
    starts = np.arange(0, len(values), bucket)
    return np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)


def filtered_lead(lead: Lead, progress: Progress = ignore_progress) -> Lead:
    """Without baseline wander, muscle noise and mains hum, and with no delay. For the eye only."""
    from scipy import signal  # slow to import

    low_hz, high_hz = _PASSBAND_HZ
    highest_hz = _HIGHEST_SHARE_OF_RATE * lead.rate_hz
    high_pass = signal.butter(2, min(low_hz, highest_hz), "highpass", fs=lead.rate_hz, output="sos")
    low_pass = signal.butter(3, min(high_hz, highest_hz), fs=lead.rate_hz, output="sos")
    notches = [signal.tf2sos(*signal.iirnotch(hz, _NOTCH_QUALITY, lead.rate_hz)) for hz in _MAINS_HZ if hz < highest_hz]
    sections = np.vstack([high_pass, low_pass, *notches])

    filtered = np.full_like(lead.samples, np.nan)
    step, margin = int(_PIECE_S * lead.rate_hz) + 1, int(_PIECE_MARGIN_S * lead.rate_hz)
    for start in range(0, len(filtered), step):
        progress(start / len(filtered))
        offset = min(start, margin)
        piece = lead.samples[start - offset : start + step + margin]
        present = np.isfinite(piece)
        if present.sum() > 1:
            bridged = np.interp(np.arange(len(piece)), np.flatnonzero(present), piece[present])
            smooth = signal.sosfiltfilt(sections, bridged, padtype="even", padlen=min(margin, len(piece) - 1))
            filtered[start : start + step] = np.where(present, smooth, np.nan)[offset : offset + step]
    return Lead(lead.name, lead.rate_hz, filtered, lead.unit)
