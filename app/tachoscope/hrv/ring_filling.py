"""A series laid on a ring for the Fourier transform, with its holes filled by its own autoregressive model."""

import numpy as np
from scipy import fft, sparse
from scipy.sparse.linalg import splu

from tachoscope.hrv.series import Series
from tachoscope.recording import Floats

_LONGEST_FILLING = 16
_LARGEST_ORDER = 8
_ROWS_A_COEFFICIENT = 10
_RIDGE = 1e-9  # an exactly periodic series would leave its holes undetermined


class Ring:
    """The intervals before detrending, which still have their ties. One more hole leads from the last to the first."""

    def __init__(self, series: Series) -> None:
        self.values_ms = series.undetrended_ms
        self.places = np.append(0, np.cumsum(np.minimum(np.diff(series.positions), _LONGEST_FILLING + 1)))
        self.length: int = fft.next_fast_len(int(self.places[-1]) + 1 + _LONGEST_FILLING, real=True)
        self._holes = np.setdiff1d(np.arange(self.length), self.places)
        self._centred_ms = self.values_ms - self.values_ms.mean()
        taps, self._noise_ms = _whitening_filter(series, self._centred_ms)
        whitening = _ring_convolution(taps, self.length)
        self._known_innovations_ms = whitening[:, self.places] @ self._centred_ms
        self._hole_whitening = whitening[:, self._holes]
        normal_matrix = self._hole_whitening.T @ self._hole_whitening + _RIDGE * sparse.eye_array(len(self._holes))
        self._hole_solver = splu(normal_matrix.tocsc())

    def filled(self, count: int, generator: np.random.Generator) -> Floats:
        """`count` rings about the series' mean, each with a random filling of its own."""
        # Least squares towards random innovations draws the holes from the model, given the values around them.
        innovations_ms = generator.normal(0, self._noise_ms, (count, self.length)) - self._known_innovations_ms
        rings = np.empty((count, self.length))
        rings[:, self.places] = self._centred_ms
        rings[:, self._holes] = self._hole_solver.solve(self._hole_whitening.T @ innovations_ms.T).T
        return rings


def _whitening_filter(series: Series, centred_ms: Floats) -> tuple[Floats, float]:
    """The taps, fitted forwards and backwards within the unbroken runs, and the SD of what they leave."""
    for order in range(_LARGEST_ORDER, 0, -1):
        starts = series.unbroken_starts(order + 1)
        if len(starts) >= max(_ROWS_A_COEFFICIENT * order, len(series) / 4):
            forwards = centred_ms[starts[:, None] + np.arange(order + 1)]
            rows = np.vstack([forwards, forwards[:, ::-1]])
            taps = np.append(1.0, np.linalg.lstsq(rows[:, 1:], -rows[:, 0])[0])
            return taps, float(np.sqrt(np.mean((rows @ taps) ** 2)))
    return np.ones(1), float(centred_ms.std())


def _ring_convolution(taps: Floats, length: int) -> sparse.csc_array:
    rows = np.repeat(np.arange(length), len(taps))
    columns = (rows - np.tile(np.arange(len(taps)), length)) % length
    return sparse.csc_array((np.tile(taps, length), (rows, columns)), shape=(length, length))
