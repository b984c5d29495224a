"""Lead times measured from deliveries.

Each line's time is taken as a multiple of its item's stated lead time, so that a supplier's quick and slow items can
share a record. A supplier's mean multiple leans on 1, and an item's on its supplier's; their spreads lean likewise.
A line that is still open has taken at least so long. It counts for the time that it can be expected to take in the
end, under a gamma distribution, which is worked out in turn with the means and spreads. That is never more than its
supplier's longest so far, or one forgotten line would run away with a thin record.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from sparewise.arrays import Flags, Floats, Integers, totals

# The deliveries that the figure leaned on is worth, for a mean and for a spread. A spread needs many more.
MEAN_WEIGHT, SPREAD_WEIGHT = 3.0, 20.0
ROUNDS = 12


@dataclass(frozen=True)
class Multiples:
    """`mean` and `variance` are by item. `line_mean` and `line_square` are each line's expected multiple and square."""

    mean: Floats
    variance: Floats
    line_mean: Floats
    line_square: Floats


def learn_multiples(
    multiple: Floats, still_open: Flags, line_supplier: Integers, line_item: Integers, item_supplier: Integers
) -> Multiples:
    """A line whose `line_item` is −1 counts for its supplier alone.

    >>> lines = np.zeros(27, dtype=int)
    >>> learned = learn_multiples(np.full(27, 2.0), lines > 0, lines, lines - 1, item_supplier=np.array([0]))
    >>> learned.mean.round(2).tolist()
    [1.9]
    """
    suppliers, items = max(line_supplier.max(initial=0), item_supplier.max(initial=0)) + 1, len(item_supplier)
    own, first, second = line_item >= 0, multiple.copy(), multiple**2
    longest = np.ones(suppliers)
    np.maximum.at(longest, line_supplier, multiple)
    for turn in range(ROUNDS if still_open.any() else 1):
        # To begin with there is nothing to judge an open line by.
        weight = 1.0 * (~still_open | (turn > 0))
        lines, total, squares = (totals(line_supplier, weight * each, suppliers) for each in (1, first, second))
        usual = (total + MEAN_WEIGHT) / (lines + MEAN_WEIGHT)
        usual_variance = _squared_misses(lines, total, squares, usual) / (lines + 1) * (1 + 1 / (lines + MEAN_WEIGHT))
        lines, total, squares = (totals(line_item[own], (weight * each)[own], items) for each in (1, first, second))
        mean = (total + MEAN_WEIGHT * usual[item_supplier]) / (lines + MEAN_WEIGHT)
        variance = _squared_misses(lines, total, squares, mean) + SPREAD_WEIGHT * usual_variance[item_supplier]
        # The mean is itself in doubt, which widens the spread.
        variance *= (1 + 1 / (lines + MEAN_WEIGHT)) / (lines + SPREAD_WEIGHT)
        expected = np.where(own, mean[line_item], usual[line_supplier])[still_open]
        spread = np.where(own, variance[line_item], usual_variance[line_supplier])[still_open]
        beyond, squared = _beyond(multiple[still_open], expected, spread)
        most = longest[line_supplier[still_open]]
        first[still_open], second[still_open] = np.minimum(beyond, most), np.minimum(squared, most**2)
    return Multiples(mean, variance, first, second)


def gamma_quantile(mean: Floats, variance: Floats, probability: float) -> Floats:
    shape, scale = _gamma(mean, variance)
    return np.asarray(special.gammaincinv(shape, probability) * scale)


def _squared_misses(count: Floats, total: Floats, squares: Floats, mean: Floats) -> Floats:
    return np.maximum(squares - 2 * mean * total + count * mean**2, 0)


def _gamma(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    mean = np.maximum(mean, 1e-6)
    scale = np.maximum(variance / mean, mean * 1e-6)
    return mean / scale, scale


def _beyond(least: Floats, mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The mean and the mean square of a gamma variable that is known to be above `least`."""
    shape, scale = _gamma(mean, variance)
    above, once, twice = (special.gammaincc(shape + power, least / scale) for power in range(3))
    far, above = above < 1e-12, np.maximum(above, 1e-12)
    first, second = shape * scale * once / above, shape * (shape + 1) * scale**2 * twice / above
    return np.where(far, least + scale, first), np.where(far, (least + scale) ** 2, second)
