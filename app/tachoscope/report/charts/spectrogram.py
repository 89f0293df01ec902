"""The time-frequency picture, as shades on a logarithmic scale."""

import numpy as np

from tachoscope.hrv.time_varying import TimeVarying
from tachoscope.recording import Floats

DECADES = 3
"""How far below the top of the scale its darkest shade lies."""
_ROW_COUNT = 128
_PROBE_COUNT = 200


def frequencies_hz(top_hz: float) -> Floats:
    return (np.arange(_ROW_COUNT) + 0.5) * top_hz / _ROW_COUNT


def spectra_at(result: TimeVarying, is_fourier: bool, times_s: Floats, top_hz: float) -> Floats:
    """In ms²/Hz, one row a time; NaN where there is no estimate."""
    return (result.fourier_spectra if is_fourier else result.ar_spectra)(times_s, frequencies_hz(top_hz))


def top_of_scale(result: TimeVarying, is_fourier: bool, top_hz: float) -> float:
    """The first half decade above nearly all densities. It comes from the whole span, whatever part is drawn."""
    probes_s = result.time_s[np.linspace(0, len(result.time_s) - 1, _PROBE_COUNT).astype(np.intp)]
    probes = spectra_at(result, is_fourier, probes_s, top_hz)
    probes = probes[probes > 0]
    return float(10 ** (np.ceil(2 * np.log10(np.percentile(probes, 99))) / 2)) if len(probes) else 1.0


def shades_of(densities: Floats, top_density: float) -> Floats:
    """From 0 to 1. NaN stays NaN."""
    return 1 + np.log10(np.clip(densities / top_density, 10.0**-DECADES, 1)) / DECADES
