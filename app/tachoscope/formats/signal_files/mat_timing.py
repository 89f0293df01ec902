"""When the samples of a MATLAB series were taken: from a stated rate, or from a vector of times."""

from dataclasses import dataclass

import numpy as np

from tachoscope.formats.rates import is_rate
from tachoscope.formats.signal_files.mat_series import Series, plain_name
from tachoscope.recording import Floats, Ints

_ECG_STEP_S = (1 / 20_000, 1 / 49)
_LARGEST_CLOCK_ERROR_S = 0.02
_LEAST_JUMP_STEPS = 2.5
_LONGEST_JUMP_SAMPLES = 1e12
"""Keeps the sum within an integer; the limits refuse far less."""


@dataclass(frozen=True, eq=False)
class Timing:
    rate_hz: float
    places: Ints | None = None
    """Where each sample belongs, if the times have gaps."""
    assumption: str = ""


def timing_of(series: Series) -> Timing | None:
    """None if the file does not settle it."""
    from_times = _timing_from_times(series.times.astype(float), series) if series.times is not None else None
    if from_times is None or (is_rate(series.rate_hz) and from_times.places is None):
        return Timing(series.rate_hz) if is_rate(series.rate_hz) else None
    return from_times


def _timing_from_times(times: Floats, series: Series) -> Timing | None:
    steps = np.diff(times)
    step = float(np.median(steps))
    in_ms = plain_name(series.time_name).endswith("ms")
    # Steps of 1 may as well count samples as milliseconds.
    if not np.all(np.isfinite(steps) & (steps >= 0)) or (step == 1 and not in_ms):
        return None
    units = [("milliseconds", 1e-3)] if in_ms else [("seconds", 1.0), ("milliseconds", 1e-3)]
    fitting = [(unit, scale) for unit, scale in units if _ECG_STEP_S[0] <= step * scale <= _ECG_STEP_S[1]]
    if not fitting:
        return None
    (unit, scale), is_jump = fitting[0], steps > _LEAST_JUMP_STEPS * step
    rate_hz = float(f"{1 / (steps[~is_jump].mean() * scale):.7g}")
    advances = np.where(is_jump, np.round(np.minimum(steps * scale * rate_hz, _LONGEST_JUMP_SAMPLES)), 1)
    places = np.concatenate([[0], np.cumsum(advances)])
    if np.abs(places / rate_hz - (times - times[0]) * scale).max() > _LARGEST_CLOCK_ERROR_S:
        return None
    assumption = f"The rate of {rate_hz:g} Hz comes from {series.time_name}, read as {unit}."
    return Timing(rate_hz, places.astype(np.intp) if is_jump.any() else None, assumption)
