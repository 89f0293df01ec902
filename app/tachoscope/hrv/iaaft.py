"""Surrogate series by the iterated amplitude-adjusted Fourier transform (Schreiber and Schmitz 1996)."""

import numpy as np
from scipy import fft

from tachoscope.hrv.series import Series
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Floats

_ITERATIONS = 30


def iaaft_surrogates(
    series: Series, count: int, generator: np.random.Generator, progress: Progress = ignore_progress
) -> Floats:
    """A row for each surrogate: the series' values in a new order that keeps its spectrum nearly."""
    values = series.undetrended_ms
    sorted_values = np.sort(values)
    amplitudes = np.abs(fft.rfft(values - np.linspace(values[0], values[-1], len(values))))
    surrogates = generator.permuted(np.tile(values, (count, 1)), axis=1)
    for iteration in range(_ITERATIONS):
        progress(iteration / _ITERATIONS)
        spectra = fft.rfft(surrogates)
        shaped = fft.irfft(spectra * (amplitudes / np.maximum(np.abs(spectra), 1e-12)), len(values))
        np.put_along_axis(surrogates, np.argsort(shaped), sorted_values, axis=1)
    return surrogates
