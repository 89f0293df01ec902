"""Beat-by-beat indices from an autoregressive model fitted by recursive least squares (Mejía-Rodríguez).

The paper gives no parameters, so all of them are ours. Further departures:
- The filter is a lattice (see `lattice`), and starts afresh after each gap or long hole.
- Band powers come in closed form from the poles. Total power is the exponentially weighted variance of the detrended
  intervals, so it reaches up to half the heart rate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tachoscope.hrv.autoregression import share_below
from tachoscope.hrv.bands import Bands
from tachoscope.hrv.detrending import trend_below_ms
from tachoscope.hrv.lattice import fit_lattice
from tachoscope.hrv.resampling import bridged_stretch, split_at_long_holes
from tachoscope.hrv.series import TIE_MS, Series
from tachoscope.hrv.spectrograms import Spectrograms
from tachoscope.hrv.value import Unavailable, too_few
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import Bools, Floats, Span, overlapping

_FEWEST_INTERVALS = 20
_INTERVALS_PER_STAGE = 3
_LEAST_PAIRED_SHARE = 0.25
_MATRIX_CELLS_AT_ONCE = 16_000
_LEAST_FOURIER_RATE_HZ = 4.0
_FITTING_SHARE = 0.1  # of the work; finding the poles is the rest


@dataclass(frozen=True)
class TimeVaryingParameters:
    bands: Bands = field(default_factory=Bands)
    order: int = 8
    forgetting: float = 0.96
    detrend_cutoff_hz: float = 0.035
    mean_window_s: float = 25.0
    longest_hole_s: float = 5.0
    fourier_window_s: float = 60.0


@dataclass(frozen=True, eq=False)
class TimeVarying(Spectrograms):
    """Like `total_ms2`, the curves have one entry for each interval, and NaN where there is no estimate."""

    rmssd_ms: Floats
    lf_ms2: Floats
    hf_ms2: Floats
    lf_hf: Floats
    joined: Bools
    """False where a gap or a long hole lies between an entry and the next."""
    lag_beats: float
    lag_s: float


def time_varying(
    series: Series, parameters: TimeVaryingParameters, progress: Progress = ignore_progress, gaps: Sequence[Span] = ()
) -> TimeVarying | Unavailable:
    """A series cannot tell missing signal from left-out beats: give `gaps` for even the short ones to break it."""
    progress(0.0)
    needed = max(_FEWEST_INTERVALS, _INTERVALS_PER_STAGE * parameters.order)
    if len(series) < needed:
        return too_few(needed, len(series), "normal intervals")
    pieces = _pieces(series, gaps, parameters.longest_hole_s)
    edges = np.cumsum([0, *map(len, pieces)])
    beat_s = float(series.undetrended_ms.mean()) / 1000

    mean_rr_ms, total_ms2 = np.empty(len(series)), np.full(len(series), np.nan)
    reflections = np.zeros((len(series), parameters.order))
    detrended = {}
    for number, piece in enumerate(pieces):
        part = slice(edges[number], edges[number + 1])
        step = part_of(progress, _FITTING_SHARE * part.start / len(series), _FITTING_SHARE * part.stop / len(series))
        step(0.0)
        mean_rr_ms[part] = _centred_mean_ms(piece, parameters.mean_window_s)
        if len(piece) < needed:
            continue
        centred_ms = piece.undetrended_ms - trend_below_ms(piece, parameters.detrend_cutoff_hz)
        fit = fit_lattice(centred_ms, piece.positions, parameters.order, parameters.forgetting, step)
        variance_ms2 = np.where(fit.variance_ms2 > TIE_MS**2, fit.variance_ms2, 0.0)
        total_ms2[part] = np.where(fit.paired_share >= _LEAST_PAIRED_SHARE, variance_ms2, np.nan)
        reflections[part] = fit.reflections
        if piece.duration_s >= parameters.fourier_window_s / 2:
            step(1.0)
            rate_hz = max(_LEAST_FOURIER_RATE_HZ, 2 / beat_s)
            detrended[number] = bridged_stretch(replace(piece, rr_ms=centred_ms), rate_hz)
    if np.isnan(total_ms2).all():
        return Unavailable(
            f"Needs {needed} normal intervals, many of them successive, with no hole longer than "
            f"{parameters.longest_hole_s:g} s among them. Try linear correction."
        )

    lf_ms2, hf_ms2 = _band_powers_ms2(
        reflections, total_ms2, mean_rr_ms, parameters.bands, part_of(progress, _FITTING_SHARE, 1)
    )
    joined = np.ones(len(series) - 1, dtype=bool)
    joined[edges[1:-1] - 1] = False
    lag_beats = 1 / (1 - parameters.forgetting)
    progress(1.0)
    return TimeVarying(
        time_s=series.times_s,
        mean_rr_ms=mean_rr_ms,
        # 2 (r₀ − r₁), where the first reflection coefficient is r₁ / r₀.
        rmssd_ms=np.sqrt(2 * total_ms2 * (1 - reflections[:, 0])),
        lf_ms2=lf_ms2,
        hf_ms2=hf_ms2,
        total_ms2=total_ms2,
        lf_hf=lf_ms2 / np.where(hf_ms2 > 0, hf_ms2, np.nan),
        joined=joined,
        lag_beats=lag_beats,
        lag_s=lag_beats * beat_s,
        reflections=reflections,
        piece_starts_s=np.array([piece.start_s for piece in pieces]),
        piece_edges=edges,
        detrended=detrended,
        fourier_window_s=parameters.fourier_window_s,
    )


def _pieces(series: Series, gaps: Sequence[Span], longest_hole_s: float) -> list[Series]:
    after = series.after_holes
    in_gap = overlapping(series.times_s[after - 1], series.times_s[after], gaps)
    return split_at_long_holes(series, longest_hole_s, in_gap)


def _centred_mean_ms(piece: Series, window_s: float) -> Floats:
    sums_ms = np.append(0.0, np.cumsum(piece.undetrended_ms))
    firsts = np.searchsorted(piece.times_s, piece.times_s - window_s / 2)
    stops = np.searchsorted(piece.times_s, piece.times_s + window_s / 2, "right")
    return (sums_ms[stops] - sums_ms[firsts]) / (stops - firsts)


def _band_powers_ms2(
    reflections: Floats, total_ms2: Floats, mean_rr_ms: Floats, bands: Bands, progress: Progress
) -> tuple[Floats, Floats]:
    """LF and HF. A band that lies wholly above half the local heart rate has no estimate."""
    powers_ms2 = np.full((2, len(total_ms2)), np.nan)
    estimated = np.flatnonzero(~np.isnan(total_ms2))
    batch_size = max(_MATRIX_CELLS_AT_ONCE // max(reflections.shape[1], 4) ** 2, 1)
    for first in range(0, len(estimated), batch_size):
        progress(first / len(estimated))
        beats = estimated[first : first + batch_size]
        cycles_per_beat = np.array(bands.edges_hz[1:]) * mean_rr_ms[beats, None] / 1000
        shares = np.maximum(np.diff(share_below(reflections[beats], cycles_per_beat)), 0)
        powers_ms2[:, beats] = np.where(cycles_per_beat[:, :-1] < 0.5, shares, np.nan).T * total_ms2[beats]
    return powers_ms2[0], powers_ms2[1]
