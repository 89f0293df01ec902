"""Charts of the beat-by-beat indices."""

from tachoscope.hrv.time_varying import TimeVarying
from tachoscope.report.charts.chart import Chart, Plot, Scale, Tone

POWERS: dict[str, tuple[str, Tone]] = {
    "total_ms2": ("Total", "faint"),
    "lf_ms2": ("LF", "first"),
    "hf_ms2": ("HF", "second"),
}

CURVE_KEYS = (("mean_rr_ms",), ("rmssd_ms",), tuple(POWERS), ("lf_hf",))
"""What each of the charts holds."""


def curve_charts(result: TimeVarying) -> list[Chart]:
    """Mean RR, RMSSD, the powers and LF/HF, to stand above each other."""

    def curve(key: str, name: str = "", tone: Tone = "ink") -> Plot:
        return Plot(result.time_s, getattr(result, key), tone=tone, name=name, joined=result.joined)

    time = Scale("Time", "time")
    return [
        Chart("Mean RR (ms)", time, Scale(""), (curve("mean_rr_ms"),)),
        Chart("RMSSD (ms)", time, Scale(""), (curve("rmssd_ms"),)),
        Chart("Power (ms²)", time, Scale("", "log"), tuple(curve(key, *look) for key, look in POWERS.items())),
        Chart("LF/HF", time, Scale("", "log"), (curve("lf_hf"),), level=1),
    ]
