"""An index over the hours, as a chart and with the others as a table."""

from collections.abc import Sequence

import numpy as np

from tachoscope.hrv.catalogue import INDICES
from tachoscope.hrv.value import Unavailable
from tachoscope.report.charts.chart import Chart, Plot, Scale, drawable
from tachoscope.study.trends import TrendBin
from tachoscope.wording import format_clock, format_time

TABLE_KEYS = ("mean_hr_bpm", "sdnn_ms", "rmssd_ms", "pnn50_pct", "lf_ms2", "hf_ms2", "corrected_pct")


def trend_chart(bins: Sequence[TrendBin], key: str, clock_at_start_s: float | None) -> Chart:
    index, values = INDICES[key], [each.values[key] for each in bins]
    x, y = Scale("Time", "time", clock_at_zero_s=clock_at_start_s), Scale(index.unit or index.name)
    if all(isinstance(value, Unavailable) for value in values):
        return Chart(index.name, x, y, missing=next((each for each in values if isinstance(each, Unavailable)), None))
    middles_s = np.array([(each.span.start_s + each.span.end_s) / 2 for each in bins])
    return Chart(index.name, x, y, (Plot(middles_s, drawable(values), "line with dots", "first"),))


def trend_texts(bins: Sequence[TrendBin], keys: Sequence[str], clock_at_start_s: float | None) -> list[list[str]]:
    def start(each: TrendBin) -> str:
        start_s = each.span.start_s
        return format_time(start_s) if clock_at_start_s is None else format_clock(clock_at_start_s + start_s)

    short = {"mean_hr_bpm": "Rate (bpm)", "corrected_pct": "Corrected (%)"}
    header = ["From", "Beats", "S", "V", *(short.get(key, INDICES[key].title) for key in keys)]
    rows = (
        [
            start(each),
            *(f"{count:,}" for count in (each.beat_count, each.s_count, each.v_count)),
            *(INDICES[key].format(each.values[key]) for key in keys),
        ]
        for each in bins
    )
    return [header, *rows]
