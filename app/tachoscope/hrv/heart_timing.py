"""The modulation m(t) of the sinus node under the IPFM model, and its spectrum (Bolea, after Mateo and Laguna 2003).

Departures from the papers:
- The count that passes in a hole is the integral of the normal rate, carried into the hole from both sides (see
  `bridging`). No whole number is assumed, so ectopic beats that reset the node and those that do not are treated alike.
- The same rate places knots inside the hole, and the rhythm is mirrored beyond each end of a stretch: a spline of high
  degree swings wherever it has no knots.
- The low-pass has the gain of an eighth-order Butterworth filter run both ways, which leaves the LF band alone.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.fft import next_fast_len
from scipy.interpolate import make_interp_spline

from tachoscope.hrv.band_powers import FEWEST_INTERVALS, Limits, band_powers
from tachoscope.hrv.bands import Density
from tachoscope.hrv.bridging import continued_rates_hz
from tachoscope.hrv.intervals import Fate, Intervals
from tachoscope.hrv.periodogram import welch_power_below
from tachoscope.hrv.resampling import EvenStretch, even_grid_s, split_at_long_holes
from tachoscope.hrv.series import Series
from tachoscope.hrv.spectrum import LEAST_FILLED_PCT, SpectrumParameters
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import Floats

_MODULATION_SHARE = 0.8  # of the work
_BUTTERWORTH_ORDER = 8
_KNOTS_AT_ONCE = 8192
_MARGIN_KNOTS_PER_DEGREE = 4  # the pull of a spline's end has died away to a millionth by then
_SAMPLES_AT_ONCE = 65_536
_MARGIN_CYCLES = 10  # of the cut-off, by when the low-pass has stopped ringing
_ADVICE = "Choose a span with fewer ectopic beats, or allow longer holes."


@dataclass(frozen=True)
class HeartTimingParameters:
    spectrum: SpectrumParameters = field(default_factory=SpectrumParameters)
    """Its method is ignored: the spectrum of m(t) is always Welch's."""
    spline_degree: int = 5
    mean_rate_cutoff_hz: float = 0.03


@dataclass(frozen=True, eq=False)
class HeartTiming:
    modulation: list[EvenStretch]
    """m(t), without unit: one stretch for each part of the series between gaps and long holes."""
    density: Density | Unavailable
    """In 1/Hz."""
    bridged_times_s: Floats
    """The middle of each hole that was bridged."""
    ipfm_plf: Value
    ipfm_phf: Value
    ipfm_plfn_pct: Value
    ipfm_phfn_pct: Value
    ipfm_lf_hf: Value


def heart_timing(
    intervals: Intervals, parameters: HeartTimingParameters, progress: Progress = ignore_progress
) -> HeartTiming:
    progress(0.0)
    welch = parameters.spectrum
    pieces = _normal_pieces(intervals, welch.longest_hole_s)
    done = _MODULATION_SHARE * np.cumsum([0, *map(len, pieces)]) / max(len(intervals), 1)
    modulation, bridged_times_s = {}, [np.empty(0)]
    for number, piece in enumerate(pieces):
        if len(piece) >= FEWEST_INTERVALS:
            modulation[number] = _modulation(piece, parameters, part_of(progress, done[number], done[number + 1]))
            after = piece.after_holes
            bridged_times_s.append((piece.times_s[after - 1] + piece.opening_times_s[after]) / 2)

    def power_below(number: int, frequencies_hz: Floats, step: Progress) -> Floats:
        return welch_power_below(modulation[number], welch.window_s, welch.overlap_pct, frequencies_hz, step)

    limits = Limits(welch.window_s, welch.rate_hz, welch.longest_hole_s, LEAST_FILLED_PCT, _ADVICE)
    powers = band_powers(pieces, power_below, welch.bands, limits, part_of(progress, _MODULATION_SHARE, 1.0))
    progress(1.0)
    return HeartTiming(
        modulation=list(modulation.values()),
        density=powers.density,
        bridged_times_s=np.concatenate(bridged_times_s),
        ipfm_plf=powers.lf,
        ipfm_phf=powers.hf,
        ipfm_plfn_pct=powers.lf_pct,
        ipfm_phfn_pct=powers.hf_pct,
        ipfm_lf_hf=powers.lf_hf,
    )


def _normal_pieces(intervals: Intervals, longest_hole_s: float) -> list[Series]:
    """The kept intervals as measured, split at gaps and long holes."""
    positions = np.flatnonzero(intervals.fates == Fate.KEPT)
    rr_ms = intervals.measured_ms[positions]
    series = Series(rr_ms, intervals.end_times_s[positions], positions, rr_ms)
    after_gaps = np.searchsorted(positions, np.flatnonzero(intervals.fates == Fate.GAP))
    return split_at_long_holes(series, longest_hole_s, np.isin(series.after_holes, after_gaps))


def _modulation(piece: Series, parameters: HeartTimingParameters, progress: Progress) -> EvenStretch:
    sampling_hz = parameters.spectrum.rate_hz
    grid_s = even_grid_s(piece.start_s, piece.times_s[-1], sampling_hz)
    lengths_s, cycles = _steps(piece, part_of(progress, 0, 0.3))
    rate_hz = _rate_hz(lengths_s, cycles, grid_s - grid_s[0], parameters.spline_degree, part_of(progress, 0.3, 0.7))
    mean_hz = _low_passed(rate_hz, parameters.mean_rate_cutoff_hz / sampling_hz, part_of(progress, 0.7, 1))
    # Ringing after an absurd interval must not take the divisor to zero.
    mean_hz = np.maximum(mean_hz, (cycles / lengths_s).min() / 2)
    return EvenStretch(piece.start_s, sampling_hz, rate_hz / mean_hz - 1)


def _steps(piece: Series, progress: Progress) -> tuple[Floats, Floats]:
    """From each knot to the next: the time, and the cycles of the sinus node. A normal interval is one cycle."""
    rr_s = piece.rr_ms / 1000
    after = piece.after_holes
    if not len(after):
        return rr_s, np.ones(len(rr_s))
    holes_s = piece.opening_times_s[after] - piece.times_s[after - 1]
    counts = np.maximum(np.round(2 * holes_s / (rr_s[after - 1] + rr_s[after])), 1).astype(np.intp)
    places = np.repeat(after, counts)
    lengths_s = np.insert(rr_s, places, np.repeat(holes_s / counts, counts))
    is_bridge = np.insert(np.zeros(len(rr_s), dtype=bool), places, True)
    middles_s = np.cumsum(lengths_s) - lengths_s / 2
    cycles = np.ones(len(lengths_s))
    rates_hz = continued_rates_hz(middles_s[~is_bridge], 1 / rr_s, middles_s[is_bridge], progress)
    cycles[is_bridge] = lengths_s[is_bridge] * rates_hz
    return lengths_s, cycles


def _rate_hz(lengths_s: Floats, cycles: Floats, times_s: Floats, degree: int, progress: Progress) -> Floats:
    """The slope of the spline of count against time, at times since the first beat."""
    margin = _MARGIN_KNOTS_PER_DEGREE * degree
    knots_s = np.append(0.0, np.cumsum(np.pad(lengths_s, margin, "symmetric")))
    counts = np.append(0.0, np.cumsum(np.pad(cycles, margin, "symmetric")))
    knots_s -= knots_s[margin]
    firsts = np.arange(0, len(cycles), _KNOTS_AT_ONCE)
    parts_s = np.split(times_s, np.searchsorted(times_s, knots_s[margin + firsts[1:]]))
    parts = []
    for first, part_s in zip(firsts, parts_s, strict=True):
        progress(first / len(cycles))
        block = slice(first, first + _KNOTS_AT_ONCE + 2 * margin + 1)
        parts.append(make_interp_spline(knots_s[block], counts[block] - counts[first], k=degree)(part_s, nu=1))
    return np.concatenate(parts)


def _low_passed(values: Floats, cutoff_per_sample: float, progress: Progress) -> Floats:
    """Zero-phase, with the values mirrored beyond their ends. By FFT, as `scipy.signal` takes a second to import."""
    margin = min(round(_MARGIN_CYCLES / cutoff_per_sample), _SAMPLES_AT_ONCE)
    kept = min(len(values), _SAMPLES_AT_ONCE)
    size = next_fast_len(kept + 2 * margin, real=True)
    padded = np.pad(values, (margin, size), "symmetric")
    gain = 1 / (1 + (np.fft.rfftfreq(size) / cutoff_per_sample) ** (2 * _BUTTERWORTH_ORDER))
    parts = []
    for first in range(0, len(values), kept):
        progress(first / len(values))
        parts.append(np.fft.irfft(np.fft.rfft(padded[first : first + size]) * gain, size)[margin : margin + kept])
    return np.concatenate(parts)[: len(values)]
