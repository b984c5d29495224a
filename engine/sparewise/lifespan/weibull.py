"""Weibull maximum likelihood, with right censoring and left truncation.

The cumulative hazard is (age / scale)^shape. For a given shape the best scale has a closed form,
scale^shape = Σ count·(age^shape − observed_from^shape) / failures, which leaves one equation in the
shape. Its left side only falls, so a bracketed Newton search finds the root or shows there is none.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from sparewise.arrays import Flags, Floats, Integers, kernel
from sparewise.lifespan.lives import Lives

LEAST_SHAPE, GREATEST_SHAPE = 0.01, 10_000.0


@dataclass(frozen=True)
class WeibullFit:
    """Per item; NaN where the likelihood has no maximum. The (co)variances are of the logarithms."""

    shape: Floats
    scale: Floats
    log_likelihood: Floats
    log_shape_variance: Floats
    log_scale_variance: Floats
    covariance: Floats

    @property
    def shape_error(self) -> Floats:
        return self.shape * np.sqrt(self.log_shape_variance)

    def shape_bounds(self) -> tuple[Floats, Floats]:
        return bounds(self.shape, self.log_shape_variance)

    def scale_bounds(self) -> tuple[Floats, Floats]:
        return bounds(self.scale, self.log_scale_variance)

    def mttf_bounds(self) -> tuple[Floats, Floats]:
        slope = -special.digamma(1 + 1 / self.shape) / self.shape
        return self._age_bounds(mttf(self.shape, self.scale), slope)

    def age_bounds(self, failure_probability: float) -> tuple[Floats, Floats]:
        slope = -math.log(-math.log1p(-failure_probability)) / self.shape
        return self._age_bounds(age_at(self.shape, self.scale, failure_probability), slope)

    def _age_bounds(self, age: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The delta method, for an age proportional to the scale. `slope` is d ln(age) / d ln(shape)."""
        variance = self.log_scale_variance + 2 * slope * self.covariance + slope**2 * self.log_shape_variance
        return bounds(age, variance)


def fit_weibull(lives: Lives) -> WeibullFit:
    """Fit every item. Ages must be above zero and above their `observed_from`.

    >>> fit = fit_weibull(Lives.of(np.array([16.0, 34, 53, 75, 93, 120]), True))
    >>> fit.shape.round(2).tolist(), fit.scale.round(1).tolist()
    ([1.93], [73.5])
    """
    return WeibullFit(*_fit_all(lives.starts, lives.age, lives.failed, lives.count, lives.observed_from))


@np.errstate(over="ignore", invalid="ignore")
def bounds(value: Floats, log_variance: Floats) -> tuple[Floats, Floats]:
    """95% confidence bounds for a positive figure whose logarithm is about normal."""
    factor = np.exp(special.ndtri(0.975) * np.sqrt(log_variance))
    return value / factor, value * factor


@np.errstate(over="ignore")
def mttf(shape: Floats, scale: Floats) -> Floats:
    """The mean time to failure."""
    return scale * special.gamma(1 + 1 / shape)


@np.errstate(over="ignore")
def age_at(shape: Floats, scale: Floats, failure_probability: Floats | float) -> Floats:
    """The age by which this share of new parts has failed."""
    return scale * (-np.log1p(-failure_probability)) ** (1 / shape)


@np.errstate(over="ignore", invalid="ignore")
def chance_of_failing(
    shape: Floats | float, scale: Floats | float, age: Floats | float, span: Floats | float
) -> Floats:
    """Within the span, for a part that has reached the age. Survival itself would underflow for an old part."""
    hazard = np.divide(age + span, scale) ** shape - np.divide(age, scale) ** shape
    return -np.expm1(-np.where(np.isnan(hazard) & ~np.isnan(shape), np.where(span, np.inf, 0), hazard))


@kernel
def _fit_all(starts: Integers, age: Floats, failed: Flags, count: Floats, observed_from: Floats) -> Floats:
    fits = np.full((6, len(starts) - 1), np.nan)
    for item in range(len(starts) - 1):
        rows = slice(starts[item], starts[item + 1])
        _fit_one(age[rows], failed[rows], count[rows], observed_from[rows], fits[:, item])
    return fits


@kernel
def _fit_one(age: Floats, failed: Flags, count: Floats, observed_from: Floats, fit: Floats) -> None:
    oldest = 0.0
    for value in age:
        oldest = max(oldest, value)
    # Ages are divided by the largest, so that no power overflows. A late start subtracts its own term.
    logs, weights = np.empty(2 * len(age)), np.empty(2 * len(age))
    terms, failures, failure_logs = 0, 0.0, 0.0
    for row in range(len(age)):
        logs[terms], weights[terms] = math.log(age[row] / oldest), count[row]
        if failed[row]:
            failures += count[row]
            failure_logs += count[row] * logs[terms]
        terms += 1
        if observed_from[row] > 0:
            logs[terms], weights[terms] = math.log(observed_from[row] / oldest), -count[row]
            terms += 1
    if failures == 0 or failure_logs == 0:
        return
    shape, total, mean, spread = _solve_shape(logs[:terms], weights[:terms], failure_logs / failures)
    log_scale = math.log(total / failures) / shape
    information = failures * (1 + shape**2 * spread)
    lean = shape * (mean - log_scale)
    if not (information > 0 and abs(log_scale) < 600):
        return
    fit[0] = shape
    fit[1] = oldest * math.exp(log_scale)
    fit[2] = failures * (math.log(shape / oldest) - shape * log_scale - 1) + (shape - 1) * failure_logs
    fit[3] = 1 / information
    fit[4] = (1 / failures + lean**2 / information) / shape**2
    fit[5] = lean / (shape * information)


@kernel
def _solve_shape(logs: Floats, weights: Floats, mean_failure_log: float) -> tuple[float, float, float, float]:
    """The shape; and at it, the sum of powers and the mean and variance of log age under those powers."""
    low, high, shape = LEAST_SHAPE, GREATEST_SHAPE, 1.5
    for _ in range(100):
        total = first = second = 0.0
        for term in range(len(logs)):
            power = weights[term] * math.exp(shape * logs[term])
            total += power
            first += power * logs[term]
            second += power * logs[term] ** 2
        mean = first / total
        spread = second / total - mean**2
        score = 1 / shape + mean_failure_log - mean
        step = score / (1 / shape**2 + spread)
        if abs(step) < 1e-9 * shape:
            return shape, total, mean, spread
        if score > 0:
            low = shape
        else:
            high = shape
        shape = shape + step if low < shape + step < high else math.sqrt(low * high)
    return np.nan, np.nan, np.nan, np.nan
