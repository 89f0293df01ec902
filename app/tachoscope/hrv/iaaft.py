"""Surrogate series by the iterated amplitude-adjusted Fourier transform (Schreiber and Schmitz 1996).

Departures from the paper, each against a wrong rate of false alarms:

- The Fourier transform takes a series for a ring, so the step from its last value to its first would pass for fast
  variation, as would the step across each hole. The holes, and a stretch that closes the ring, are filled first. The
  filling counts towards the spectrum only: a surrogate has exactly the series' values, at the series' positions.
- A surrogate begins and ends about where the series does. A net rise or fall alone would pass for irreversibility.
  This costs a little of the power at the lowest frequencies.
- Putting the values back roughens a surrogate, the more so the more ties there are. So each round aims beyond the
  spectrum by a share of what the last round missed.
"""

import numpy as np
from scipy import fft

from tachoscope.hrv.ring_filling import Ring
from tachoscope.progress import Progress, ignore_progress
from tachoscope.recording import Floats

_ROUNDS = 30
_PLAIN_ROUNDS = 4  # the first rounds miss by far, and would throw the aim off
_FEEDBACK = 0.5


def iaaft_surrogates(
    ring: Ring, count: int, generator: np.random.Generator, progress: Progress = ignore_progress
) -> Floats:
    """A row for each surrogate: the values of the ring's series in a new order that nearly keeps their spectrum."""
    # Single precision is twice as fast, and only the final order is used.
    originals = ring.filled(count, generator).astype(np.float32)
    sorted_values = np.sort(originals[0, ring.places])
    amplitudes = np.abs(fft.rfft(originals))
    end = int(ring.places[-1])
    along = np.linspace(0, 1, end + 1, dtype=np.float32)
    row_starts = np.arange(count)[:, None] * ring.length

    rings, aims = generator.permuted(originals, axis=1), amplitudes
    for done in range(_ROUNDS):
        progress(done / _ROUNDS)
        spectra = fft.rfft(rings)
        reached = np.maximum(np.abs(spectra), 1e-12)
        if done >= _PLAIN_ROUNDS:
            aims = np.maximum(aims + _FEEDBACK * (amplitudes - reached), 0)
        rings = fft.irfft(spectra * (aims / reached), ring.length)
        first_miss, last_miss = (originals[:, [place]] - rings[:, [place]] for place in (0, end))
        rings[:, : end + 1] += first_miss + (last_miss - first_miss) * along
        rings[:, end:] = originals[:, end:]
        order = np.argsort(rings.take(ring.places, axis=1))
        rings.ravel()[ring.places[order] + row_starts] = sorted_values

    surrogates = np.empty(order.shape)
    np.put_along_axis(surrogates, order, np.sort(ring.values_ms), axis=1)
    return surrogates
