"""The histogram of successive differences, in bins that fit the recording's time resolution."""

import numpy as np

from tachoscope.hrv.maxima import local_maxima
from tachoscope.hrv.series import TIE_MS, Series
from tachoscope.hrv.value import Unavailable
from tachoscope.recording import Floats

_MOST_BINS_A_SIDE = 30
_REACH_IN_90TH_PERCENTILES = 3.0  # 5 SD; with no limit, one missed beat would squeeze all else into a single bin
_COARSEST_GRID_MS = 50.0  # a camera's pulse signal has steps of 33 or 40 ms
_FINE_BINS = 4096
_PADDING = 16
_COMB_STRENGTH = 0.7  # below 1, as corrected or rounded intervals lie off the grid
_ON_GRID_SHARE = 0.8


def difference_histogram(series: Series) -> tuple[Floats, Floats] | Unavailable:
    """The bin edges in ms, symmetric with one bin centred on 0, and the counts. Outliers count in the end bins."""
    differences_ms = series.differences_ms()
    if not len(differences_ms):
        return Unavailable("Needs at least 2 successive normal intervals.")
    sizes_ms = np.abs(differences_ms)
    side_bins = min(_MOST_BINS_A_SIDE, int(np.sqrt(len(sizes_ms))) + 3)
    width_ms = 1.0
    if sizes_ms.any():
        reach_ms = min(sizes_ms.max(), _REACH_IN_90TH_PERCENTILES * np.percentile(sizes_ms[sizes_ms > 0], 90))
        width_ms = max(float(reach_ms) / side_bins, TIE_MS)
    if step_ms := _grid_step_ms(np.abs(np.diff(series.undetrended_ms))[series.unbroken_starts(2)]):
        # An odd multiple: with one bin centred on 0, an even one would put every edge on a value of the grid.
        width_ms = step_ms * (2 * np.ceil((width_ms / step_ms - 1) / 2) + 1)
    bins = (np.sign(differences_ms) * np.minimum(np.floor(sizes_ms / width_ms + 0.5), side_bins)).astype(np.intp)
    reach = np.abs(bins).max()
    counts = np.bincount(bins + reach, minlength=2 * reach + 1)
    return (np.arange(-reach, reach + 2) - 0.5) * width_ms, counts.astype(np.float64)


def _grid_step_ms(sizes_ms: Floats) -> float | None:
    """The step that the sizes are multiples of, if they show one: the first strong period of their distribution."""
    sizes_ms = sizes_ms[sizes_ms > TIE_MS]
    if not len(sizes_ms):
        return None
    fine_ms = float(sizes_ms.max()) / _FINE_BINS
    padded = _PADDING * _FINE_BINS
    strengths = np.fft.rfft(np.bincount(np.rint(sizes_ms / fine_ms).astype(np.intp)), padded).real / len(sizes_ms)
    peaks = local_maxima(strengths)
    periods_ms = padded * fine_ms / peaks[strengths[peaks] > _COMB_STRENGTH]
    periods_ms = periods_ms[periods_ms <= min(_COARSEST_GRID_MS, 1.5 * sizes_ms.max())]
    if not len(periods_ms):
        return None
    multiples = np.rint(sizes_ms / periods_ms[0])
    sizes_ms, multiples = sizes_ms[multiples > 0], multiples[multiples > 0]
    exact_ms = float(np.median(sizes_ms / multiples))
    if np.mean(np.abs(sizes_ms - exact_ms * multiples) <= TIE_MS) >= _ON_GRID_SHARE:
        return exact_ms
    return float(np.sum(sizes_ms * multiples) / np.sum(multiples**2))
