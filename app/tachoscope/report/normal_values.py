"""Published values of healthy adults, from resources/normal_values.toml, for a span that can be compared with them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass

from tachoscope.hrv.value import Unavailable, Value
from tachoscope.model.settings import Settings
from tachoscope.recording import Span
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

    @property
    def caption(self) -> str:
        return (
            f"Published: mean ± SD in {self.conditions} ({self.source}). They give context and are not limits: "
            "age, sex, posture, breathing and method all move them."
        )

    def text_of(self, key: str) -> str:
        return "{:g} ± {:g}".format(*self.values[key]) if key in self.values else ""


def normal_values_for(settings: Settings, span: Span, values: Mapping[str, Value]) -> NormalValues | Unavailable:
    """`values` are the span's own indices. The reason goes on from "No published values are shown:"."""
    count, mean_ms = values["nn_count"], values["mean_rr_ms"]
    filled_s = 0 if isinstance(count, Unavailable) or isinstance(mean_ms, Unavailable) else count * mean_ms / 1000
    if settings.detrend or settings.correction == "none" or settings.heart_speed != 1:
        return Unavailable("they hold for the normal intervals of a human heart, without detrending.")
    if _BAND_KEYS & settings.differences_from(Settings()).keys():
        return Unavailable("they hold for the standard frequency bands.")
    entries = tomllib.loads(resource_path("normal_values.toml").read_text("utf-8"))["sets"]
    for published in (NormalValues(**entry) for entry in entries):
        if published.shortest_s <= span.duration_s <= published.longest_s:
            if filled_s < _LEAST_FILLED_SHARE * span.duration_s:
                return Unavailable("too much of the span was left out.")
            return published
    return Unavailable("they hold for spans of about 5 minutes or 24 hours only.")
