"""The two least-squares fits of the correlation dimension: logistic curves, and an exponential approach to a level.

Both are linear in their level and height, which are solved exactly; only the rest is searched for.
"""

from dataclasses import dataclass

import numpy as np

from tachoscope.recording import Floats

_MOST_STEPS = 60
_SETTLED_SHARE = 1e-7
_RATE_RANGE = (0.1, 100.0)
_MIDDLE_REACH = 3.0  # a curve with no lower bend would push its middle out for ever
_APPROACH_RATES = np.geomspace(0.005, 5.0, 1400)


@dataclass(frozen=True, eq=False)
class Logistics:
    """top − height / (1 + e^(rate (x − middle))), with an entry for each curve."""

    tops: Floats
    heights: Floats
    rates: Floats
    middles: Floats
    explained: Floats
    """R² of each fit."""

    def at(self, x: Floats) -> Floats:
        """A row for each curve, a column for each x."""
        return self.tops[:, None] - self.heights[:, None] * _falling(x, np.array([self.rates, self.middles]))

    def slopes_at(self, x: Floats) -> Floats:
        falling = _falling(x, np.array([self.rates, self.middles]))
        return (self.heights * self.rates)[:, None] * falling * (1 - falling)


@dataclass(frozen=True)
class Approach:
    """level − shortfall · e^(−rate · x)."""

    level: float
    shortfall: float
    rate: float

    def at(self, x: Floats) -> Floats:
        return self.level - self.shortfall * np.exp(-self.rate * x)


def fit_logistics(x: Floats, curves: Floats) -> Logistics:
    """Levenberg-Marquardt on all rows together. The rows must rise."""
    centred = _centred(curves)
    total = _dot(centred, centred)
    lowest, highest = np.array([[_RATE_RANGE[0], x[0] - _MIDDLE_REACH], [_RATE_RANGE[1], x[-1]]])[:, :, None]
    shape = np.clip(_first_guess(x, curves), lowest, highest)
    damping = np.full(len(curves), 1e-3)
    error = _squared_error(x, centred, shape)
    active = np.arange(len(curves))
    for _ in range(_MOST_STEPS):
        step = _marquardt_step(x, centred[active], shape[:, active], damping[active])
        trial = np.clip(shape[:, active] + step, lowest, highest)
        gain = error[active] - _squared_error(x, centred[active], trial)
        better = gain > 0
        shape[:, active[better]] = trial[:, better]
        error[active[better]] -= gain[better]
        damping[active] *= np.where(better, 0.2, 10.0)
        active = active[np.abs(gain) > _SETTLED_SHARE * error[active]]
        if not len(active):
            break
    falling = _falling(x, shape)
    heights = -_coefficients(centred, _centred(falling))[:, 0]
    tops = curves.mean(axis=1) + heights * falling.mean(axis=1)
    return Logistics(tops, heights, shape[0], shape[1], 1 - error / total)


def fit_approach(x: Floats, y: Floats) -> Approach:
    """The best of a fine grid of rates."""
    decays = np.exp(-_APPROACH_RATES[:, None] * (x - x[0]))
    basis = _centred(decays)
    covariances = np.einsum("ij,j->i", basis, y)
    weights = covariances / _dot(basis, basis)
    best = int(np.argmax(weights * covariances))
    rate = float(_APPROACH_RATES[best])
    level = float(y.mean() - weights[best] * decays[best].mean())
    return Approach(level, -float(weights[best] * np.exp(rate * x[0])), rate)


def _first_guess(x: Floats, curves: Floats) -> Floats:
    """Rates and middles from where each curve passes a quarter, half and three quarters of its rise."""
    risen = (curves - curves[:, :1]) / (curves[:, -1:] - curves[:, :1])
    quarter, half, three_quarters = np.array([np.interp([0.25, 0.5, 0.75], row, x) for row in risen]).T
    return np.array([2 * np.log(3) / (three_quarters - quarter), half])


def _marquardt_step(x: Floats, centred: Floats, shape: Floats, damping: Floats) -> Floats:
    """A damped Gauss-Newton step in rate and middle, with level and height projected out (Kaufman 1975)."""
    falling = _falling(x, shape)
    basis = _centred(falling)
    weights = _coefficients(centred, basis)
    residuals = centred - weights * basis
    bell = weights * falling * (1 - falling)
    by_rate, by_middle = _centred(bell * (shape[1][:, None] - x)), _centred(bell * shape[0][:, None])
    by_rate -= _coefficients(by_rate, basis) * basis
    by_middle -= _coefficients(by_middle, basis) * basis
    rate_rate, middle_middle = _dot(by_rate, by_rate) * (1 + damping), _dot(by_middle, by_middle) * (1 + damping)
    mixed = _dot(by_rate, by_middle)
    rate_pull, middle_pull = _dot(by_rate, residuals), _dot(by_middle, residuals)
    steps = np.array([middle_middle * rate_pull - mixed * middle_pull, rate_rate * middle_pull - mixed * rate_pull])
    return _quotient(steps, rate_rate * middle_middle - mixed**2)


def _squared_error(x: Floats, centred: Floats, shape: Floats) -> Floats:
    basis = _centred(_falling(x, shape))
    residuals = centred - _coefficients(centred, basis) * basis
    return _dot(residuals, residuals)


def _falling(x: Floats, shape: Floats) -> Floats:
    """The logistic from 1 to 0, which keeps its precision far to the right of the middle."""
    rates, middles = shape[:, :, None]
    return 1 / (1 + np.exp(np.minimum(rates * (x - middles), 100.0)))


def _coefficients(rows: Floats, basis: Floats) -> Floats:
    return _quotient(_dot(rows, basis), _dot(basis, basis))[:, None]


def _quotient(numerators: Floats, denominators: Floats) -> Floats:
    """0 where a flat basis leaves nothing to divide by."""
    return numerators / np.where(denominators > 1e-100, denominators, np.inf)


def _centred(rows: Floats) -> Floats:
    return rows - rows.sum(axis=1, keepdims=True) / rows.shape[1]


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("ij,ij->i", first, second)
