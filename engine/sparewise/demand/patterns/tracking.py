"""Following an item's rate through its seasons, by a mean or a line in which each earlier month counts for less.

The fit is to use ÷ index, weighted by the index, so an idle off season says little. Each way of following is tried on
the item's own past: from each month it forecasts the next three. The errors pick the best, and give the spread.
"""

from typing import NamedTuple

import numpy as np

from sparewise.arrays import Floats, kernel
from sparewise.demand.course import trend_factor

# As NumPy flags: numba compiles a kernel afresh for each plain True or False that it is given.
FLAT, LINE = np.bool_(False), np.bool_(True)
SPAN = 3
WARM_UP = 6
# How much a month counts, against the one after it.
MEMORIES = np.array([0.97, 0.9, 0.8, 0.65, 0.45, 0.25])
TREND_MEMORIES = np.array([0.97, 0.92, 0.85])
# A shorter memory makes a jumpier forecast, so it must gain this share of the error.
SHORTER_GAIN = 0.08
# How much an error counts, against the one after it.
RECENCY = 0.93
# Errors that are smaller than those of a Poisson count, but not by this much, were luck.
COUNT_LIKE = 0.3
MOST_GROWTH = 0.11
# However well the past was forecast, the rate may be out by this share.
ADDED_DOUBT = 0.035**2
# Past errors understate those to come: they overlap, and are the best of several tries. Their variance is raised by
# a share, and by more while the tests are few.
WIDENING, WIDENING_WHILE_FEW, TREND_WIDENING = 1.25, 6.0, 1.25


class Track(NamedTuple):
    """`rate` is for the month after the history, before its index. `loss` is the mean squared error of the tests.

    Demand with mean m has variance `dispersion` × m + `doubt` × m².
    """

    rate: float
    growth: float
    loss: float
    dispersion: float
    doubt: float


@kernel
def best_track(months: Floats, indices: Floats, tested_with: Floats, trend: np.bool_) -> Track:
    """The memory is chosen with the indices `tested_with`, which must not have been fitted to their own months."""
    memories = TREND_MEMORIES if trend else MEMORIES
    best, tested = 0.0, Track(0.0, 0.0, np.inf, 0.0, 0.0)
    for memory in memories:
        tried = track(months, tested_with, memory, trend)
        if tried.loss < tested.loss * (1 - SHORTER_GAIN) or not best:
            best, tested = memory, tried
    final = track(months, indices, best, trend)
    return Track(final.rate, final.growth, tested.loss, tested.dispersion, tested.doubt)


@kernel
def track(months: Floats, indices: Floats, memory: float, trend: np.bool_) -> Track:
    # The sums of a weighted regression on age, which is 1 for the month before the one to forecast.
    weight = aged = aged_twice = used = used_aged = 0.0
    rate = growth = 0.0
    # For spans of one month and of three: the tests, their squared errors, their forecasts, and those squared.
    sums = np.zeros((2, 4))
    counted, exposure = 0, 0.0
    for month in range(len(months)):
        if counted >= WARM_UP and exposure >= WARM_UP / 2:
            _score(months, indices, month, rate, growth, sums)
        if not np.isnan(months[month]):
            # A quiet month says little, so it pushes little out.
            kept = 1 - (1 - memory) * min(indices[month], 1.0)
            weight, used, counted = weight * kept + indices[month], used * kept + months[month], counted + 1
            exposure += indices[month]
            aged, aged_twice, used_aged = aged * kept, aged_twice * kept, used_aged * kept
        aged_twice, aged, used_aged = aged_twice + 2 * aged + weight, aged + weight, used_aged + used
        rate, growth = used / weight if weight else 0.0, 0.0
        if trend and counted >= WARM_UP and rate > 0:
            slope = (aged * used - weight * used_aged) / (weight * aged_twice - aged**2)
            rate = max(rate + slope * aged / weight, rate / 4)
            growth = min(max(slope / rate, -MOST_GROWTH), MOST_GROWTH)
    if not sums[1, 2] > 0:
        return Track(rate, growth, np.inf, 1.0, 1 / max(counted, 1))
    dispersion, doubt = _spread(sums, memory)
    widened = TREND_WIDENING if trend else 1.0
    return Track(rate, growth, sums[1, 1] / sums[1, 0], dispersion * widened, doubt * widened + ADDED_DOUBT)


@kernel
def _score(months: Floats, indices: Floats, origin: int, rate: float, growth: float, sums: Floats) -> None:
    forecast = actual = 0.0
    for ahead in range(min(SPAN, len(months) - origin)):
        forecast += rate * indices[origin + ahead] * (trend_factor(growth, ahead) if growth else 1.0)
        actual += months[origin + ahead]
        if ahead in (0, SPAN - 1) and not np.isnan(actual):
            span = min(ahead, 1)
            for at, term in enumerate((1.0, (actual - forecast) ** 2, forecast, forecast**2)):
                sums[span, at] = sums[span, at] * RECENCY + term


@kernel
def _spread(sums: Floats, memory: float) -> tuple[float, float]:
    """Errors that grow faster than the span come of doubt about the rate; the rest is chance, which averages out."""
    month_errors, month_means, month_squares = sums[0, 1], sums[0, 2], sums[0, 3]
    tests, errors, means, squares = sums[1, 0], sums[1, 1], sums[1, 2], sums[1, 3]
    faster = (errors / means - month_errors / month_means) / max(squares / means - month_squares / month_means, 1e-12)
    most = errors / squares
    # At the least, the rate has the sampling error of the months that are remembered.
    sampling = SPAN * (1 - memory) / (1 + memory)
    doubt = min(max(faster, most * sampling / (1 + sampling)), most * 0.7)
    dispersion = (errors - doubt * squares) / means
    widened = WIDENING + WIDENING_WHILE_FEW / tests
    dispersion *= widened
    return 1.0 if COUNT_LIKE < dispersion < 1 else dispersion, doubt * widened
