"""A recording as RR text."""

import numpy as np

from tachoscope.recording import Beats


def rr_text(beats: Beats, comment: str) -> bytes:
    """One interval a line, in ms. The times are rounded, not the intervals, so that no error adds up."""
    intervals_ms = np.diff(np.round(1000 * beats.times_s, 3))
    return "".join([f"# {comment}\n", *(f"{rr_ms:.3f}\n" for rr_ms in intervals_ms)]).encode()
