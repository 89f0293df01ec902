"""The local maxima of a curve. `scipy.signal` has them too, but takes a second to import."""

import numpy as np

from tachoscope.recording import Floats, Ints


def local_maxima(curve: Floats) -> Ints:
    """The ends are none, and a flat top counts once."""
    return 1 + np.flatnonzero((curve[1:-1] > curve[:-2]) & (curve[1:-1] >= curve[2:]))
