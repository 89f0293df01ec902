"""An index is a number or the reason why there is none: never NaN, and never a 0 that stands for "unknown"."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tachoscope.recording import Floats


@dataclass(frozen=True)
class Unavailable:
    reason: str


Value = float | Unavailable

ALL_EQUAL = Unavailable("All intervals are equal.")


def too_few(needed: int, found: int, what: str) -> Unavailable:
    return Unavailable(f"Needs at least {needed:,} {what}; the span has {found:,}.")


def statistic(function: Callable[[Floats], float | np.floating], values: Floats, needed: int, what: str) -> Value:
    """`function(values)`, if there are enough of them."""
    return float(function(values)) if len(values) >= needed else too_few(needed, len(values), what)


def sample_sd(values: Floats) -> float:
    return float(np.std(values, ddof=1))


def derived(function: Callable[[float], float], value: Value) -> Value:
    """`function(value)`, or the reason why `value` is missing."""
    return value if isinstance(value, Unavailable) else function(value)
