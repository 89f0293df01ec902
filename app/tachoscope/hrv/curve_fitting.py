"""The two least-squares fits of the correlation dimension: logistic curves, and an exponential approach to a level.

Both are linear in their level and height, which are solved exactly; only the rest is searched for.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import leastsq
from scipy.special import expit, logit

from tachoscope.recording import Floats

_SETTLED_SHARE = 1e-7
_FIRST_STEP = 0.1  # a long first step can land on a bound, where no slope leads back
_CLEARANCE = 0.001  # of each range, between its ends and the first guess
_RATE_RANGE = (0.1, 100.0)
_MIDDLE_REACH = 3.0  # a curve with no lower bend would push its middle out for ever
_APPROACH_RATES = np.geomspace(0.005, 5.0, 1400)


@dataclass(frozen=True)
class Logistic:
    """top − height / (1 + e^(rate (x − middle)))."""

    top: float
    height: float
    rate: float
    middle: float
    explained: float
    """R² of the fit."""

    def at(self, x: Floats) -> Floats:
        return self.top - self.height * _falling(x, self.rate, self.middle)

    def slopes_at(self, x: Floats) -> Floats:
        falling = _falling(x, self.rate, self.middle)
        return self.height * self.rate * falling * (1 - falling)


@dataclass(frozen=True)
class Approach:
    """level − shortfall · e^(−rate · x)."""

    level: float
    shortfall: float
    rate: float

    def at(self, x: Floats) -> Floats:
        return self.level - self.shortfall * np.exp(-self.rate * x)


def fit_logistic(x: Floats, y: Floats) -> Logistic:
    """`y` must rise."""
    lowest, highest = np.array([[_RATE_RANGE[0], x[0] - _MIDDLE_REACH], [_RATE_RANGE[1], x[-1]]])
    centred = y - y.mean()

    # `least_squares` would keep the bounds itself, but takes six times as long, and a day has thousands of curves.
    def rate_and_middle(unbounded: Floats) -> Floats:
        return lowest + (highest - lowest) * expit(unbounded)

    def height_and_residuals(unbounded: Floats) -> tuple[float, Floats]:
        falling = _falling(x, *rate_and_middle(unbounded))
        basis = falling - falling.sum() / len(x)
        height = -(centred @ basis) / (basis @ basis + np.finfo(float).tiny)
        return height, centred + height * basis

    start = logit(np.clip((_first_guess(x, y) - lowest) / (highest - lowest), _CLEARANCE, 1 - _CLEARANCE))
    # With the full output it does not warn of a search that is still creeping along a bound; R² judges that one.
    best, *_ = leastsq(
        lambda trial: height_and_residuals(trial)[1], start, ftol=_SETTLED_SHARE, factor=_FIRST_STEP, full_output=True
    )
    (rate, middle), (height, residuals) = rate_and_middle(best), height_and_residuals(best)
    top = y.mean() + height * _falling(x, rate, middle).mean()
    return Logistic(top, height, rate, middle, 1 - (residuals @ residuals) / (centred @ centred))


def fit_approach(x: Floats, y: Floats) -> Approach:
    """The best of a fine grid of rates. Slopes that do not level off have no best rate for a search to settle on."""
    decays = np.exp(-_APPROACH_RATES[:, None] * (x - x[0]))
    basis = decays - decays.mean(axis=1, keepdims=True)
    covariances = np.vecdot(basis, y)
    weights = covariances / np.vecdot(basis, basis)
    best = int(np.argmax(weights * covariances))
    rate = float(_APPROACH_RATES[best])
    level = float(y.mean() - weights[best] * decays[best].mean())
    return Approach(level, -float(weights[best] * np.exp(rate * x[0])), rate)


def _first_guess(x: Floats, y: Floats) -> Floats:
    """Rate and middle, from where the curve passes a quarter, half and three quarters of its rise."""
    quarter, half, three_quarters = np.interp([0.25, 0.5, 0.75], (y - y[0]) / (y[-1] - y[0]), x)
    return np.array([2 * np.log(3) / (three_quarters - quarter), half])


def _falling(x: Floats, rate: float, middle: float) -> Floats:
    """The logistic from 1 to 0, which keeps its precision far to the right of the middle."""
    return expit(rate * (middle - x))
