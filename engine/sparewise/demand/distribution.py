"""Demand over a span of time, as a probability distribution per item."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy import special

from sparewise.arrays import Flags, Floats, Integers
from sparewise.units import DAYS_PER_MONTH, TOLERANCE


@dataclass(frozen=True)
class Demand:
    """Normal where `normal` is set. Otherwise negative binomial, or Poisson if the variance is the mean."""

    mean: Floats
    variance: Floats
    normal: Flags

    def chance_within(self, level: Floats) -> Floats:
        """P(demand <= level), for whole levels."""
        return self._cumulative(level, size_biased=False)

    def quantile(self, probability: Floats | float) -> Floats:
        """The least whole level, zero or more, that demand stays within with this probability.

        >>> Demand(mean=np.array([100.0]), variance=np.array([400.0]), normal=np.array([True])).quantile(0.95).tolist()
        [133.0]
        """
        # Cantelli's inequality bounds the search for every distribution.
        bound = self.mean + np.sqrt(self.variance * probability / (1 - probability))
        return least_whole(lambda level: self.chance_within(level) >= probability - 1e-12, np.ceil(bound))

    def interval(self, confidence: Floats | float) -> tuple[Floats, Floats]:
        """A central prediction interval, never below zero."""
        tail = (1 - confidence) / 2
        margin = special.ndtri(1 - tail) * np.sqrt(self.variance)
        low = np.where(self.normal, np.maximum(self.mean - margin, 0), self.quantile(tail))
        return low, np.where(self.normal, self.mean + margin, self.quantile(1 - tail))

    def shortage(self, level: Floats) -> Floats:
        """E[max(demand - level, 0)], for whole levels."""
        beyond = 1 - self.chance_within(level)
        counted = self.mean * (1 - self._cumulative(level - 1, size_biased=True)) - level * beyond
        density = np.exp(-0.5 * ((level - self.mean) / self._deviation) ** 2) / np.sqrt(2 * np.pi)
        continuous = self._deviation * density + (self.mean - level) * beyond
        return np.maximum(np.where(self.normal, continuous, counted), 0)

    @cached_property
    def _deviation(self) -> Floats:
        return np.maximum(np.sqrt(self.variance), 1e-12)

    @cached_property
    def _families(self) -> tuple[Flags, Flags]:
        overdispersed = ~self.normal & (self.variance > self.mean * (1 + 1e-6)) & (self.mean > 1e-12)
        return ~self.normal & ~overdispersed, overdispersed

    def _cumulative(self, level: Floats, size_biased: bool) -> Floats:
        poisson, overdispersed = self._families
        chance = special.ndtr((level - self.mean * (1 - TOLERANCE) + TOLERANCE) / self._deviation)
        if poisson.any():
            chance[poisson] = special.gammaincc(level[poisson] + 1, self.mean[poisson])
        if overdispersed.any():
            mean, variance = self.mean[overdispersed], self.variance[overdispersed]
            successes = mean**2 / (variance - mean) + size_biased
            chance[overdispersed] = special.betainc(successes, level[overdispersed] + 1, mean / variance)
        return np.where(level < 0, 0.0, chance)


def least_whole(enough: Callable[[Floats], Flags], bound: Floats) -> Floats:
    """Per item, the least whole number from 0 to `bound` that is enough, by bisection."""
    low, high = np.zeros_like(bound), bound
    for _ in range(int(bound.max(initial=0)).bit_length()):
        middle = (low + high) // 2
        reached = enough(middle)
        low, high = np.where(reached, low, np.minimum(middle + 1, high)), np.where(reached, middle, high)
    return high


@dataclass(frozen=True)
class Forecast:
    """What a method expects of each item, from which demand over any span follows.

    Over H months the mean is H·rate and the variance H·variance + (H·rate)²·doubt. `doubt` is the
    squared relative error of the rate itself, which does not average out over time.
    """

    rate: Floats
    variance: Floats
    doubt: Floats
    normal: Flags
    poisson_when_one_for_one: Flags

    def over(self, months: Floats | float, one_for_one: Flags | bool = False) -> Demand:
        mean = months * self.rate
        variance = months * self.variance + mean**2 * self.doubt
        poisson = self.poisson_when_one_for_one & one_for_one
        return Demand(mean, np.where(poisson, mean, variance), self.normal & ~poisson)

    def days_to_use(self, units: Floats) -> Floats:
        """Until this much is expected to have been used; NaN where none is."""
        return np.maximum(units, 0) * DAYS_PER_MONTH / np.where(self.rate > 0, self.rate, np.nan)

    @classmethod
    def of_counts(cls, rate: Floats, variance: Floats, doubt: Floats) -> "Forecast":
        """Negative binomial; but normal for an item that is steadier than any count can be, such as litres of oil."""
        return cls(rate, variance, doubt, variance < rate, np.zeros(len(rate), dtype=bool))

    @classmethod
    def nothing(cls, items: int) -> "Forecast":
        return cls(*np.zeros((3, items)), *np.zeros((2, items), dtype=bool))

    def take(self, rows: Integers) -> "Forecast":
        """These items, in this order. One may come more than once."""
        return Forecast(*(getattr(self, field.name)[rows] for field in fields(self)))

    def put(self, rows: Flags, other: "Forecast") -> None:
        """Overwrite these items with the forecasts of another method."""
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)
