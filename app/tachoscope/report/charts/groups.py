"""Charts that compare samples: categories along the axis, and one colour for each series."""

from collections.abc import Iterator, Mapping
from itertools import cycle

import numpy as np

from tachoscope.hrv.value import Unavailable
from tachoscope.recording import Floats
from tachoscope.report.charts.chart import SERIES_TONES, Chart, Plot, Scale, Tone
from tachoscope.study.statistics import Sample

Series = Mapping[str, Mapping[str, Sample]]
"""Samples by series, then by category."""

_NO_VALUES = Unavailable("No row has a value for this.")


def box_chart(title: str, y_title: str, series: Series, level: float | None = None, linked: bool = True) -> Chart:
    """Whiskers reach the furthest value within 1.5 box heights. Dots are subjects, linked across the categories."""
    plots = []
    for name, tone, width, placed in _placed(series):
        x = np.array(list(placed))
        plots.append(
            Plot(x, np.array([_box(_values(sample)) for sample in placed.values()]), "boxes", tone, name, width=width)
        )
        subjects = list(dict.fromkeys(subject for sample in placed.values() for subject in sample))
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
        means = np.array([_values(sample).mean() for sample in placed.values()])
        sds = np.array([np.std(_values(sample), ddof=1) if len(sample) > 1 else 0.0 for sample in placed.values()])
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
    plots = [
        Plot(
            np.array(list(placed)),
            np.array([sample[""] for sample in placed.values()]),
            "columns",
            tone,
            name,
            width=width,
        )
        for name, tone, width, placed in _placed(samples)
    ]
    tallest = max((float(plot.y.max()) for plot in plots), default=0)
    return Chart(
        title, Scale("", names=_categories(samples)), Scale(y_title, low=0, high=max(1.1 * tallest, 0.25)), tuple(plots)
    )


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


def _values(sample: Sample) -> Floats:
    return np.array(list(sample.values()), dtype=np.float64)


def _box(values: Floats) -> list[float]:
    q1, median, q3 = np.percentile(values, [25, 50, 75])
    near = values[(values >= q1 - 1.5 * (q3 - q1)) & (values <= q3 + 1.5 * (q3 - q1))]
    return [min(near.min(), q1), q1, median, q3, max(near.max(), q3)]
