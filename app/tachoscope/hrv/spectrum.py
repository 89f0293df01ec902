"""Band powers of the NN series (Task Force 1996), by Welch's method, Lomb-Scargle or Burg's autoregression.

Departures from the Task Force: total power is VLF + LF + HF, and normalised units are shares of LF + HF. All three
methods average over windows, so a day gives the mean of its short spectra and holds no ultra-low frequencies.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from tachoscope.hrv.autoregression import burg_power_below
from tachoscope.hrv.band_powers import Limits, band_powers
from tachoscope.hrv.bands import Bands, Density
from tachoscope.hrv.lomb import lomb_power_below
from tachoscope.hrv.maxima import local_maxima
from tachoscope.hrv.periodogram import welch_power_below
from tachoscope.hrv.resampling import bridged_stretch, split_at_long_holes
from tachoscope.hrv.series import Series
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Floats

LEAST_FILLED_PCT = 50.0
"""How much of a stretch must be intervals, and not bridges, for a method that interpolates."""

_LEAST_FILLED_FOR_LOMB_PCT = 25.0


@dataclass(frozen=True)
class SpectrumParameters:
    method: Literal["welch", "lomb", "ar"] = "welch"
    bands: Bands = field(default_factory=Bands)
    rate_hz: float = 4.0
    window_s: float = 300.0
    overlap_pct: float = 50.0
    longest_hole_s: float = 5.0
    ar_order: int = 16


@dataclass(frozen=True)
class Spectrum:
    density: Density | Unavailable
    """In ms²/Hz."""
    vlf_ms2: Value
    lf_ms2: Value
    hf_ms2: Value
    total_ms2: Value
    lf_nu: Value
    hf_nu: Value
    lf_hf: Value
    lf_peak_hz: Value
    hf_peak_hz: Value


def spectrum(series: Series, parameters: SpectrumParameters, progress: Progress = ignore_progress) -> Spectrum:
    progress(0.0)
    bands, window_s, overlap_pct = parameters.bands, parameters.window_s, parameters.overlap_pct
    limits = _limits(parameters)
    pieces = split_at_long_holes(series, limits.longest_hole_s)

    def power_below(number: int, frequencies_hz: Floats, step: Progress) -> Floats:
        if parameters.method == "lomb":
            return lomb_power_below(pieces[number], window_s, overlap_pct, frequencies_hz, step)
        stretch = bridged_stretch(pieces[number], parameters.rate_hz)
        if parameters.method == "ar":
            return burg_power_below(stretch, window_s, overlap_pct, parameters.ar_order, frequencies_hz, step)
        return welch_power_below(stretch, window_s, overlap_pct, frequencies_hz, step)

    powers = band_powers(pieces, power_below, bands, limits, progress)
    progress(1.0)
    return Spectrum(
        density=powers.density,
        vlf_ms2=powers.vlf,
        lf_ms2=powers.lf,
        hf_ms2=powers.hf,
        total_ms2=powers.total,
        lf_nu=powers.lf_pct,
        hf_nu=powers.hf_pct,
        lf_hf=powers.lf_hf,
        lf_peak_hz=_peak_hz("LF", powers.lf, powers.density, bands.lf_low_hz, bands.hf_low_hz),
        hf_peak_hz=_peak_hz("HF", powers.hf, powers.density, bands.hf_low_hz, bands.hf_high_hz),
    )


def _limits(parameters: SpectrumParameters) -> Limits:
    if parameters.method == "lomb":
        # It bridges nothing, so only a hole as long as a usable stretch is worth breaking the series for.
        longest_hole_s = max(parameters.longest_hole_s, parameters.bands.hf_needs_s)
        advice = "Choose a span with more normal beats."
        return Limits(parameters.window_s, math.inf, longest_hole_s, _LEAST_FILLED_FOR_LOMB_PCT, advice)
    advice = "Try Lomb-Scargle or linear correction."
    return Limits(parameters.window_s, parameters.rate_hz, parameters.longest_hole_s, LEAST_FILLED_PCT, advice)


def _peak_hz(name: str, power: Value, density: Density | Unavailable, low_hz: float, high_hz: float) -> Value:
    """The highest local maximum in the band. The flank of a neighbouring band's peak is none."""
    if isinstance(power, Unavailable):
        return power
    if isinstance(density, Unavailable):
        return density
    inside = (density.frequencies_hz >= low_hz) & (density.frequencies_hz < high_hz)
    frequencies_hz, heights = density.frequencies_hz[inside], density.power[inside]
    peaks = local_maxima(heights)
    if not len(peaks):
        return Unavailable(f"The spectrum has no peak inside the {name} band.")
    return float(frequencies_hz[peaks[heights[peaks].argmax()]])
