"""Smoothness-priors detrending (Tarvainen 2002)."""

from dataclasses import replace

import numpy as np
from scipy.linalg import solveh_banded

from tachoscope.hrv.resampling import splined_stretch, split_at_long_holes
from tachoscope.hrv.series import Series
from tachoscope.recording import Floats

_RATE_HZ = 4.0  # Kubios applies its lambda at this rate; at another, the same lambda is another cut-off
_LONGEST_HOLE_S = 5.0
_CELLS_A_CUTOFF_CYCLE = 100
_CELLS_A_BEAT = 4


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
    stretches = [
        splined_stretch(piece, _RATE_HZ) for piece in split_at_long_holes(series, _LONGEST_HOLE_S) if len(piece) > 1
    ]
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


def trend_below_ms(piece: Series, cutoff_hz: float) -> Floats:
    """The trend of a piece with no long hole. Taking it off `undetrended_ms` halves the power at the cut-off.

    The grid follows the cut-off and the heart rate, so that the equations stay well conditioned for any animal.
    """
    rr_ms = piece.undetrended_ms
    length_s = float(piece.times_s[-1] - piece.times_s[0])
    rate_hz = min(_CELLS_A_CUTOFF_CYCLE * cutoff_hz, _CELLS_A_BEAT * max(1000 / float(rr_ms.mean()), cutoff_hz))
    cell_count = int(length_s * rate_hz)
    if cell_count < 3:
        return np.full(len(rr_ms), rr_ms.mean())
    # Cell means rather than samples: on a coarse grid, breathing would alias into the trend.
    edges_s, cell_s = np.linspace(piece.times_s[0], piece.times_s[-1], cell_count + 1, retstep=True)
    centred_ms = rr_ms - rr_ms.mean()
    areas = np.append(0.0, np.cumsum((centred_ms[1:] + centred_ms[:-1]) / 2 * np.diff(piece.times_s)))
    cells_ms = np.diff(np.interp(edges_s, piece.times_s, areas)) / cell_s
    # What is left has the gain g / (1 + g), with g = λ² (2 sin πfΔ)⁴; g = 1 + √2 makes that 1 / √2.
    smoothing = np.sqrt(1 + np.sqrt(2)) / (2 * np.sin(np.pi * cutoff_hz * cell_s)) ** 2
    return rr_ms.mean() + np.interp(piece.times_s, edges_s[1:] - cell_s / 2, smooth_trend(cells_ms, smoothing))
