"""Charts of entropy, fluctuation and correlation dimension."""

from dataclasses import replace

import numpy as np

from tachoscope.hrv.correlation_dimension import CorrelationDimension
from tachoscope.hrv.dfa import Dfa
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.recording import Floats
from tachoscope.report.charts.chart import Chart, Plot, Scale, Tone, drawable
from tachoscope.wording import format_time


def multiscale_entropy_chart(entropies: list[Value]) -> Chart:
    chart = Chart("Multiscale entropy", Scale("Scale (beats)", "whole"), Scale("SampEn", low=0))
    values = drawable(entropies)
    if isinstance(entropies[0], Unavailable) and np.isnan(values).all():
        return replace(chart, missing=entropies[0])
    if np.isnan(values[-1]):
        chart = replace(chart, title=f"{chart.title}: data to scale {np.flatnonzero(~np.isnan(values))[-1] + 1}")
    return replace(chart, plots=(Plot(np.arange(1.0, len(values) + 1), values, "line with dots", "first"),))


def dfa_chart(result: Dfa) -> Chart:
    chart = Chart("Detrended fluctuation", Scale("Box size (beats)", "log"), Scale("Fluctuation (ms)", "log"))
    if isinstance(result.dfa_alpha1, Unavailable) and np.isnan(result.fluctuations_ms).all():
        return replace(chart, missing=result.dfa_alpha1)
    plots = [Plot(result.box_sizes, result.fluctuations_ms, "dots", "faint")]
    if result.short_line is not None:
        plots.append(Plot(result.short_line[0], result.short_line[1], tone="first", name="α1"))
    if result.long_line is not None:
        plots.append(Plot(result.long_line[0], result.long_line[1], tone="second", name="α2"))
    return replace(chart, plots=tuple(plots))


def correlation_sums_chart(result: CorrelationDimension) -> Chart:
    chart = Chart("Correlation sums", Scale("Radius r (share of the range)", "log"), Scale("C(r), for each m", "log"))
    curves = result.curves
    if isinstance(curves, Unavailable):
        return replace(chart, missing=curves)
    radii = 10**curves.log_radii
    sums = [Plot(radii, 10**row, "dots", "faint") for row in curves.log_sums]
    fits = [Plot(radii, 10**row, tone="first", name="Sigmoid fit") for row in curves.fitted_log_sums]
    title = f"Correlation sums from {format_time(curves.window.start_s)}" if curves.window else chart.title
    return replace(chart, title=title, plots=(*sums, *fits))


def saturation_chart(result: CorrelationDimension) -> Chart:
    chart = Chart("Saturation", Scale("Embedding dimension m", "whole"), Scale("Slope", low=0))
    curves = result.curves
    if isinstance(curves, Unavailable):
        return replace(chart, missing=curves)
    dimensions = np.arange(1.0, len(curves.slopes) + 1)
    estimates: list[tuple[str, Tone, Floats, Floats | None]] = [
        ("D2", "first", curves.slopes, curves.saturation),
        ("D2 (max)", "second", curves.max_slopes, curves.max_saturation),
    ]
    plots = []
    for name, tone, slopes, fitted in estimates:
        plots.append(Plot(dimensions, slopes, "dots", tone, name))
        if fitted is not None:
            plots.append(Plot(dimensions, fitted, tone=tone))
    return replace(chart, plots=tuple(plots))
