"""Time irreversibility: the indices of Porta, Guzik, Costa and Ehlers, as Chladekova uses them."""

from dataclasses import dataclass

import numpy as np

from tachoscope.hrv.poincare import NO_VARIATION
from tachoscope.hrv.series import Series, signs
from tachoscope.hrv.value import Unavailable, Value


@dataclass(frozen=True)
class Irreversibility:
    porta_pct: Value
    guzik_pct: Value
    costa_a: Value
    ehlers: Value

    @classmethod
    def missing(cls, reason: Unavailable) -> "Irreversibility":
        return cls(reason, reason, reason, reason)


def irreversibility(series: Series, tolerance_ms: float = 0.0, lag: int = 1) -> Irreversibility:
    """The indices of RR(i + lag) − RR(i). Differences within the neutral tolerance count as none."""
    all_differences_ms = series.differences_ms(lag)
    differences_ms = all_differences_ms[signs(all_differences_ms, tolerance_ms) != 0]
    if not len(differences_ms):
        too_short = Unavailable(f"Needs at least {lag + 1} successive normal intervals.")
        return Irreversibility.missing(NO_VARIATION if len(all_differences_ms) else too_short)
    falls = int(np.count_nonzero(differences_ms < 0))
    rises = len(differences_ms) - falls
    squares = differences_ms**2
    total = float(squares.sum())
    return Irreversibility(
        porta_pct=100 * falls / (falls + rises),
        guzik_pct=100 * float(squares[differences_ms > 0].sum()) / total,
        costa_a=(falls - rises) / (falls + rises),
        ehlers=float((squares * differences_ms).sum()) / total**1.5,
    )
