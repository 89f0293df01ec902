"""The time-varying analysis: both spectrograms and the curves, above each other on one page."""

from dataclasses import replace
from typing import Any

import numpy as np

from tachoscope.hrv.time_varying import TimeVarying
from tachoscope.hrv.value import Unavailable
from tachoscope.model.methods import run_time_varying
from tachoscope.model.settings import Settings
from tachoscope.recording import Floats
from tachoscope.report.charts import spectrogram
from tachoscope.report.charts.chart import Scale
from tachoscope.report.charts.spectra import highest_drawn_hz
from tachoscope.report.charts.time_varying import curve_charts
from tachoscope.report.pdf import style
from tachoscope.report.pdf.charts import draw_chart
from tachoscope.report.pdf.document import Box, Document
from tachoscope.report.pdf.frame import RIGHT_PT, draw_axes, draw_title
from tachoscope.report.pdf.lettering import width_pt
from tachoscope.report.review_content import ReviewContent

_LEAST_HEIGHT_PT = 540.0
_SPECTROGRAM_SHARE = 1.35  # of a curve's height
_TIME_TITLE_PT = 12.0
_COLUMN_COUNT = 600
_MOST_SPECTRA_A_COLUMN = 8
_SHADING: dict[str, Any] = {
    "cmap": "viridis",
    "vmin": 0,
    "vmax": 1,
    "aspect": "auto",
    "origin": "lower",
    "interpolation": "none",
}


def draw_time_varying(document: Document, content: ReviewContent) -> None:
    result, settings = content.results[run_time_varying], content.analysis.state.settings
    if isinstance(result, Unavailable):
        document.heading("Time-varying analysis", 20)
        document.paragraph(result.reason, style.NOTE)
        return
    document.heading("Time-varying analysis", _LEAST_HEIGHT_PT)
    document.paragraph(
        f"All but the Fourier spectrogram and mean RR come from a recursive model, and lag by about "
        f"{result.lag_beats:.0f} beats ({result.lag_s:.0f} s). Dashed white lines are the edges of LF and HF. "
        "Where there is no estimate, the paper is blank.",
        style.NOTE,
    )
    charts = curve_charts(result)
    first, second, *boxes = _stacked_boxes(document, [_SPECTROGRAM_SHARE] * 2 + [1.0] * len(charts))
    time = Scale("", "time", result.time_s[0], result.time_s[-1])
    for box, is_fourier in ((first, False), (second, True)):
        _draw_spectrogram(document, box, time, result, is_fourier, settings)
    for box, chart in zip(boxes, charts, strict=True):
        draw_chart(document, box, replace(chart, x=replace(time, title="Time") if box is boxes[-1] else time))


def _stacked_boxes(document: Document, shares: list[float]) -> list[Box]:
    """They fill the page. Only the last names the time axis, so each box lends that room to the next."""
    [whole] = document.take(document.body.bottom - document.y)
    steps_pt = np.array(shares) / sum(shares) * (whole.height - _TIME_TITLE_PT)
    tops = whole.top + np.cumsum(steps_pt) - steps_pt
    return [replace(whole, top=top, height=step + _TIME_TITLE_PT) for top, step in zip(tops, steps_pt, strict=True)]


def _draw_spectrogram(
    document: Document, box: Box, time: Scale, result: TimeVarying, is_fourier: bool, settings: Settings
) -> None:
    title = (
        f"Fourier spectrogram, {settings.fourier_window_s:g} s window" if is_fourier else "Autoregressive spectrogram"
    )
    top_hz, span_s = highest_drawn_hz(settings), (result.time_s[0], result.time_s[-1])
    top_density = spectrogram.top_of_scale(result, is_fourier, top_hz)
    axes = draw_axes(document, draw_title(document, box, title), time, Scale("Frequency (Hz)"), span_s, (0, top_hz))
    axes.grid(False)
    shades = spectrogram.shades_of(column_densities(result, is_fourier, top_hz), top_density)
    axes.imshow(shades.T, extent=(*span_s, 0, top_hz), **_SHADING)
    edges_hz = [settings.lf_low_hz, settings.hf_low_hz, settings.hf_high_hz]
    axes.hlines(edges_hz, *span_s, color="white", linewidth=0.4, linestyle=(0, (8, 6)))
    _draw_colour_bar(document, box, top_density)


def column_densities(result: TimeVarying, is_fourier: bool, top_hz: float) -> Floats:
    """One row a column of the picture. A column that spans minutes is the mean of several spectra, not a chance one."""
    start_s, end_s = result.time_s[0], result.time_s[-1]
    count = int(np.clip((end_s - start_s) / _COLUMN_COUNT / result.lag_s, 1, _MOST_SPECTRA_A_COLUMN))
    times_s = start_s + (np.arange(count * _COLUMN_COUNT) + 0.5) / (count * _COLUMN_COUNT) * (end_s - start_s)
    densities = spectrogram.spectra_at(result, is_fourier, times_s, top_hz).reshape(_COLUMN_COUNT, count, -1)
    return np.ma.masked_invalid(densities).mean(axis=1).filled(np.nan)


def _draw_colour_bar(document: Document, box: Box, top_density: float) -> None:
    low, high = (f"{float(f'{each:.1g}'):,.10g}" for each in (top_density / 10**spectrogram.DECADES, top_density))
    high += " ms²/Hz, logarithmic"
    right = box.right - RIGHT_PT
    bar = Box(right - width_pt(high, style.NOTE) - 64, box.top + 3, 60, 6)
    document.write(right, box.top + 1, high, style.NOTE, "right")
    document.write(bar.left - 4, box.top + 1, low, style.NOTE, "right")
    axes = document.axes(bar)
    axes.imshow(np.linspace(0, 1, 64)[None], **_SHADING)
    axes.set_axis_off()
