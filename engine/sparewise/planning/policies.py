"""How each item is reordered, and the levels that follow. Plan orders and Replay history both decide through this."""

from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Flags, Floats, Names
from sparewise.choices import Policy
from sparewise.demand.distribution import Forecast
from sparewise.demand.profiles import Profiles
from sparewise.intake.catalogue.reading import Catalogue
from sparewise.planning.least_cost import LeastCost
from sparewise.stock.levels import Cover
from sparewise.units import DAYS_PER_MONTH


@dataclass(frozen=True)
class Policies:
    """One value for each item. `scheduled` marks those that follow `least_cost`."""

    name: Names
    bought: Flags
    min_max: Flags
    scheduled: Flags
    cover: Cover
    least_cost: LeastCost | None


@dataclass(frozen=True)
class Levels:
    """At or below `reorder_at`, order up to `level`: the `policy_level`, or a critical item's one set if more.

    All three include the units for Planned work.
    """

    policy_level: Floats
    level: Floats
    reorder_at: Floats


def choose_policies(
    catalogue: Catalogue, forecast: Forecast, profiles: Profiles, least_cost: LeastCost | None = None
) -> Policies:
    """An item that the schedule cannot model is Periodic."""
    settings, name, auto = catalogue.settings, catalogue.policy.copy(), catalogue.policy == Policy.AUTO
    dear = catalogue.price >= settings.one_for_one_from_price
    name[auto] = Policy.PERIODIC
    name[auto & profiles.slow_moving & dear] = Policy.ONE_FOR_ONE
    if least_cost:
        name[(name == Policy.LEAST_COST) & ~least_cost.modelled] = Policy.PERIODIC
    one_for_one = name == Policy.ONE_FOR_ONE
    review_days = np.where(one_for_one, settings.one_for_one_review_days, settings.review_days).astype(float)
    # The repaired share of an item is away for the repair time; only the rest waits for a review and a delivery.
    bought = catalogue.bought_share
    lead_time_days = (1 - bought) * catalogue.repair_days + bought * catalogue.lead_time_days
    # No issue announces a job, so even a one-for-one part is bought for it in the last round that leaves time.
    notice = catalogue.lead_time_days + np.maximum(review_days, settings.review_days)
    planned = forecast.work.within(notice / DAYS_PER_MONTH) if forecast.work else np.zeros(len(catalogue))
    spread = bought**2 * catalogue.lead_time_variance
    cover = Cover(forecast, lead_time_days, bought * review_days, one_for_one, spread, planned)
    return Policies(
        name, name != Policy.DO_NOT_ORDER, name == Policy.MIN_MAX, name == Policy.LEAST_COST, cover, least_cost
    )


def set_levels(catalogue: Catalogue, policies: Policies, service_level: Floats) -> Levels:
    by_service, planned = (
        policies.cover.level(service_level, catalogue.settings.service_measure),
        policies.cover.planned,
    )
    least = catalogue.least_level + planned
    policy_level = np.where(policies.min_max, catalogue.items["Max"] + planned, by_service)
    if policies.least_cost:
        policy_level = np.where(policies.scheduled, policies.least_cost.order_up_to, policy_level)
    level = np.where(policies.bought, np.maximum(policy_level, least), 0.0)
    below_least = np.where(least > 0, least - 1e-6, -np.inf)
    reorder_at = np.where(policies.min_max, np.maximum(catalogue.items["Min"] + planned, below_least), level)
    if policies.least_cost:
        reorder_at = np.where(policies.scheduled, policies.least_cost.highest_to_reorder, reorder_at)
    return Levels(policy_level, level, np.where(policies.bought, reorder_at, -np.inf))
