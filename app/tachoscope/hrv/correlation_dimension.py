"""The correlation dimension D2, after Bolea 2014.

The paper fixes the dimensions, the radii, the self-pairs and the use of a sigmoid. Ours are the scaling to the range
0 to 1, the maximum norm, the two fitted forms, and the limits for a poor fit and for levelling off.
Departures: each unbroken run is resampled on its own and no vector spans a hole; a long series gives the median over
windows.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from tachoscope.hrv.correlation_sums import correlation_sums, vector_counts
from tachoscope.hrv.curve_fitting import fit_approach, fit_logistics
from tachoscope.hrv.series import TIE_MS, Series
from tachoscope.hrv.value import Unavailable, Value, too_few
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import Floats, Span

_FEWEST_INTERVALS = 100
_FEWEST_VECTORS = 50
_FEWEST_RADII = 5
_FEWEST_SLOPES = 5
_POOR_FIT_R2 = 0.98
_LEVELLED_SHARE = 0.8


@dataclass(frozen=True)
class DimensionParameters:
    largest_dimension: int = 16
    radius_step: float = 0.01
    largest_radius: float = 3.0
    windowed_above: int = 5000
    window_s: float = 300.0


@dataclass(frozen=True, eq=False)
class DimensionCurves:
    log_radii: Floats
    """Base 10, like the sums."""
    log_sums: Floats
    """A row for each embedding dimension m from 1, a column for each radius."""
    fitted_log_sums: Floats
    """A row is NaN where the fit was dropped."""
    slopes: Floats
    """Each fitted curve's steepest slope."""
    max_slopes: Floats
    """Each fitted curve's slope where the next curve is furthest from it."""
    saturation: Floats | None
    """D (1 − A e^(−k m)) as fitted to `slopes`, at each m."""
    max_saturation: Floats | None
    window: Span | None
    """For a long series, the window that these curves come from: the one nearest the median."""


@dataclass(frozen=True)
class CorrelationDimension:
    curves: DimensionCurves | Unavailable
    d2: Value
    d2_max: Value


def correlation_dimension(
    series: Series, parameters: DimensionParameters, progress: Progress = ignore_progress
) -> CorrelationDimension:
    if len(series) > parameters.windowed_above:
        return _median_over_windows(series, parameters, progress)
    return _dimension_of_whole(series, parameters, progress)


def _dimension_of_whole(series: Series, parameters: DimensionParameters, progress: Progress) -> CorrelationDimension:
    radius_count = int(parameters.largest_radius / parameters.radius_step + 1e-9)
    if len(series) < _FEWEST_INTERVALS:
        return _missing(too_few(_FEWEST_INTERVALS, len(series), "normal intervals"))
    if np.ptp(series.undetrended_ms) <= TIE_MS:
        return _missing(Unavailable("All intervals are equal."))
    if radius_count < _FEWEST_RADII:
        return _missing(Unavailable(f"Needs at least {_FEWEST_RADII} radii; the settings give {radius_count}."))
    runs = _scaled_even_runs(series, progress)
    vectors = vector_counts(runs, max(parameters.largest_dimension, _FEWEST_SLOPES))
    if (found := int(vectors[_FEWEST_SLOPES - 1])) < _FEWEST_VECTORS:
        return _missing(too_few(_FEWEST_VECTORS, found, f"patterns of {_FEWEST_SLOPES} successive normal intervals"))

    log_radii = np.log10(parameters.radius_step * np.arange(1, radius_count + 1))
    sums = correlation_sums(runs, parameters.largest_dimension, parameters.radius_step, radius_count, progress)
    log_sums = np.log10(sums)
    fitted, gradients = _fitted_curves(log_radii, log_sums, vectors[: len(sums)] >= _FEWEST_VECTORS)
    slopes = gradients.max(axis=1)
    max_slopes = _slopes_where_furthest_apart(fitted, gradients)
    d2, saturation = _level(slopes)
    d2_max, max_saturation = _level(max_slopes)
    curves = DimensionCurves(log_radii, log_sums, fitted, slopes, max_slopes, saturation, max_saturation, None)
    return CorrelationDimension(curves, d2, d2_max)


def _missing(reason: Unavailable) -> CorrelationDimension:
    return CorrelationDimension(reason, reason, reason)


def _scaled_even_runs(series: Series, progress: Progress) -> list[Floats]:
    """The unbroken runs, each resampled evenly in time at its own number of points, together scaled to 0 to 1."""
    holes = np.flatnonzero(np.diff(series.positions) != 1) + 1
    runs = []
    for times_s, rr_ms in zip(np.split(series.times_s, holes), np.split(series.rr_ms, holes), strict=True):
        progress(0.0)
        # Two points are even already; beats at one and the same time have no spline.
        if len(rr_ms) > 2 and np.all(np.diff(times_s) > 0):
            runs.append(CubicSpline(times_s, rr_ms)(np.linspace(times_s[0], times_s[-1], len(rr_ms))))
        else:
            runs.append(rr_ms)
    joined_ms = np.concatenate(runs)
    return np.split((joined_ms - joined_ms.min()) / max(float(np.ptp(joined_ms)), TIE_MS), holes)


def _fitted_curves(log_radii: Floats, log_sums: Floats, usable: np.ndarray) -> tuple[Floats, Floats]:
    """The logistic fit to each row and its gradient; NaN for a row that is not usable, is flat or fits poorly."""
    fitted, gradients = np.full((2, *log_sums.shape), np.nan)
    rows = np.flatnonzero(usable & (log_sums[:, -1] > log_sums[:, 0]))
    if len(rows):
        fits = fit_logistics(log_radii, log_sums[rows])
        good = fits.explained >= _POOR_FIT_R2
        fitted[rows[good]], gradients[rows[good]] = fits.values[good], fits.slopes[good]
    return fitted, gradients


def _slopes_where_furthest_apart(fitted: Floats, gradients: Floats) -> Floats:
    distances = np.abs(fitted[:-1] - fitted[1:])
    rows = np.flatnonzero(~np.isnan(distances[:, 0]))
    slopes = np.full(len(fitted), np.nan)
    slopes[rows] = gradients[rows, distances[rows].argmax(axis=1)]
    return slopes


def _level(slopes: Floats) -> tuple[Value, Floats | None]:
    """The level that the slopes approach as m grows, and the fitted approach at each m."""
    dimensions = np.arange(1.0, len(slopes) + 1)
    known = ~np.isnan(slopes)
    if (found := int(known.sum())) < _FEWEST_SLOPES:
        return Unavailable(f"Needs {_FEWEST_SLOPES} slopes; the curves that fit a sigmoid give {found}."), None
    approach = fit_approach(dimensions[known], slopes[known])
    curve = approach.at(dimensions)
    if abs(curve[known][-1] - approach.level) >= (1 - _LEVELLED_SHARE) * approach.level:
        return Unavailable(f"The slopes do not level off by embedding dimension {dimensions[known][-1]:g}."), curve
    return approach.level, curve


def _median_over_windows(series: Series, parameters: DimensionParameters, progress: Progress) -> CorrelationDimension:
    """Windows lie side by side from the start. Only the estimates are kept, as a day's curves would fill memory."""
    numbers = (series.times_s - series.start_s) // parameters.window_s
    opening_numbers = (series.times_s - series.undetrended_ms / 1000 - series.start_s + 1e-9) // parameters.window_s
    inside = series[np.flatnonzero(numbers == opening_numbers)]
    window_numbers, firsts, sizes = np.unique(
        numbers[numbers == opening_numbers], return_index=True, return_counts=True
    )
    filled = sizes >= _FEWEST_INTERVALS
    windows = [inside[first : first + size] for first, size in zip(firsts[filled], sizes[filled], strict=True)]
    name = f"{parameters.window_s / 60:g}-minute window"
    if not windows:
        return _missing(Unavailable(f"No {name} holds {_FEWEST_INTERVALS} normal intervals."))

    steps = [part_of(progress, n / (len(windows) + 1), (n + 1) / (len(windows) + 1)) for n in range(len(windows) + 1)]
    estimates = np.empty((len(windows), 2))
    for row, window in enumerate(windows):
        result = _dimension_of_whole(window, parameters, steps[row])
        estimates[row] = [np.nan if isinstance(value, Unavailable) else value for value in (result.d2, result.d2_max)]
    d2, d2_max = (_median(column, name) for column in estimates.T)

    shown = len(windows) // 2
    for column, median in ((1, d2_max), (0, d2)):
        if not isinstance(median, Unavailable):
            shown = int(np.nanargmin(np.abs(estimates[:, column] - median)))
    curves = _dimension_of_whole(windows[shown], parameters, steps[-1]).curves
    if not isinstance(curves, Unavailable):
        start_s = series.start_s + float(window_numbers[filled][shown]) * parameters.window_s
        curves = replace(curves, window=Span(start_s, start_s + parameters.window_s))
    return CorrelationDimension(curves, d2, d2_max)


def _median(estimates: Floats, window_name: str) -> Value:
    known = estimates[~np.isnan(estimates)]
    return float(np.median(known)) if len(known) else Unavailable(f"No {window_name} gives a correlation dimension.")
