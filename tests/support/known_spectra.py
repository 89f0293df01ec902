"""Series whose spectra are known."""

import numpy as np

from tachoscope.hrv.bands import Bands
from tachoscope.hrv.series import Series

TWO_SINES = ((40, 0.1), (20, 0.25))
"""Amplitudes in ms and frequencies in Hz: 800 ms² of LF and 200 ms² of HF."""

RODENT_BANDS = Bands(0.0, 0.15, 1.5, 4.0, hf_needs_s=6.0, lf_needs_s=12.0, vlf_needs_s=30.0)


def sine_series(duration_s, sines=TWO_SINES, mean_ms=800, noise_ms=0.0):
    """Each interval is the sum of the sines at its closing beat. An amplitude may be a function of time."""
    noise = np.random.default_rng(0).normal(0, noise_ms, int(np.ceil(duration_s * 1000 / mean_ms)))
    rr_ms, time_s = [], 0.0
    for extra_ms in noise:
        interval_ms = mean_ms
        for _ in range(4):
            end_s = time_s + interval_ms / 1000
            waves = [(size(end_s) if callable(size) else size) * np.sin(2 * np.pi * hz * end_s) for size, hz in sines]
            interval_ms = mean_ms + extra_ms + sum(waves)
        rr_ms.append(interval_ms)
        time_s += interval_ms / 1000
    return Series.unbroken(rr_ms)


def without(series, *spans_s):
    """The series less the intervals that close inside the spans."""
    kept = np.ones(len(series), dtype=bool)
    for start_s, end_s in spans_s:
        kept &= (series.times_s < start_s) | (series.times_s > end_s)
    return series[np.flatnonzero(kept)]


def with_ectopic_holes(series, share, seed=0):
    """The series less the two intervals around each of a random share of its beats."""
    beats = np.random.default_rng(seed).choice(len(series) - 1, round(share * len(series)), replace=False)
    return series[np.setdiff1d(np.arange(len(series)), [beats, beats + 1])]
