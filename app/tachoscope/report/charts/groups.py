"""Charts that compare samples: categories along the axis, and one colour for each series."""

from collections.abc import Iterator, Mapping
from itertools import cycle

import numpy as np

from tachoscope.hrv.value import Unavailable
from tachoscope.recording import Floats
from tachoscope.report.charts.chart import SERIES_TONES, Chart, Plot, Scale, Tone
from tachoscope.study.statistics import Sample, values_of

Series = Mapping[str, Mapping[str, Sample]]
"""Samples by series, then by category."""

BOXES = "Boxes show the median and quartiles, whiskers reach up to 1.5 box heights, and dots are subjects."
_WHISKER_REACH = 1.5
_LEAST_COLUMN_SCALE = 0.25  # so that small values look small
_NO_VALUES = Unavailable("No row has a value for this.")


def box_chart(title: str, y_title: str, series: Series, level: float | None = None, linked: bool = True) -> Chart:
    """As `BOXES` says. If `linked`, a line follows each subject across the categories."""
    plots = []
    for name, tone, width, placed in _placed(series):
        x = np.array(list(placed))
        boxes = np.array([_box(values_of(sample)) for sample in placed.values()])
        plots.append(Plot(x, boxes, "boxes", tone, name, width=width))
        subjects = list(dict.fromkeys(subject for sample in placed.values() for subject in sample))
        # A row for each subject, which ends in NaN so that its line does not run on to the next.
        table = np.array(
            [[*(sample.get(subject, np.nan) for sample in placed.values()), np.nan] for subject in subjects]
        )
        places = np.tile(np.append(x, np.nan), len(subjects))
        if linked and len(series) == 1:
            plots.append(Plot(places, table.ravel(), "links", "faint"))
        plots.append(Plot(places, table.ravel(), "dots", tone))
    return _chart(title, y_title, series, plots, level)


def mean_chart(title: str, y_title: str, series: Series) -> Chart:
    """Mean and SD."""
    plots = []
    for name, tone, _, placed in _placed(series, spread=0.3):
        means = np.array([values_of(sample).mean() for sample in placed.values()])
        sds = np.array([np.std(values_of(sample), ddof=1) if len(sample) > 1 else 0.0 for sample in placed.values()])
        x = np.array(list(placed))
        plots += [
            Plot(x, np.column_stack([means - sds, means, means + sds]), "error bars", tone),
            Plot(x, means, "line with dots", tone, name),
        ]
    return _chart(title, y_title, series, plots, level=0)


def column_chart(title: str, y_title: str, series: Mapping[str, Mapping[str, float | None]]) -> Chart:
    samples = {
        name: {key: {} if value is None else {"": value} for key, value in values.items()}
        for name, values in series.items()
    }
    plots = []
    for name, tone, width, placed in _placed(samples):
        heights = np.array([sample[""] for sample in placed.values()])
        plots.append(Plot(np.array(list(placed)), heights, "columns", tone, name, width=width))
    tallest = max((float(plot.y.max()) for plot in plots), default=0)
    y = Scale(y_title, low=0, high=max(1.1 * tallest, _LEAST_COLUMN_SCALE))
    return Chart(title, Scale("", names=_categories(samples)), y, tuple(plots))


def _chart(title: str, y_title: str, series: Series, plots: list[Plot], level: float | None) -> Chart:
    x = Scale("", names=_categories(series))
    return Chart(title, x, Scale(y_title), tuple(plots), level=level, missing=None if plots else _NO_VALUES)


def _categories(series: Series) -> tuple[str, ...]:
    return tuple(dict.fromkeys(category for samples in series.values() for category in samples))


def _placed(series: Series, spread: float = 0.8) -> Iterator[tuple[str, Tone, float, dict[float, Sample]]]:
    """Each series with its tone, the width of its marks, and its samples by their place on the axis."""
    categories, step = _categories(series), spread / max(len(series), 1)
    for number, ((name, samples), tone) in enumerate(zip(series.items(), cycle(SERIES_TONES))):
        shift = (number - (len(series) - 1) / 2) * step
        placed = {
            place + shift: samples[category] for place, category in enumerate(categories) if samples.get(category)
        }
        if placed:
            yield name, tone, 0.8 * step, placed


def _box(values: Floats) -> list[float]:
    """As Matplotlib's `boxplot_stats`, which the window would have to wait for Matplotlib's import to use."""
    q1, median, q3 = np.percentile(values, [25, 50, 75])
    reach = _WHISKER_REACH * (q3 - q1)
    near = values[(values >= q1 - reach) & (values <= q3 + reach)]
    return [min(near.min(), q1), q1, median, q3, max(near.max(), q3)]
