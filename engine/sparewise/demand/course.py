"""How each item's rate runs through the months after its history: rate × season × (1 + growth × damped months).

The trend is damped, so that the rate rises or falls by at most nine months' growth in all. A span of time is then
worth so many months at the plain rate, and that is all that a distribution of demand needs to know.
"""

import math
from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Flags, Floats, Integers, kernel

YEAR = 12
DAMPING = 0.9
# A falling trend never takes the rate below this share of itself: running out costs more than a slow decline.
LOWEST_SHARE = 0.4


@dataclass(frozen=True)
class Course:
    """`season` has twelve indices an item, from the month after the history. `growth` is a month's, as a share."""

    season: Floats
    growth: Floats

    @classmethod
    def flat(cls, items: int) -> "Course":
        return cls(np.ones((items, YEAR)), np.zeros(items))

    @property
    def seasonal(self) -> Flags:
        return np.asarray((self.season != 1).any(axis=1))

    @property
    def varies(self) -> Flags:
        return self.seasonal | (self.growth != 0)

    def take(self, rows: Flags | Integers) -> "Course":
        return Course(self.season[rows], self.growth[rows])

    def worth(self, start: float, months: Floats | float) -> Floats:
        """The months at the plain rate that a span is worth, if it begins `start` months after the history.

        >>> winter_first = Course(np.array([[2.0] * 4 + [0.5] * 8]), np.zeros(1))
        >>> winter_first.worth(3.5, 1.5).tolist()
        [1.5]
        """
        return _worth(self.season, self.growth, float(start), months + np.zeros(len(self.growth)))


@kernel
def trend_factor(growth: float, months_ahead: int) -> float:
    """The first month after the history is 0 months ahead."""
    return max(1 + growth * DAMPING * (1 - DAMPING**months_ahead) / (1 - DAMPING), LOWEST_SHARE)


@kernel
def _worth(season: Floats, growth: Floats, start: float, months: Floats) -> Floats:
    worth = months.copy()
    for item in range(len(worth)):
        varies = growth[item] != 0
        for index in season[item]:
            varies |= index != 1
        if varies and math.isfinite(months[item]):
            end, worth[item] = start + months[item], 0.0
            for month in range(math.floor(start), math.ceil(end)):
                part = min(end, month + 1) - max(start, month)
                worth[item] += part * season[item, month % YEAR] * trend_factor(growth[item], month)
    return worth
