"""The picture in the import dialog."""

import numpy as np

from tachoscope.model.import_preview import ImportPreview
from tachoscope.model.trace import Trace
from tachoscope.recording import Span
from tachoscope.report.charts.chart import Chart, Plot, Scale

_SHOWN_BEATS, _SHOWN_S = 10, 8.0
_SHOWN_INTERVALS = 400


def preview_chart(preview: ImportPreview) -> Chart:
    if preview.excerpt is None:
        times_s = preview.beat_times_s[: _SHOWN_INTERVALS + 1]
        intervals = Plot(times_s[1:], np.diff(times_s) * 1000)
        return Chart("The first intervals", Scale("Time", "time"), Scale("RR (ms)"), (intervals,))
    lead, rate_bpm = preview.excerpt, preview.heart_rate_bpm
    length_s = min(60 * _SHOWN_BEATS / rate_bpm if rate_bpm else _SHOWN_S, lead.duration_s)
    start_s = min(max(preview.beat_times_s[0] - 0.05 * length_s, 0) if rate_bpm else 0, lead.duration_s - length_s)
    trace = Trace(lead)
    times_s, values = trace.outline(Span(start_s, start_s + length_s), 800)
    beats_s = preview.beat_times_s[(preview.beat_times_s >= start_s) & (preview.beat_times_s <= start_s + length_s)]
    plots = (
        Plot(times_s - start_s, values.astype(np.float64)),
        Plot(beats_s - start_s, trace.values_at(beats_s), "dots", "second", "Beats found"),
    )
    y = Scale("Voltage (mV)" if lead.unit == "mV" else "Uncalibrated")
    return Chart(f"{lead.name}, from the middle of the recording", Scale("Time (s)", low=0, high=length_s), y, plots)
