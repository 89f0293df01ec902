"""The frequency bands, and a spectrum as it is drawn."""

from dataclasses import dataclass

from tachoscope.recording import Floats


@dataclass(frozen=True)
class Bands:
    """Each band ends where the next begins, and needs a stretch of data of its own least length."""

    vlf_low_hz: float = 0.0
    lf_low_hz: float = 0.04
    hf_low_hz: float = 0.15
    hf_high_hz: float = 0.4
    hf_needs_s: float = 60.0
    lf_needs_s: float = 120.0
    vlf_needs_s: float = 270.0

    @property
    def edges_hz(self) -> tuple[float, float, float, float]:
        return self.vlf_low_hz, self.lf_low_hz, self.hf_low_hz, self.hf_high_hz


@dataclass(frozen=True, eq=False)
class Density:
    """A one-sided power density, from 0 to a little beyond the HF band."""

    frequencies_hz: Floats
    power: Floats
    """In the signal's unit squared per Hz."""
