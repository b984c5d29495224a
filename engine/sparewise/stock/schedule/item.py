"""One item's decision process: its demand and its costs as tables by state."""

import math
from typing import NamedTuple

import numpy as np

from sparewise.arrays import Floats, kernel
from sparewise.stock.schedule.paths import (
    COVER_MEAN,
    COVER_VARIANCE,
    LEAD_MEAN,
    LEAD_VARIANCE,
    STEP_MEAN,
    STEP_VARIANCE,
)
from sparewise.stock.schedule.tails import chances, tails
from sparewise.units import TOLERANCE

# The rows of a table of exposures: what a step that starts in each state can expect.
ON_SHELF, CHANCE_SHORT, UNITS_SHORT, SAFETY_GAP = range(4)


class Item(NamedTuple):
    """Demand and Safety stock are in units, and costs are for one step. State s is a position of s − depth lots."""

    step_mean: float
    step_variance: float
    lead_mean: float
    lead_variance: float
    cover_mean: float
    cover_variance: float
    normal: bool
    certain: bool

    holding_cost: float
    stock_out_cost: float
    unit_short_cost: float
    order_cost: float
    safety_stock: float
    safety_stock_cost: float

    lot: float
    depth: int
    states: int
    pack: int
    smallest: int
    largest: int
    floor: int
    steps: int


@kernel
def level_path(item: Item) -> Floats:
    """The path of an item whose steps are all alike."""
    path = np.zeros((1, 8))
    moments = (
        item.step_mean,
        item.step_variance,
        item.lead_mean,
        item.lead_variance,
        item.cover_mean,
        item.cover_variance,
    )
    for column, moment in enumerate(moments):
        path[0, column] = moment
    return path


@kernel
def tabulate(item: Item, states: int, path: Floats) -> tuple[Floats, Floats]:
    """Exposures by step, kind and state, and demand by step and lots. The steps repeat, as those of the path do."""
    if item.certain:
        return _certain_tables(item, states, path)
    levels = states - item.depth + 1
    exposures, demand = np.empty((len(path), 4, states)), np.empty((len(path), states))
    for step, use in enumerate(path):
        lead_short = tails(use[LEAD_MEAN], use[LEAD_VARIANCE], item.normal, item.lot, levels)[1]
        beyond, short = tails(use[COVER_MEAN], use[COVER_VARIANCE], item.normal, item.lot, levels)
        _expose(item, lead_short, beyond, short, exposures[step])
        for lots, chance in enumerate(chances(use[STEP_MEAN], use[STEP_VARIANCE], item.normal, item.lot, states)):
            demand[step, lots] = chance
    return exposures, demand


@kernel
def stock_costs(item: Item, exposures: Floats) -> Floats:
    """The cost of a step, by step and by each state that the policy chooses among."""
    costs = np.empty((len(exposures), item.states))
    for step in range(len(exposures)):
        for state in range(item.states):
            costs[step, state] = (
                item.holding_cost * exposures[step, ON_SHELF, state]
                + item.stock_out_cost * exposures[step, CHANCE_SHORT, state]
                + item.unit_short_cost * exposures[step, UNITS_SHORT, state]
                + item.safety_stock_cost * exposures[step, SAFETY_GAP, state]
            )
    return costs


@kernel
def _certain_tables(item: Item, states: int, path: Floats) -> tuple[Floats, Floats]:
    """Each lot is used when the running total first needs it, so that 0.25 a step is one in every fourth step."""
    exposures, demand = np.empty((item.steps, 4, states)), np.zeros((item.steps, states))
    levels = states - item.depth + 1
    lead_short, beyond, short = np.empty(levels), np.empty(levels), np.empty(levels)
    before = 0.0
    for step in range(item.steps):
        use = path[step % len(path)]
        lead, cover = _used(item, before, use[LEAD_MEAN]), _used(item, before, use[COVER_MEAN])
        for level in range(levels):
            lead_short[level], short[level] = max(lead - level, 0), max(cover - level, 0)
            beyond[level] = level < cover
        _expose(item, lead_short, beyond, short, exposures[step])
        demand[step, min(_used(item, before, use[STEP_MEAN]), states - 1)] = 1
        before += use[STEP_MEAN]
    return exposures, demand


@kernel
def _used(item: Item, before: float, units: float) -> int:
    return math.ceil((before + units) / item.lot - TOLERANCE) - math.ceil(before / item.lot - TOLERANCE)


@kernel
def _expose(item: Item, lead_short: Floats, beyond: Floats, short: Floats, exposures: Floats) -> None:
    safety = item.safety_stock / item.lot
    for state in range(exposures.shape[1]):
        level = state - item.depth
        missing = _short_at(short, level)
        first, last = level - lead_short[0] + _short_at(lead_short, level), level - short[0] + missing
        exposures[ON_SHELF, state] = max(first + last, 0.0) / 2 * item.lot
        exposures[CHANCE_SHORT, state] = beyond[level] if level >= 0 else 1.0
        exposures[UNITS_SHORT, state] = missing * item.lot
        exposures[SAFETY_GAP, state] = (_short_at(short, level - safety) - missing) / safety if safety > 0 else 0.0


@kernel
def _short_at(short: Floats, level: float) -> float:
    if level <= 0:
        return short[0] - level
    below = int(level)
    return short[below] + (level - below) * (short[below + 1] - short[below])
