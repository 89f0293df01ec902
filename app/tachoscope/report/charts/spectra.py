"""Charts of spectra and of the heart-timing signal."""

from dataclasses import replace

import numpy as np

from tachoscope.hrv.bands import Density
from tachoscope.hrv.heart_timing import HeartTiming
from tachoscope.hrv.spectrum import Spectrum
from tachoscope.hrv.value import Unavailable
from tachoscope.model.settings import PARAMETERS, Settings
from tachoscope.recording import Span
from tachoscope.report.charts.chart import BAND_NAME_ROOM, Band, Chart, Plot, Scale

_LOG_DECADES = 4


def shaded_bands(settings: Settings) -> tuple[Band, ...]:
    return (
        Band(settings.vlf_low_hz, settings.lf_low_hz, "VLF", "third"),
        Band(settings.lf_low_hz, settings.hf_low_hz, "LF", "first"),
        Band(settings.hf_low_hz, settings.hf_high_hz, "HF", "second"),
    )


def highest_drawn_hz(settings: Settings) -> float:
    return 1.25 * settings.hf_high_hz


def density_chart(
    title: str, unit: str, density: Density | Unavailable, settings: Settings, log: bool = False
) -> Chart:
    x = Scale("Frequency (Hz)", low=0, high=highest_drawn_hz(settings))
    chart = Chart(title, x, Scale(f"Density ({unit})", low=0), bands=shaded_bands(settings))
    if isinstance(density, Unavailable):
        return replace(chart, missing=density)
    hz, power = density.frequencies_hz, density.power
    areas = []
    for band in chart.bands:
        inside_hz = np.concatenate([[band.low], hz[(hz > band.low) & (hz < band.high)], [band.high]])
        areas.append(Plot(inside_hz, np.interp(inside_hz, hz, power, right=np.nan), "area", band.tone))
    peak = float(np.max(power, initial=0, where=np.isfinite(power)))
    if log and peak:
        y = Scale(chart.y.title, "log", peak / 10**_LOG_DECADES, peak * 10 ** (BAND_NAME_ROOM * _LOG_DECADES))
    else:
        y = replace(chart.y, high=(1 + BAND_NAME_ROOM) * peak or None)
    return replace(chart, y=y, plots=(*areas, Plot(hz, power)))


def spectrum_chart(result: Spectrum, settings: Settings, log: bool = False) -> Chart:
    title = f"{PARAMETERS['spectrum'].show(settings.spectrum)} spectrum of the NN intervals"
    return density_chart(title, "ms²/Hz", result.density, settings, log)


def modulation_spectrum_chart(result: HeartTiming, settings: Settings, log: bool = False) -> Chart:
    return density_chart("Spectrum of m(t)", "1/Hz", result.density, settings, log)


def modulation_chart(result: HeartTiming, shown: Span | None = None) -> Chart:
    chart = Chart("m(t)", Scale("Time", "time"), Scale("Rate modulation (%)"), level=0)
    if not result.modulation:
        reason = result.density if isinstance(result.density, Unavailable) else Unavailable("Too few normal beats.")
        return replace(chart, missing=reason)
    times_s = np.concatenate([np.append(stretch.times_s, stretch.times_s[-1]) for stretch in result.modulation])
    percent = 100 * np.concatenate([np.append(stretch.values, np.nan) for stretch in result.modulation])
    if shown and shown.overlaps(Span(times_s[0], times_s[-1])):
        chart = replace(
            chart, x=replace(chart.x, low=max(shown.start_s, times_s[0]), high=min(shown.end_s, times_s[-1]))
        )
    plots = [Plot(times_s, percent, tone="first")]
    if len(bridged_s := result.bridged_times_s):
        plots.append(Plot(bridged_s, np.interp(bridged_s, times_s, percent), "dots", "second", "Bridged ectopic beat"))
    return replace(chart, plots=tuple(plots))
