"""The textbook methods for intermittent demand: Croston, SBA, TSB, ADIDA and MAPA.

Each gives only a rate, by the conventions of statsforecast. The spread around it is the mean squared
difference between the item's months and that rate.
"""

import numpy as np

from sparewise.arrays import Floats, kernel
from sparewise.demand.distribution import Forecast
from sparewise.demand.history import counted_months

WEIGHT = 0.1
LEAST_WEIGHT, GREATEST_WEIGHT = 0.1, 0.3
NEAR_END = 0.03
GOLDEN_SHARE = (5**0.5 - 1) / 2


def croston(history: Floats) -> Forecast:
    """Smooths the sizes of demands and the intervals between them.

    >>> croston(np.array([[0.0, 0, 6, 0, 0, 6]])).rate.tolist()
    [2.0]
    """
    return _with_spread(history, _croston(history))


def sba(history: Floats) -> Forecast:
    """Croston, less its bias (Syntetos and Boylan)."""
    return _with_spread(history, (1 - WEIGHT / 2) * _croston(history))


def tsb(history: Floats) -> Forecast:
    """Smooths the chance of a demand every month, so that disuse shows (Teunter, Syntetos and Babai)."""
    return _with_spread(history, _tsb(history))


def adida(history: Floats) -> Forecast:
    """Smooths sums over buckets as long as the mean interval."""
    return _with_spread(history, _aggregated(history, False))


def mapa(history: Floats) -> Forecast:
    """The mean of that forecast over every bucket size up to the mean interval."""
    return _with_spread(history, _aggregated(history, True))


def _with_spread(history: Floats, rate: Floats) -> Forecast:
    return Forecast.of_counts(rate, _mean_squared_miss(history, rate), np.zeros(len(rate)))


@kernel
def _mean_squared_miss(history: Floats, rate: Floats) -> Floats:
    misses = np.zeros(len(history))
    for item in range(len(history)):
        months = counted_months(history[item])
        for quantity in months:
            misses[item] += (quantity - rate[item]) ** 2 / len(months)
    return misses


@kernel
def _croston(history: Floats) -> Floats:
    rates = np.zeros(len(history))
    for item in range(len(history)):
        size, interval, gap = 0.0, 1.0, 0.0
        for quantity in counted_months(history[item]):
            gap += 1
            if quantity > 0:
                weight = WEIGHT if size else 1.0
                size += weight * (quantity - size)
                interval += weight * (gap - interval)
                gap = 0.0
        rates[item] = size / interval
    return rates


@kernel
def _tsb(history: Floats) -> Floats:
    rates = np.zeros(len(history))
    for item in range(len(history)):
        size, chance = 0.0, 0.0
        for month, quantity in enumerate(counted_months(history[item])):
            chance += (WEIGHT if month else 1.0) * ((quantity > 0) - chance)
            if quantity > 0:
                size += (WEIGHT if size else 1.0) * (quantity - size)
        rates[item] = chance * size
    return rates


@kernel
def _aggregated(history: Floats, every_size: bool) -> Floats:
    rates = np.zeros(len(history))
    totals, sums = np.zeros(history.shape[1] + 1), np.empty(history.shape[1])
    for item in range(len(history)):
        months = counted_months(history[item])
        demands = last_demand = 0
        for month, quantity in enumerate(months):
            totals[month + 1] = totals[month] + quantity
            if quantity > 0:
                demands, last_demand = demands + 1, month + 1
        if demands == 0:
            continue
        longest = int(np.rint(last_demand / demands))
        shortest = 1 if every_size else longest
        for size in range(shortest, longest + 1):
            buckets, remainder = divmod(len(months), size)
            for bucket in range(buckets):
                sums[bucket] = totals[remainder + (bucket + 1) * size] - totals[remainder + bucket * size]
            rates[item] += _best_smoothed(sums[:buckets]) / size / (longest - shortest + 1)
    return rates


@kernel
def _best_smoothed(values: Floats) -> float:
    """Golden-section search for the weight. Where the error is flat, the midpoint."""
    low, high = LEAST_WEIGHT, GREATEST_WEIGHT
    left, right = high - GOLDEN_SHARE * (high - low), low + GOLDEN_SHARE * (high - low)
    left_error, right_error = _smooth(values, left)[0], _smooth(values, right)[0]
    near = False
    while high - low > 1e-8 and left_error != right_error:
        if not near and high - low < NEAR_END:
            # Most searches are heading for an end of the range by now, and need not creep up to it.
            near = True
            for end, reached, inward in ((LEAST_WEIGHT, low, 1e-6), (GREATEST_WEIGHT, high, -1e-6)):
                if reached == end:
                    error, level = _smooth(values, end)
                    if error < min(left_error, right_error, _smooth(values, end + inward)[0]):
                        return level
        if left_error < right_error:
            high, right, right_error = right, left, left_error
            left = high - GOLDEN_SHARE * (high - low)
            left_error = _smooth(values, left)[0]
        else:
            low, left, left_error = left, right, right_error
            right = low + GOLDEN_SHARE * (high - low)
            right_error = _smooth(values, right)[0]
    return _smooth(values, (low + high) / 2)[1]


@kernel
def _smooth(values: Floats, weight: float) -> tuple[float, float]:
    """The sum of squared one-step errors, and the last level."""
    level, squares, kept = values[0], 0.0, 1 - weight
    for value in values[1:]:
        squares += (value - level) ** 2
        level = weight * value + kept * level
    return squares, level
