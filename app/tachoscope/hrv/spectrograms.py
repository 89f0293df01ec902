"""The spectrum at any moment of a time-varying analysis, worked out only for the moments that are drawn."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tachoscope.hrv.autoregression import share_below
from tachoscope.hrv.periodogram import hann_densities, power_below
from tachoscope.hrv.resampling import EvenStretch
from tachoscope.recording import Floats, Ints


@dataclass(frozen=True, eq=False)
class Spectrograms:
    """The first four arrays have one entry for each interval of the series."""

    time_s: Floats
    mean_rr_ms: Floats
    total_ms2: Floats
    """NaN where there is no estimate."""
    reflections: Floats
    """The model at each entry, one a row."""
    piece_starts_s: Floats
    """The opening beat of each piece between gaps and long holes."""
    piece_edges: Ints
    """The first entry of each piece, and then the number of entries."""
    detrended: dict[int, EvenStretch]
    """By the number of the piece, for those that are long enough for a Fourier window."""
    fourier_window_s: float

    def ar_spectra(self, times_s: Floats, frequencies_hz: Floats) -> Floats:
        """The model's density in ms²/Hz at the beat nearest each time, one row a time.

        Each value is the mean over a cell; the cells are evenly spaced and centred on `frequencies_hz`.
        NaN stands where there is no estimate, and above half the local heart rate.
        """
        pieces, beats = self._locate(times_s)
        rows = np.flatnonzero((pieces >= 0) & ~np.isnan(self.total_ms2[beats]))
        edges_hz = _cell_edges_hz(frequencies_hz)
        below = np.full((len(times_s), len(edges_hz)), np.nan)
        models, model_of_row = np.unique(beats[rows], return_inverse=True)
        shares = share_below(self.reflections[models], edges_hz * self.mean_rr_ms[models, None] / 1000)
        below[rows] = (self.total_ms2[models, None] * shares)[model_of_row]
        return self._cell_means(below, beats, frequencies_hz, self._half_heart_rate_hz(beats))

    def fourier_spectra(self, times_s: Floats, frequencies_hz: Floats) -> Floats:
        """As `ar_spectra`, from a Hann window centred on each time. Near an end of a piece it stops at that end."""
        pieces, beats = self._locate(times_s)
        edges_hz = _cell_edges_hz(frequencies_hz)
        below = np.full((len(times_s), len(edges_hz)), np.nan)
        for number in self.detrended.keys() & set(pieces.tolist()):
            stretch, rows = self.detrended[number], np.flatnonzero(pieces == number)
            width = int(np.clip(round(self.fourier_window_s * stretch.rate_hz), 1, len(stretch.values)))
            starts = np.round((times_s[rows] - stretch.start_s) * stretch.rate_hz - width / 2).astype(np.intp)
            windows = sliding_window_view(stretch.values, width)[np.clip(starts, 0, len(stretch.values) - width)]
            below[rows] = power_below(*hann_densities(windows, stretch.rate_hz), edges_hz)
        return self._cell_means(below, beats, frequencies_hz, np.inf)

    def _locate(self, times_s: Floats) -> tuple[Ints, Ints]:
        """The piece that holds each time, or −1, and its entry nearest to that time."""
        pieces = np.searchsorted(self.piece_starts_s, times_s, "right") - 1
        firsts, lasts = self.piece_edges[:-1][pieces], self.piece_edges[1:][pieces] - 1
        later = np.clip(np.searchsorted(self.time_s, times_s), firsts, lasts)
        earlier = np.maximum(later - 1, firsts)
        beats = np.where(times_s - self.time_s[earlier] < self.time_s[later] - times_s, earlier, later)
        return np.where(times_s <= self.time_s[lasts], pieces, -1), beats

    def _half_heart_rate_hz(self, beats: Ints) -> Floats:
        return 500 / self.mean_rr_ms[beats, None]

    def _cell_means(self, below: Floats, beats: Ints, frequencies_hz: Floats, top_hz: Floats | float) -> Floats:
        """A cell that 0 or `top_hz` cuts short is averaged over what is left of it."""
        widths_hz = np.diff(np.clip(_cell_edges_hz(frequencies_hz), 0, top_hz))
        is_seen = (frequencies_hz <= self._half_heart_rate_hz(beats)) & (widths_hz > 0)
        return np.maximum(np.diff(below), 0) / np.where(is_seen, widths_hz, np.nan)


def _cell_edges_hz(frequencies_hz: Floats) -> Floats:
    cell_hz = frequencies_hz[1] - frequencies_hz[0] if len(frequencies_hz) > 1 else 1e-6
    return np.append(frequencies_hz - cell_hz / 2, frequencies_hz[-1] + cell_hz / 2)
