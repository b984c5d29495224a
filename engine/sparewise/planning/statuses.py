"""Early warning: each item's status, when it will run out, and what is held beyond need."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from sparewise.arrays import Flags, Floats, Integers, Names, only_where, ranks
from sparewise.choices import Status
from sparewise.intake.catalogue.reading import Catalogue
from sparewise.planning.orders import Orders
from sparewise.planning.policies import Levels, Policies
from sparewise.planning.supply import Supply
from sparewise.units import DAYS_PER_MONTH, DAYS_PER_YEAR, TOLERANCE

FURTHEST_DAYS = 10 * DAYS_PER_YEAR


@dataclass(frozen=True)
class Statuses:
    """One value for each item. `most_urgent_first` lists the items in the order to show them."""

    status: Names
    run_out_date: Names
    stock_out_chance: Floats
    excess: Floats
    most_urgent_first: Integers


def assess(catalogue: Catalogue, supply: Supply, policies: Policies, levels: Levels, orders: Orders) -> Statuses:
    settings, sound, forecast = catalogue.settings, catalogue.items.sound, policies.cover.forecast
    wanted = sound & policies.bought & ((levels.level > 0) | (orders.needed > 0))
    empty = wanted & (supply.available <= TOLERANCE)
    days_left = np.where(empty, 0, forecast.days_to_use(supply.position))
    dated = sound & (days_left <= FURTHEST_DAYS)
    offsets = np.where(dated, days_left + TOLERANCE, 0).astype(np.int64).tolist()
    run_out_date = only_where(dated, [settings.as_of + timedelta(days) for days in offsets])
    until_delivery = forecast.over(catalogue.lead_time_days / DAYS_PER_MONTH, policies.cover.one_for_one)
    chance = 1 - until_delivery.chance_within(np.floor(supply.position + TOLERANCE))
    chance = only_where(sound & ~catalogue.replaced, chance)

    at_rest = sound & ~(orders.needed > 0) & ~catalogue.replaced & (supply.position > 0)
    obsolete = at_rest & (catalogue.marked_obsolete | (_unused(catalogue) & ~catalogue.critical))
    spare = np.floor(supply.position - levels.level - forecast.over(settings.excess_after_months).mean + TOLERANCE)
    ample = at_rest & policies.bought & (spare >= np.maximum(catalogue.pack_size, catalogue.min_order))
    excess = np.select([obsolete, ample], [supply.position, spare], np.nan)

    status = np.full(len(catalogue), Status.FINE, dtype=object)
    status[ample] = Status.EXCESS
    status[obsolete] = Status.OBSOLETE
    status[orders.needed > 0] = Status.ORDER_NOW
    status[wanted & (days_left < catalogue.lead_time_days - TOLERANCE)] = Status.RUNS_OUT
    status[empty] = Status.OUT_OF_STOCK
    status[~sound] = Status.CHECK_DATA
    return Statuses(status, run_out_date, chance, excess, _by_urgency(catalogue, status, chance, excess))


def _by_urgency(catalogue: Catalogue, status: Names, chance: Floats, excess: Floats) -> Integers:
    """By status; within it, critical items, then the likeliest to run out or the dearest excess."""
    urgency = {each: at for at, each in enumerate(Status)}
    pressing = np.nan_to_num(np.where(np.isnan(excess), chance, excess * catalogue.price)).round(9)
    critical = catalogue.critical & np.isnan(excess)
    return np.lexsort(
        (ranks(catalogue.items["Item"]), -pressing, ~critical, np.array([urgency[each] for each in status]))
    )


def _unused(catalogue: Catalogue) -> Flags:
    months = int(catalogue.settings.obsolete_after_months)
    long_enough = catalogue.consumption.recorded & (catalogue.history.shape[1] >= months)
    return long_enough & ~(catalogue.history[:, -months:] > 0).any(axis=1)
