"""What a chart consists of."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tachoscope.hrv.value import Unavailable, Value
from tachoscope.recording import Bools, Floats

Tone = Literal["ink", "faint", "first", "second", "third", "fourth", "fifth"]
"""A role, to which each medium gives its own colour."""
SERIES_TONES: tuple[Tone, ...] = ("first", "second", "third", "fourth", "fifth")
BAND_NAME_ROOM = 0.15
"""Left free above the data for the names of bands, as a share of its height."""


def drawable(values: Iterable[Value]) -> Floats:
    """With NaN for each value that is missing."""
    return np.array([np.nan if isinstance(value, Unavailable) else value for value in values], dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Plot:
    x: Floats
    y: Floats
    """NaN leaves a blank."""
    style: Literal[
        "line", "dashed", "dots", "line with dots", "area", "bars", "links", "columns", "boxes", "error bars"
    ] = "line"
    """For bars, `x` holds the edges. Links are faint lines in any order. Each row of `y` is, for boxes, the lower
    whisker, the quartiles with the median, and the upper whisker; for error bars, low, middle and high."""
    tone: Tone = "ink"
    name: str = ""
    """For the legend."""
    joined: Bools | None = None
    width: float = 0.6
    """Of a column or box."""


@dataclass(frozen=True)
class Band:
    """A named stretch of the x axis."""

    low: float
    high: float
    name: str
    tone: Tone


@dataclass(frozen=True)
class Scale:
    title: str
    kind: Literal["linear", "log", "time", "whole"] = "linear"
    low: float | None = None
    """None follows the data."""
    high: float | None = None
    names: tuple[str, ...] = ()
    """Categories, at 0, 1, 2 and so on."""
    clock_at_zero_s: float | None = None
    """Makes a scale of time read as the time of day."""

    def range_of(self, values: Floats, margin: float) -> tuple[float, float]:
        """On a log scale, of the logarithms."""
        if self.names:
            return -0.55, len(self.names) - 0.45
        values = self.placed(values)
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
        if self.low is not None and self.kind != "log":
            low = min(low, self.low)  # the margin is a share of the axis, not of the data
        spare = margin * (high - low) if high - low > 1e-9 * abs(high) else max(0.05 * abs(high), 0.5)
        low = low - spare if self.low is None else float(self.placed(np.array(self.low)))
        high = high + spare if self.high is None else float(self.placed(np.array(self.high)))
        return low, high if high > low else low + 1

    def placed(self, values: Floats) -> Floats:
        return np.log10(np.where(values > 0, values, np.nan)) if self.kind == "log" else values


@dataclass(frozen=True)
class Chart:
    title: str
    x: Scale
    y: Scale
    plots: tuple[Plot, ...] = ()
    bands: tuple[Band, ...] = ()
    level: float | None = None
    """A reference line across the chart."""
    level_range: tuple[float, float] | None = None
    """A shaded range across the chart."""
    missing: Unavailable | None = None
    """Why there is nothing to draw."""

    def ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        x = np.concatenate([[], *(plot.x for plot in self.plots)])
        levels = [*([] if self.level is None else [self.level]), *(self.level_range or ())]
        low, high = self.y.range_of(np.concatenate([levels, *(plot.y.ravel() for plot in self.plots)]), 0.08)
        if self.bands and self.y.high is None:
            high += BAND_NAME_ROOM * (high - low)
        return self.x.range_of(x, 0.03), (low, high)
