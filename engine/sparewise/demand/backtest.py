"""Judging forecasts on the catalogue's own recent months, by the stock levels that they would have set.

The service levels and spans are fixed, so that no setting can change which method or constants win.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from sparewise.arrays import Flags, Floats, Integers, kernel
from sparewise.demand.distribution import Forecast

SERVICE_LEVELS = np.array([0.90, 0.95, 0.99])
SPAN = 3
MOST_CUTS = 4
LEAST_MONTHS_BEFORE = 4
MOST_ITEMS = 4000
# In usual spans. No level covers more, and one mistyped month must not outweigh the whole catalogue.
LARGEST_OUTCOME = 12
_NORMAL_QUANTILES = special.ndtri(SERVICE_LEVELS)


@dataclass(frozen=True)
class Cut:
    """The items in use before one past date: their history until then, and their demand in the `SPAN` after.

    `scale` is an item's mean demand over a span that has any, which makes litres and pieces comparable.
    """

    items: Integers
    history: Floats
    outcome: Floats
    scale: Floats

    def levels(self, forecast: Forecast) -> Floats:
        """A column for each of `SERVICE_LEVELS`."""
        demand = forecast.over(float(SPAN))
        return _levels(demand.mean, demand.variance, demand.normal, SERVICE_LEVELS, _NORMAL_QUANTILES)

    def losses(self, levels: Floats) -> Floats:
        """The scaled pinball loss, which is least for the level that keeps its promise with no stock to spare."""
        short = self.outcome[:, None] - levels
        return np.maximum(SERVICE_LEVELS * short, (SERVICE_LEVELS - 1) * short) / self.scale[:, None]


def cuts(history: Floats, outcomes: Floats | None = None) -> list[Cut]:
    """The latest first. A large catalogue is sampled, in a way that does not depend on the order of its rows.

    `outcomes` is the history to score against, where that is not the one to forecast from.
    """
    outcomes = history if outcomes is None else outcomes
    used = np.flatnonzero((history > 0).any(axis=1))
    while history.shape[1] and np.isnan(history[used, -1]).all():
        history = history[:, :-1]
    fingerprint = np.nansum(history[used] * np.cos(np.arange(history.shape[1]) * 1.7), axis=1)
    used = used[np.argsort(fingerprint, kind="stable")]
    if len(used) > MOST_ITEMS:
        used = used[np.linspace(0, len(used) - 1, MOST_ITEMS).astype(np.int64)]
    found = []
    for origin in range(history.shape[1] - SPAN, LEAST_MONTHS_BEFORE - 1, -SPAN)[:MOST_CUTS]:
        outcome = outcomes[used, origin : origin + SPAN].sum(axis=1)
        tested = (history[used, :origin] > 0).any(axis=1) & ~np.isnan(outcome)
        if tested.any():
            before = history[used[tested], :origin]
            scale = _scale(before)
            found.append(Cut(used[tested], before, np.minimum(outcome[tested], LARGEST_OUTCOME * scale), scale))
    return found


def _scale(history: Floats) -> Floats:
    spans = np.lib.stride_tricks.sliding_window_view(np.nan_to_num(history), SPAN, axis=1).sum(axis=2)
    return np.maximum(spans.sum(axis=1) / (spans > 0).sum(axis=1), 1)


@kernel
def _levels(mean: Floats, variance: Floats, normal: Flags, service: Floats, normal_quantiles: Floats) -> Floats:
    """`Demand.quantile`, fast enough to search with: exact for small counts, and close for large ones."""
    levels = np.zeros((len(mean), len(service)))
    for item in range(len(mean)):
        if normal[item] or (mean[item] > 20 and mean[item] ** 2 > 1.5 * variance[item]):
            for at, quantile in enumerate(normal_quantiles):
                level = mean[item] + quantile * math.sqrt(variance[item])
                if not normal[item]:
                    # Wilson and Hilferty's approximation to a gamma distribution.
                    ninth = variance[item] / (9 * mean[item] ** 2)
                    level = mean[item] * (1 - ninth + quantile * math.sqrt(ninth)) ** 3 - 0.5
                levels[item, at] = math.ceil(level - 1e-9)
        elif mean[item] > 0:
            lot = max(1.0, math.floor(variance[item] / mean[item] / 20))
            _count_up(mean[item] / lot, variance[item] / lot**2, service, levels[item])
            for at in range(len(service)):
                levels[item, at] *= lot
    return levels


@kernel
def _count_up(mean: float, variance: float, service: Floats, levels: Floats) -> None:
    failure = max(1 - mean / variance, 1e-7)
    successes = mean * (1 - failure) / failure
    chance = within = math.exp(successes * math.log1p(-failure))
    count = 0
    for at, wanted in enumerate(service):
        while within < wanted and chance > 0:
            chance *= failure * (successes + count) / (count + 1)
            within += chance
            count += 1
        levels[at] = count
