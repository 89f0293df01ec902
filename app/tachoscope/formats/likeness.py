"""A cheap test of whether samples are an ECG: narrow two-sided spikes of one shape, at the pace of a heart."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from tachoscope.recording import Floats

_EXCERPT_S = 10.0
_EXCERPT_COUNT = 7
_WORKING_RATE_HZ = 200
_REFRACTORY_S = 0.2
_HALF_QRS_S = 0.08
_LONGEST_INTERVAL_S = 3.0
_LEAST_CONTRAST = 2.5
_LEAST_SLOPE_BALANCE = 0.5
_LEAST_SHAPE_CORRELATION = 0.8
_FEWEST_LEVELS = 12
_SAME_BEAT_S = 0.08
_LEAST_SHARED_BEATS = 0.8
_SLOWEST_RATE_HZ = 20
_MAINS_PERIOD_S = 0.02
_PEAK_QUANTILE, _QUIET_QUANTILE = 0.98, 0.4


def spike_times_s(samples: NDArray[np.number], rate_hz: float, heart_speed: float = 1.0) -> Floats | None:
    """The QRS complexes of a few excerpts, on a human time scale; None if the samples do not look like an ECG."""
    rate_hz /= heart_speed
    length = min(len(samples), round(_EXCERPT_S * rate_hz))
    if rate_hz < _SLOWEST_RATE_HZ or length < _LONGEST_INTERVAL_S * rate_hz:
        return None
    found_s, judged_count = [], 0
    for start in np.linspace(0, len(samples) - length, min(_EXCERPT_COUNT, len(samples) // length)).astype(int):
        with np.errstate(invalid="ignore"):  # LabChart marks missing samples with a signalling NaN
            excerpt = samples[start : start + length].astype(np.float64)
        # Flat or missing stretches say nothing, and a trigger line has only a few levels.
        if np.isfinite(excerpt).all() and len(np.unique(excerpt)) >= _FEWEST_LEVELS:
            judged_count += 1
            if (times_s := _spikes_of_excerpt(excerpt, rate_hz)) is not None:
                found_s.append(times_s + start / rate_hz)
    return np.concatenate(found_s) if found_s and 2 * len(found_s) >= judged_count else None


def are_of_one_heart(first_s: Floats, second_s: Floats) -> bool:
    distances_s = np.abs(first_s[:, None] - second_s).min(axis=0 if len(second_s) < len(first_s) else 1)
    return bool(np.mean(distances_s < _SAME_BEAT_S) > _LEAST_SHARED_BEATS)


def _spikes_of_excerpt(excerpt: Floats, rate_hz: float) -> Floats | None:
    step = max(int(rate_hz / _WORKING_RATE_HZ), 1)
    excerpt = (excerpt[: len(excerpt) // step * step] / np.abs(excerpt).max()).reshape(-1, step).mean(axis=1)
    rate_hz /= step
    # A mean over one period takes out most of the mains hum.
    width = max(round(_MAINS_PERIOD_S * rate_hz), 1)
    slope = np.diff(np.convolve(excerpt, np.ones(width), "valid"))
    half, reach = round(_HALF_QRS_S * rate_hz), round(_REFRACTORY_S * rate_hz)
    envelope = np.sqrt(np.convolve(slope**2, np.hanning(2 * half + 1), "same"))
    highest_near = sliding_window_view(np.pad(envelope, reach), 2 * reach + 1).max(axis=1)
    peaks = np.flatnonzero((envelope == highest_near) & (envelope > 0.5 * np.quantile(envelope, _PEAK_QUANTILE)))
    peaks = peaks[(peaks >= 2 * half) & (peaks < len(slope) - 2 * half)]
    if len(peaks) < 3 or np.diff(peaks, prepend=0, append=len(slope)).max() > _LONGEST_INTERVAL_S * rate_hz:
        return None
    if np.median(envelope[peaks]) < _LEAST_CONTRAST * np.quantile(envelope, _QUIET_QUANTILE):
        return None
    shapes = slope[peaks[:, None] + np.arange(-half, half + 1)]
    rises, falls = np.median(shapes.max(axis=1)), -np.median(shapes.min(axis=1))
    # A pressure or pulse wave rises steeply but falls slowly.
    if min(rises, falls) < _LEAST_SLOPE_BALANCE * max(rises, falls):
        return None
    return peaks / rate_hz if _typical_correlation(slope, peaks, half) >= _LEAST_SHAPE_CORRELATION else None


def _typical_correlation(slope: Floats, peaks: NDArray[np.intp], half: int) -> float:
    """How well each spike matches the next or the one after, which allows for bigeminy. Muscle bursts do not."""
    shifted = sliding_window_view(slope[peaks[:, None] + np.arange(-2 * half, 2 * half)], 2 * half, axis=1)
    shifted = shifted / (np.linalg.norm(shifted, axis=2, keepdims=True) + 1e-30)
    matches = (np.einsum("bsk,bk->bs", shifted[lag:], shifted[:-lag, half]).max(axis=1) for lag in (1, 2))
    return max(float(np.median(match)) for match in matches)
