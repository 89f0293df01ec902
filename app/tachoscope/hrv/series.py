"""The NN series that every method reads. It remembers its holes, so that no pattern is taken across one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tachoscope.recording import Floats, Ints

TIE_MS = 0.001
"""Intervals this close are equal. Otherwise rounding in sample / rate would turn ties into random signs."""


@dataclass(frozen=True, eq=False)
class Series:
    rr_ms: Floats
    times_s: Floats
    """The time of each interval's closing beat."""
    positions: Ints
    """Each interval's number among all intervals; a step of more than one is a hole."""
    undetrended_ms: Floats

    @classmethod
    def unbroken(cls, rr_ms: ArrayLike) -> "Series":
        """Intervals with no hole, from time 0."""
        values = np.asarray(rr_ms, dtype=np.float64)
        return cls(values, np.cumsum(values) / 1000, np.arange(len(values)), values)

    def __len__(self) -> int:
        return len(self.rr_ms)

    def __getitem__(self, which: slice | Ints) -> "Series":
        return Series(**{name: column[which] for name, column in vars(self).items()})

    @property
    def opening_times_s(self) -> Floats:
        return self.times_s - self.undetrended_ms / 1000

    @property
    def after_holes(self) -> Ints:
        """The intervals that follow a hole."""
        return 1 + np.flatnonzero(np.diff(self.positions) > 1)

    @property
    def varies(self) -> bool:
        """Whether the intervals differ by more than rounding."""
        return len(self) > 0 and bool(np.ptp(self.undetrended_ms) > TIE_MS)

    @property
    def start_s(self) -> float:
        return float(self.times_s[0] - self.undetrended_ms[0] / 1000)

    @property
    def duration_s(self) -> float:
        """From the first interval's opening beat to the last one's closing beat, holes included."""
        return float(self.times_s[-1]) - self.start_s if len(self) else 0.0

    def unbroken_starts(self, length: int) -> Ints:
        """Where `length` intervals follow each other with no hole between them."""
        count = max(len(self) - length + 1, 0)
        return np.flatnonzero(self.positions[length - 1 :] - self.positions[:count] == length - 1)

    def differences_ms(self, lag: int = 1) -> Floats:
        """RR(i + lag) − RR(i), for each i in `unbroken_starts(lag + 1)`. Ties are exactly 0."""
        starts = self.unbroken_starts(lag + 1)
        differences = self.rr_ms[starts + lag] - self.rr_ms[starts]
        # Judged before detrending, or the trend's slope would hand every tie a sign.
        differences[np.abs(self.undetrended_ms[starts + lag] - self.undetrended_ms[starts]) <= TIE_MS] = 0.0
        return differences


def signs(differences_ms: Floats, tolerance_ms: float) -> Ints:
    """1, −1, or 0 for a difference within the neutral tolerance."""
    limit_ms = tolerance_ms + TIE_MS if tolerance_ms else 0.0
    return (differences_ms > limit_ms).astype(np.intp) - (differences_ms < -limit_ms)
