"""Draws a `Chart` on paper."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from tachoscope.recording import Floats
from tachoscope.report.charts.chart import Chart, Plot
from tachoscope.report.pdf import style
from tachoscope.report.pdf.document import Box, Document
from tachoscope.report.pdf.frame import Key, draw_axes, draw_reason, draw_title
from tachoscope.report.pdf.lettering import width_pt
from tachoscope.report.pdf.thinning import distinct_points, thinned_line

CHART_HEIGHT_PT = 145.0
_REASON_HEIGHT_PT = 75.0


def draw_charts(
    document: Document, charts: Sequence[Chart], column_count: int = 2, height_pt: float = CHART_HEIGHT_PT
) -> None:
    for first in range(0, len(charts), column_count):
        row = charts[first : first + column_count]
        row_pt = _REASON_HEIGHT_PT if all(chart.missing for chart in row) else height_pt
        for chart, box in zip(row, document.take(row_pt, column_count), strict=False):
            draw_chart(document, box, chart)


def draw_chart(document: Document, box: Box, chart: Chart) -> None:
    keys = {plot.name: Key(plot.name, style.TONES[plot.tone]) for plot in chart.plots if plot.name}
    area = draw_title(document, box, chart.title, list(keys.values()))
    if chart.missing:
        draw_reason(document, area, chart.missing.reason)
        return
    x_range, y_range = chart.ranges()
    axes = draw_axes(document, area, chart.x, chart.y, x_range, y_range)
    for band in chart.bands:
        low, high = np.clip([band.low, band.high], *x_range)
        axes.axvspan(low, high, color=style.TONES[band.tone], alpha=0.09, linewidth=0)
        left, right = area.left + (np.array([low, high]) - x_range[0]) / np.ptp(x_range) * area.width
        if width_pt(band.name, style.NOTE) < right - left:
            type_ = replace(style.NOTE, colour=style.TONES[band.tone])
            document.write((left + right) / 2, area.top + 1, band.name, type_, "centre")
    if chart.level_range:
        axes.axhspan(*chart.level_range, color=style.MUTED, alpha=0.2, linewidth=0)
    if chart.level is not None:
        axes.axhline(float(chart.y.placed(np.array(chart.level))), color=style.MUTED, linewidth=0.6, dashes=(4, 3))
    for plot in chart.plots:
        if len(plot.x):
            _draw_plot(axes, area, plot, chart.x.placed(plot.x), chart.y.placed(plot.y))


def _draw_plot(axes: Axes, area: Box, plot: Plot, x: Floats, y: Floats) -> None:
    colour = style.TONES[plot.tone]
    if plot.style == "bars":
        shown = np.isfinite(y)
        axes.bar(x[:-1][shown], y[shown], 0.9 * np.diff(x)[shown], align="edge", color=colour, alpha=0.8)
    elif plot.style == "columns":
        # The edge makes a value of 0 look different from no value.
        axes.bar(x, y, plot.width, color=to_rgba(colour, 0.8), edgecolor=colour, linewidth=0.8)
    elif plot.style in ("boxes", "error bars"):
        _draw_summaries(axes, plot, x, y)
    elif plot.style == "links":
        axes.plot(x, y, color=colour, alpha=0.35, linewidth=0.5)
    elif plot.style == "area":
        axes.fill_between(x, axes.get_ylim()[0], y, color=colour, alpha=0.5, linewidth=0)
    elif plot.style != "dots":
        axes.plot(
            *thinned_line(x, y, plot.joined, area.width),
            color=colour,
            linewidth=1.0 if len(x) < 100 else 0.6,
            linestyle="--" if plot.style == "dashed" else "-",
        )
    if plot.style in ("dots", "line with dots"):
        known = np.isfinite(x + y)
        x, y = x[known], y[known]
        shown_at = distinct_points(x, y, np.ptp(axes.get_xlim()) / area.width, np.ptp(axes.get_ylim()) / area.height)
        size_pt = 1.2 if len(x) > 120 or (plot.tone == "faint" and len(x) > 64) else 3
        axes.plot(x[shown_at], y[shown_at], "o", color=colour, markersize=size_pt, markeredgewidth=0)


def _draw_summaries(axes: Axes, plot: Plot, x: Floats, y: Floats) -> None:
    colour, half = style.TONES[plot.tone], min(plot.width, 0.5) / 2
    for end, inner in ((0, 1), (-1, -2)):
        axes.vlines(x, y[:, end], y[:, inner], color=colour, linewidth=0.7)
        axes.plot(x, y[:, end], "_", color=colour, markersize=4, markeredgewidth=0.7)
    if plot.style == "boxes":
        axes.bar(x, y[:, 3] - y[:, 1], 2 * half, y[:, 1], color=to_rgba(colour, 0.18), edgecolor=colour, linewidth=0.7)
        axes.hlines(y[:, 2], x - half, x + half, color=colour, linewidth=1.5)
