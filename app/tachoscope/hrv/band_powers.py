"""From the spectra of separate stretches to one figure a band, whatever the estimator.

A band is averaged, by time, over the stretches that are long enough for it. So in a broken series HF may rest on more
of the data than LF does, and the density is pieced together in the same way, so that its areas are the band powers.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.bands import Bands, Density
from tachoscope.hrv.series import TIE_MS, Series
from tachoscope.hrv.value import Unavailable, Value
from tachoscope.progress import Progress, part_of
from tachoscope.recording import Bools, Floats

Estimator = Callable[[int, Floats, Progress], Floats]
"""Given the number of a piece, the power in it below each frequency."""

FEWEST_INTERVALS = 8
"""Of a piece. The estimator is not asked about a shorter one."""

_NAMES = ("VLF", "LF", "HF")
_SHORTFALL_BEATS, _SHORTFALL_SHARE = 2, 0.05
_DRAWN_BEYOND_HF = 1.25
_CELL_HZ = 0.0005
_CELL_COUNTS = (1000, 2500)


@dataclass(frozen=True)
class Limits:
    """What an estimator can work with."""

    window_s: float
    rate_hz: float
    """Infinite for an estimator that does not resample."""
    longest_hole_s: float
    least_filled_pct: float
    """A stretch that is mostly holes would give the spectrum of its bridges."""
    advice: str
    """What to try when holes are the obstacle."""


@dataclass(frozen=True, eq=False)
class BandPowers:
    density: Density | Unavailable
    vlf: Value
    lf: Value
    hf: Value

    @property
    def total(self) -> Value:
        return _first_missing(self.vlf, self.lf, self.hf) or sum(_numbers(self.vlf, self.lf, self.hf))

    @property
    def lf_pct(self) -> Value:
        return self._ratio(lambda lf, hf: (100 * lf, lf + hf), "LF or HF")

    @property
    def hf_pct(self) -> Value:
        return self._ratio(lambda lf, hf: (100 * hf, lf + hf), "LF or HF")

    @property
    def lf_hf(self) -> Value:
        return self._ratio(lambda lf, hf: (lf, hf), "HF")

    def _ratio(self, terms: Callable[[float, float], tuple[float, float]], below: str) -> Value:
        if missing := _first_missing(self.lf, self.hf):
            return missing
        numerator, denominator = terms(*_numbers(self.lf, self.hf))
        return numerator / denominator if denominator else Unavailable(f"There is no {below} power to divide by.")


def _first_missing(*values: Value) -> Unavailable | None:
    return next((value for value in values if isinstance(value, Unavailable)), None)


def _numbers(*values: Value) -> list[float]:
    return [value for value in values if not isinstance(value, Unavailable)]


def band_powers(
    pieces: list[Series], estimator: Estimator, bands: Bands, limits: Limits, progress: Progress
) -> BandPowers:
    needs_s = (bands.vlf_needs_s, bands.lf_needs_s, bands.hf_needs_s)
    sizes = _PieceSizes.of(pieces, limits)
    obstacles = [
        _obstacle(name, needed_s, high_hz, sizes, limits)
        for name, needed_s, high_hz in zip(_NAMES, needs_s, bands.edges_hz[1:], strict=True)
    ]
    counts_for = np.array([sizes.counts_for(needed_s) for needed_s in needs_s])
    counts_for[[obstacle is not None for obstacle in obstacles]] = False
    is_used = counts_for.any(axis=0)
    if all(obstacles):
        vlf, lf, hf = (obstacle for obstacle in obstacles if obstacle)
        return BandPowers(hf, vlf, lf, hf)

    top_hz = _DRAWN_BEYOND_HF * bands.hf_high_hz
    centres_hz, cell_hz = np.linspace(0, top_hz, int(np.clip(top_hz / _CELL_HZ, *_CELL_COUNTS)) + 1, retstep=True)
    cell_edges_hz = np.append(0.0, centres_hz + cell_hz / 2)
    frequencies_hz = np.concatenate([bands.edges_hz, cell_edges_hz])

    # A band with no figure is still drawn, from all the data that the others use.
    weights = np.where(counts_for.any(axis=1, keepdims=True), counts_for, is_used) * sizes.durations_s
    weights /= weights.sum(axis=1, keepdims=True)
    done = np.append(0.0, np.cumsum(is_used * sizes.durations_s))
    below = np.zeros((len(_NAMES), len(frequencies_hz)))
    for number in np.flatnonzero(is_used).tolist():
        if np.ptp(pieces[number].rr_ms) > TIE_MS:  # or rounding errors would get peaks and ratios
            step = part_of(progress, done[number] / done[-1], done[number + 1] / done[-1])
            below += weights[:, number, None] * estimator(number, frequencies_hz, step)

    powers = np.maximum(np.diff(below), 0)
    densities = powers[:, len(bands.edges_hz) :] / np.diff(cell_edges_hz)
    density = Density(centres_hz, np.choose(np.searchsorted(bands.edges_hz[1:3], centres_hz, "right"), densities))
    vlf_power, lf_power, hf_power = (obstacle or float(powers[band, band]) for band, obstacle in enumerate(obstacles))
    return BandPowers(density, vlf_power, lf_power, hf_power)


@dataclass(frozen=True, eq=False)
class _PieceSizes:
    """The arrays have one entry for each piece of a series."""

    durations_s: Floats
    mean_rr_s: Floats
    is_filled: Bools
    has_enough_beats: Bools
    span_s: float

    @classmethod
    def of(cls, pieces: list[Series], limits: Limits) -> "_PieceSizes":
        durations_s = np.array([piece.duration_s for piece in pieces])
        filled_s = np.array([piece.undetrended_ms.sum() / 1000 for piece in pieces])
        counts = np.array([len(piece) for piece in pieces])
        span_s = float(pieces[-1].times_s[-1]) - pieces[0].start_s if pieces else 0.0
        is_filled = 100 * filled_s >= limits.least_filled_pct * durations_s
        return cls(durations_s, filled_s / counts, is_filled, counts >= FEWEST_INTERVALS, span_s)

    def long_enough(self, needed_s: float) -> Bools:
        # A one-minute span loses up to an interval at each end, and must still count as a minute.
        return self.durations_s + np.minimum(_SHORTFALL_BEATS * self.mean_rr_s, _SHORTFALL_SHARE * needed_s) >= needed_s

    def counts_for(self, needed_s: float) -> Bools:
        return self.long_enough(needed_s) & self.is_filled & self.has_enough_beats


def _obstacle(name: str, needed_s: float, high_hz: float, sizes: _PieceSizes, limits: Limits) -> Unavailable | None:
    """Why a band has no figure."""
    if high_hz > limits.rate_hz / 2:
        return Unavailable(f"{name} reaches {high_hz:g} Hz: raise the resampling rate to {2 * high_hz:g} Hz or more.")
    if sizes.counts_for(needed_s).any():
        if limits.window_s < needed_s / 2:
            return Unavailable(f"{name} needs a window of at least {needed_s / 2:g} s; it is {limits.window_s:g} s.")
        return None
    is_long = sizes.long_enough(needed_s)
    if (is_long & ~sizes.is_filled).any():
        return Unavailable(
            f"{name} needs {needed_s:g} s that normal intervals fill to at least {limits.least_filled_pct:g} %. "
            + limits.advice
        )
    if is_long.any():
        return Unavailable(f"{name} needs at least {FEWEST_INTERVALS} normal intervals in one stretch.")
    if sizes.span_s < needed_s:
        return Unavailable(
            f"{name} needs at least {needed_s:g} s of normal intervals; the span has {int(sizes.span_s)} s."
        )
    return Unavailable(
        f"{name} needs {needed_s:g} s with no hole longer than {limits.longest_hole_s:g} s; "
        f"the longest such stretch lasts {int(sizes.durations_s.max())} s. {limits.advice}"
    )
