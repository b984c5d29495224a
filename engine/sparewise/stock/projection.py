"""Stock projected through the days on which deliveries come.

A part that is repaired comes back to the shelf after the repair time, all but its scrap. So the shelf falls by all
that is used until then, and afterwards only by the share that must be bought.
"""

from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Flags, Floats, Integers, sums_before, totals
from sparewise.demand.distribution import Demand, Forecast
from sparewise.units import DAYS_PER_MONTH, TOLERANCE


def days_of_use(days: Floats | float, repair_days: Floats, bought_share: Floats) -> Floats:
    """How many days' use is missing from the shelf after so many days."""
    return np.asarray(days - (1 - bought_share) * np.maximum(days - repair_days, 0))


@dataclass(frozen=True)
class Drain:
    """How each item's shelf empties."""

    forecast: Forecast
    one_for_one: Flags
    repair_days: Floats
    bought_share: Floats

    def take(self, rows: Integers) -> "Drain":
        return Drain(self.forecast.take(rows), self.one_for_one[rows], self.repair_days[rows], self.bought_share[rows])

    def over(self, days: Floats | float) -> Demand:
        return self.forecast.over(
            days_of_use(days, self.repair_days, self.bought_share) / DAYS_PER_MONTH, self.one_for_one
        )

    def days_until(self, units: Floats) -> Floats:
        """Until so much is expected to be gone; inf if it never is."""
        days = np.where(units < 0, 0, np.nan_to_num(self.forecast.days_to_use(units), nan=1e12))
        beyond_repair = np.maximum(days - self.repair_days, 0)
        days = days + beyond_repair * (1 / np.maximum(self.bought_share, 1e-12) - 1)
        return np.where(days < 1e9, days, np.inf)

    def chance_beyond(self, units: Floats, days: Floats) -> Floats:
        return 1 - self.over(days).chance_within(np.floor(units + TOLERANCE))


@dataclass(frozen=True)
class Projection:
    """By delivery: `before` is the shelf with all earlier deliveries, which lasts until `needed_in` days from now.

    By item: the shelf is first empty after `days_left`, and `chance_short` is that of a shortage within the lead time.
    """

    before: Floats
    needed_in: Floats
    too_late: Flags
    days_left: Floats
    chance_short: Floats


def project(
    drain: Drain, shelf: Floats, lead_time_days: Floats, item: Integers, units: Floats, days: Floats
) -> Projection:
    """`item`, `units` and `days` describe the deliveries.

    The shelf is lowest just before each delivery and at the end of the lead time. The chance is that of the worst
    of those moments.

    >>> one = np.ones(1)
    >>> drain = Drain(Forecast.of_counts(10 * one, 10 * one, 0 * one), one < 0, repair_days=0 * one, bought_share=one)
    >>> project(drain, 5 * one, 30 * one, np.array([0]), units=60 * one, days=190 * one).days_left.round().tolist()
    [15.0]
    """
    count, by_line = len(shelf), drain.take(item)
    before = shelf[item] + sums_before(item, units, days)
    needed_in = by_line.days_until(before)
    too_late = needed_in < days - TOLERANCE
    days_left = drain.days_until(shelf + totals(item, units, count))
    np.minimum.at(days_left, item[too_late], needed_in[too_late])
    in_time = days <= lead_time_days[item]
    chance = drain.chance_beyond(shelf + totals(item, units * in_time, count), lead_time_days)
    np.maximum.at(chance, item[in_time], drain.take(item[in_time]).chance_beyond(before[in_time], days[in_time]))
    return Projection(before, needed_in, too_late, days_left, chance)
