"""Smoothness-priors detrending (Tarvainen 2002)."""

from dataclasses import replace

import numpy as np
from scipy.linalg import solveh_banded

from tachoscope.hrv.resampling import even_stretches
from tachoscope.hrv.series import Series
from tachoscope.recording import Floats

_RATE_HZ = 4.0  # Kubios applies its lambda at this rate; at another, the same lambda is another cut-off
_LONGEST_HOLE_S = 5.0


def smooth_trend(values: Floats, smoothing: float) -> Floats:
    """Solves (I + λ² D₂ᵀD₂) trend = values, where D₂ takes second differences."""
    if len(values) < 3:
        return np.full(len(values), values.mean())
    rows = np.ones(len(values) - 2)
    bands = np.zeros((3, len(values)))
    bands[0, 2:] = rows
    bands[1, 1:] = np.convolve(rows, [-2, -2])
    bands[2] = np.convolve(rows, [1, 4, 1])
    bands *= smoothing**2
    bands[2] += 1
    return values.mean() + solveh_banded(bands, values - values.mean())


def detrended(series: Series, smoothing: float) -> Series:
    """The series less its trend, at its old mean. Long holes are crossed on a straight line."""
    stretches = even_stretches(series, _RATE_HZ, _LONGEST_HOLE_S)
    if not stretches:
        return series
    grid_s = np.arange(series.times_s[0], series.times_s[-1] + 1 / _RATE_HZ, 1 / _RATE_HZ)
    even_ms = np.interp(
        grid_s,
        np.concatenate([stretch.times_s for stretch in stretches]),
        np.concatenate([stretch.values for stretch in stretches]),
    )
    trend_ms = np.interp(series.times_s, grid_s, smooth_trend(even_ms, smoothing))
    return replace(series, rr_ms=series.rr_ms - (trend_ms - trend_ms.mean()))
