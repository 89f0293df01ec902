"""Whether a series is more irreversible than a linear process with its values and spectrum (Porta 2008).

Departures from the paper: each surrogate has the series' holes, and GIp, A and Ehlers' index are tested too.
The surrogates' own departures are listed in `iaaft`.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from tachoscope.hrv.iaaft import iaaft_surrogates
from tachoscope.hrv.irreversibility import irreversibility
from tachoscope.hrv.poincare import gip_pct, poincare_points
from tachoscope.hrv.ring_filling import Ring
from tachoscope.hrv.series import Series
from tachoscope.hrv.value import Unavailable, Value, too_few
from tachoscope.progress import Progress, ignore_progress, part_of
from tachoscope.recording import Floats

_VALUES_AT_ONCE = 50_000
_ROUNDING = 1e-9


@dataclass(frozen=True)
class SurrogateParameters:
    count: int = 250
    seed: int = 0
    confidence_pct: float = 95.0
    tolerance_ms: float = 0.0
    fewest_intervals: int = 50
    most_intervals: int = 5000


@dataclass(frozen=True, eq=False)
class SurrogateRange:
    value: float
    low: float
    high: float
    surrogate_values: Floats

    @property
    def is_outside(self) -> bool:
        return not self.low - _ROUNDING <= self.value <= self.high + _ROUNDING


def surrogate_test(
    series: Series, parameters: SurrogateParameters, progress: Progress = ignore_progress
) -> dict[str, SurrogateRange | Unavailable]:
    """The range of each of `porta_pct`, `guzik_pct`, `costa_a`, `ehlers` and `gip_pct` over the surrogates."""
    observed = _indices(series, parameters.tolerance_ms)
    if reason := _why_not_testable(series, parameters, observed):
        return dict.fromkeys(observed, reason)
    ring = Ring(series)
    generator = np.random.default_rng(parameters.seed)
    batch_size = max(_VALUES_AT_ONCE // ring.length, 1)
    samples: list[dict[str, Value]] = []
    for done in range(0, parameters.count, batch_size):
        count = min(batch_size, parameters.count - done)
        step = part_of(progress, done / parameters.count, (done + count) / parameters.count)
        for rr_ms in iaaft_surrogates(ring, count, generator, step):
            step(1.0)
            samples.append(_indices(replace(series, rr_ms=rr_ms, undetrended_ms=rr_ms), parameters.tolerance_ms))
    return {
        key: _range(value, [sample[key] for sample in samples], parameters.confidence_pct)
        for key, value in observed.items()
    }


def _indices(series: Series, tolerance_ms: float) -> dict[str, Value]:
    return {**vars(irreversibility(series, tolerance_ms)), "gip_pct": gip_pct(poincare_points(series, tolerance_ms))}


def _why_not_testable(
    series: Series, parameters: SurrogateParameters, observed: dict[str, Value]
) -> Unavailable | None:
    if len(series) < parameters.fewest_intervals:
        return too_few(parameters.fewest_intervals, len(series), "normal intervals")
    if len(series) > parameters.most_intervals:
        return Unavailable(
            f"The test assumes a steady rhythm, so it takes at most {parameters.most_intervals:,} normal intervals; "
            f"the span has {len(series):,}."
        )
    porta_pct = observed["porta_pct"]
    return porta_pct if isinstance(porta_pct, Unavailable) else None


def _range(value: Value, samples: list[Value], confidence_pct: float) -> SurrogateRange | Unavailable:
    if isinstance(value, Unavailable):
        return value
    values = np.array([sample for sample in samples if not isinstance(sample, Unavailable)])
    if len(values) < max(len(samples) / 2, 2):
        return Unavailable("In most surrogates no two successive intervals differ.")
    tail = (100 - confidence_pct) / 200
    # The k-th of n values has k / (n + 1) of new values below it; Weibull's quantiles follow that rule.
    low, high = np.quantile(values, [tail, 1 - tail], method="weibull")
    if tail * (len(values) + 1) < 1:
        # So few surrogates do not reach that far into the tails: Student's prediction interval does.
        reach = stdtrit(len(values) - 1, 1 - tail) * values.std(ddof=1) * np.sqrt(1 + 1 / len(values))
        low, high = min(low, values.mean() - reach), max(high, values.mean() + reach)
    return SurrogateRange(value, float(low), float(high), values)
