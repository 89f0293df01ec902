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
from tachoscope.hrv.curve_fitting import fit_approach, fit_logistic
from tachoscope.hrv.series import TIE_MS, Series
from tachoscope.hrv.value import ALL_EQUAL, Unavailable, Value, too_few
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import Bools, Floats, Span

_FEWEST_INTERVALS = 100
_FEWEST_VECTORS = 50
_FEWEST_RADII = 5
_FEWEST_SLOPES = 5
_SLOPE_PLACES = 1000
_POOR_FIT_R2 = 0.9
_LEVELLED_SHARE = 0.9  # of D, by the last slope; white noise reaches about 0.8 at m = 16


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
    if not series.varies:
        return _missing(ALL_EQUAL)
    if radius_count < _FEWEST_RADII:
        return _missing(Unavailable(f"Needs at least {_FEWEST_RADII} radii; the settings give {radius_count}."))
    runs = _scaled_even_runs(series, progress)
    vectors = vector_counts(runs, max(parameters.largest_dimension, _FEWEST_SLOPES))
    if (found := int(vectors[_FEWEST_SLOPES - 1])) < _FEWEST_VECTORS:
        return _missing(too_few(_FEWEST_VECTORS, found, f"patterns of {_FEWEST_SLOPES} successive normal intervals"))

    log_radii = np.log10(parameters.radius_step * np.arange(1, radius_count + 1))
    sums = correlation_sums(runs, parameters.largest_dimension, parameters.radius_step, radius_count, progress)
    log_sums = np.log10(sums)
    fitted, slopes, max_slopes = _fits_and_slopes(log_radii, log_sums, vectors[: len(sums)] >= _FEWEST_VECTORS)
    d2, saturation = _level(slopes)
    d2_max, max_saturation = _level(max_slopes)
    curves = DimensionCurves(log_radii, log_sums, fitted, slopes, max_slopes, saturation, max_saturation, None)
    return CorrelationDimension(curves, d2, d2_max)


def _missing(reason: Unavailable) -> CorrelationDimension:
    return CorrelationDimension(reason, reason, reason)


def _scaled_even_runs(series: Series, progress: Progress) -> list[Floats]:
    """The unbroken runs, each resampled evenly in time at its own number of points, together scaled to 0 to 1."""
    holes = series.after_holes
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


def _fits_and_slopes(log_radii: Floats, log_sums: Floats, usable: Bools) -> tuple[Floats, Floats, Floats]:
    """Each row's logistic fit, its steepest slope, and its slope where the next row's fit is furthest from it.

    All are NaN for a row that is not usable, is flat or fits poorly.
    """
    fitted = np.full(log_sums.shape, np.nan)
    slopes, max_slopes = np.full((2, len(log_sums)), np.nan)
    # The smallest radii are far apart on a log axis, so both places are sought between them too.
    places = np.linspace(log_radii[0], log_radii[-1], _SLOPE_PLACES)
    rows = np.flatnonzero(usable & (log_sums[:, -1] > log_sums[:, 0])).tolist()
    fits = {row: fit for row in rows if (fit := fit_logistic(log_radii, log_sums[row])).explained >= _POOR_FIT_R2}
    for row, fit in fits.items():
        gradients = fit.slopes_at(places)
        fitted[row], slopes[row] = fit.at(log_radii), gradients.max()
        if row + 1 in fits:
            max_slopes[row] = gradients[np.abs(fits[row + 1].at(places) - fit.at(places)).argmax()]
    return fitted, slopes, max_slopes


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
    windows = _windows(series, parameters.window_s)
    minutes = f"{parameters.window_s / 60:g}"
    steps = [part_of(progress, n / (len(windows) + 1), (n + 1) / (len(windows) + 1)) for n in range(len(windows) + 1)]
    # A day's curves would fill the memory, so the window that is shown is computed a second time.
    spans, rows = [], []
    for (span, window), step in zip(windows.items(), steps, strict=False):
        result = _dimension_of_whole(window, parameters, step)
        if not isinstance(result.curves, Unavailable):
            spans.append(span)
            rows.append([np.nan if isinstance(value, Unavailable) else value for value in (result.d2, result.d2_max)])
    if not spans:
        return _missing(Unavailable(f"No {minutes}-minute window holds enough successive normal intervals that vary."))

    d2s, d2_maxes = np.array(rows).T
    d2, d2_max = _median(d2s, minutes), _median(d2_maxes, minutes)
    choices = (_nearest(d2s, d2), _nearest(d2_maxes, d2_max), int(np.isnan(d2s).argmax()))
    shown = spans[next(choice for choice in choices if choice is not None)]
    curves = _dimension_of_whole(windows[shown], parameters, steps[-1]).curves
    return CorrelationDimension(
        curves if isinstance(curves, Unavailable) else replace(curves, window=shown), d2, d2_max
    )


def _windows(series: Series, window_s: float) -> dict[Span, Series]:
    """Spans side by side from the start, each with the intervals that have both beats inside it, if enough."""
    edges_s = series.start_s + window_s * np.arange(series.duration_s // window_s + 2)
    firsts = np.searchsorted(series.opening_times_s, edges_s[:-1] - TIE_MS / 1000)
    stops = np.searchsorted(series.times_s, edges_s[1:] + TIE_MS / 1000)
    return {
        Span(float(edges_s[n]), float(min(edges_s[n + 1], series.times_s[-1]))): series[firsts[n] : stops[n]]
        for n in np.flatnonzero(stops - firsts >= _FEWEST_INTERVALS)
    }


def _median(estimates: Floats, minutes: str) -> Value:
    """Windows that give no number are mostly the high ones, so the rest count only if they are at least half."""
    known = estimates[~np.isnan(estimates)]
    if 2 * len(known) < len(estimates):
        return Unavailable(f"The slopes level off in only {len(known)} of {len(estimates)} {minutes}-minute windows.")
    return float(np.median(known))


def _nearest(estimates: Floats, median: Value) -> int | None:
    return None if isinstance(median, Unavailable) else int(np.nanargmin(np.abs(estimates - median)))
