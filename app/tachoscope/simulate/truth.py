"""What the indices truly are for a given modulation, with no beats to detect and no spectrum to estimate.

The model gives an interval for a beat at any moment, so the intervals are known as a curve, not only at the beats.
Nothing here comes from `hrv`, whose estimates these values are there to check.
"""

import numpy as np

from tachoscope.recording import Floats
from tachoscope.simulate.waves import STEP_S, integral

LF_HZ, HF_HZ = (0.04, 0.15), (0.15, 0.4)
_STARTS_A_CYCLE = 4
_STRIDE = 4  # the model is smooth, so every fourth point is still far more than the bands need
_SETTLING_S = 5.0  # longer than any interval, so that every moment after it has a beat before it
_NO_POWER_MS2 = 1e-6
_TIE_MS = 1e-3


def true_indices(modulation: Floats, mean_rr_s: float) -> dict[str, float]:
    """For m(t) on the grid of `waves`. A ratio of nothing to nothing is left out."""
    times_s = STEP_S * np.arange(len(modulation))
    cycles = integral(1 + modulation) / mean_rr_s
    closing = slice(round(_SETTLING_S / STEP_S), -1, _STRIDE)
    curve_ms = 1000 * (times_s[closing] - np.interp(cycles[closing] - 1, cycles, times_s))
    lf_ms2, hf_ms2 = _band_powers(curve_ms, _STRIDE * STEP_S)
    plf, phf = _band_powers(modulation[closing], _STRIDE * STEP_S)
    truth = {"lf_ms2": lf_ms2, "hf_ms2": hf_ms2, "ipfm_plf": plf, "ipfm_phf": phf}
    if hf_ms2 > _NO_POWER_MS2:
        truth["lf_hf"] = lf_ms2 / hf_ms2

    # Runs of beats that start at different points of a cycle stand for all the ways in which beats can fall.
    counts = np.arange(int(cycles[-1]))[:, None] + np.arange(_STARTS_A_CYCLE) / _STARTS_A_CYCLE
    rr_ms = 1000 * np.diff(np.interp(counts, cycles, times_s), axis=0)
    steps_ms = np.diff(rr_ms, axis=0).ravel()
    truth |= {"mean_hr_bpm": float(60_000 / rr_ms.mean()), "rmssd_ms": float(np.sqrt(np.mean(steps_ms**2)))}
    steps_ms = steps_ms[np.abs(steps_ms) > _TIE_MS]
    if len(steps_ms):
        truth["porta_pct"] = float(100 * np.mean(steps_ms < 0))
        truth["guzik_pct"] = float(100 * np.sum(steps_ms[steps_ms > 0] ** 2) / np.sum(steps_ms**2))
    return truth


def _band_powers(values: Floats, step_s: float) -> tuple[float, float]:
    """LF and HF, by Parseval's theorem."""
    powers = 2 * np.abs(np.fft.rfft(values - values.mean()) / len(values)) ** 2
    hz = np.fft.rfftfreq(len(values), step_s)
    lf, hf = (float(powers[(hz >= low_hz) & (hz < high_hz)].sum()) for low_hz, high_hz in (LF_HZ, HF_HZ))
    return lf, hf
