"""Published values of healthy adults, from resources/normal_values.toml, for a span that can be compared with them."""

import tomllib
from dataclasses import dataclass

from tachoscope.hrv.value import Unavailable
from tachoscope.model.analysis import Analysis
from tachoscope.model.settings import Settings
from tachoscope.resource_files import resource_path

_BAND_KEYS = {"lf_low_hz", "hf_low_hz", "hf_high_hz"}
_LEAST_FILLED_SHARE = 0.8


@dataclass(frozen=True)
class NormalValues:
    source: str
    conditions: str
    shortest_s: float
    longest_s: float
    values: dict[str, list[float]]
    """Mean and SD, by the key of the index."""

    def text_of(self, key: str) -> str:
        return "{:g} ± {:g}".format(*self.values[key]) if key in self.values else ""


def normal_values_for(analysis: Analysis) -> NormalValues | Unavailable:
    settings, duration_s = analysis.state.settings, analysis.state.analysed_span.duration_s
    if settings.detrend or settings.correction == "none" or settings.heart_speed != 1:
        return Unavailable("they hold for the normal intervals of a human heart, without detrending.")
    if _BAND_KEYS & settings.differences_from(Settings()).keys():
        return Unavailable("they hold for the standard frequency bands.")
    entries = tomllib.loads(resource_path("normal_values.toml").read_text("utf-8"))["sets"]
    for published in (NormalValues(**entry) for entry in entries):
        if published.shortest_s <= duration_s <= published.longest_s:
            if analysis.series.undetrended_ms.sum() / 1000 < _LEAST_FILLED_SHARE * duration_s:
                return Unavailable("too much of this span was left out.")
            return published
    return Unavailable("they hold for spans of about 5 minutes or 24 hours, and this one is neither.")
