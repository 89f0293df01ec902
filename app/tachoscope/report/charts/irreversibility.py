"""Charts of time irreversibility."""

from dataclasses import replace

import numpy as np

from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.irreversibility_profile import Curves, IrreversibilityProfile
from tachoscope.hrv.poincare import NO_VARIATION
from tachoscope.hrv.value import Unavailable
from tachoscope.report.charts.chart import Chart, Plot, Scale, Tone

CURVE_CHOICES = {"P% and G%": ("porta_pct", "guzik_pct"), "Costa's A": ("costa_a",), "Ehlers' index": ("ehlers",)}
_TONES: tuple[Tone, ...] = ("first", "second")


def difference_histogram(profile: IrreversibilityProfile) -> Chart:
    chart = Chart(
        "Successive differences", Scale("Difference (ms); the end bins hold all beyond"), Scale("Count", "whole", low=0)
    )
    if isinstance(profile.histogram, Unavailable):
        return replace(chart, missing=profile.histogram)
    edges_ms, counts = profile.histogram
    sides = np.sign(np.round(edges_ms[:-1] + edges_ms[1:], 6))
    looks: dict[int, tuple[Tone, str]] = {-1: ("first", "Shorter"), 0: ("faint", ""), 1: ("second", "Longer")}
    bars = (Plot(edges_ms, np.where(sides == side, counts, np.nan), "bars", *look) for side, look in looks.items())
    return replace(chart, plots=tuple(bars))


def multiscale_chart(profile: IrreversibilityProfile, choice: str) -> Chart:
    chart = _curves_chart("Across scales", Scale("Lag τ (beats)", "whole"), profile.multiscale, choice)
    return replace(chart, plots=tuple(replace(plot, style="line with dots") for plot in chart.plots))


def course_chart(profile: IrreversibilityProfile, choice: str) -> Chart:
    return _curves_chart("Over time", Scale("Time", "time"), profile.sliding, choice)


def _curves_chart(title: str, x: Scale, curves: Curves | Unavailable, choice: str) -> Chart:
    keys = CURVE_CHOICES[choice]
    is_share = INDICES[keys[0]].unit == "%"
    chart = Chart(title, x, Scale("Share (%)" if is_share else choice), level=50 if is_share else 0)
    if isinstance(curves, Unavailable):
        return replace(chart, missing=curves)
    if np.isnan(curves.porta_pct).all():
        return replace(chart, missing=NO_VARIATION)
    plots = (
        Plot(
            curves.x,
            getattr(curves, key),
            style="line" if len(curves.x) > 1 else "dots",
            tone=tone,
            name=INDICES[key].name,
        )
        for key, tone in zip(keys, _TONES, strict=False)
    )
    return replace(chart, plots=tuple(plots))
