"""How many states and steps each item needs, and the lot that keeps their number bounded."""

from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Flags, Floats
from sparewise.stock.orders import packs_within, whole_packs
from sparewise.stock.schedule.problem import ScheduleProblem
from sparewise.units import DAYS_PER_YEAR, TOLERANCE

USUAL_STATES = 192
MOST_STATES = 2048
# The level that demand calls for must span this many lots, or the reorder point would be a guess.
LEAST_LOTS_IN_LEVEL = 8
LEAST_PADDING_YEARS, MOST_PADDING_YEARS = 2, 9
PADDING_INTERVALS = 3


@dataclass(frozen=True)
class PositionRange:
    """`lot` is in units, and `steps` is the horizon. The rest count lots, as the fields of `Item` do."""

    lot: Floats
    depth: Floats
    states: Floats
    pack: Floats
    smallest: Floats
    largest: Floats
    floor: Floats
    steps: Floats
    too_coarse: Flags


def shown_steps(step_days: float) -> int:
    """A schedule covers a year."""
    return max(round(DAYS_PER_YEAR / step_days), 1)


def size_grid(problem: ScheduleProblem, fleet_price: float = 0.0) -> PositionRange:
    """The grid does not depend on the position, so neither does the policy."""
    step, rates, pack_size = problem.usage.step, problem.rates, problem.pack_size
    steps = _horizon(problem)
    fewest_packs = np.maximum(whole_packs(problem.min_order, pack_size), 1)
    most_packs = packs_within(problem.max_order, pack_size)
    smallest, largest = fewest_packs * pack_size, most_packs * pack_size

    # Above this level a further unit costs more to hold than it could save in the step.
    at_stake = rates.stock_out + rates.order + fleet_price * problem.critical
    worthwhile = np.minimum(at_stake / (at_stake + rates.holding_per_unit_step), 1 - 1e-7)
    level = np.maximum(problem.usage.cover.quantile(worthwhile) + rates.safety_stock, problem.floor)
    economic = np.sqrt(2 * rates.order * step.mean / rates.holding_per_unit_step)
    ever_used = steps * step.mean + 3 * np.sqrt(steps * step.variance)
    batch = np.minimum(np.minimum(2 * economic + step.mean, ever_used), largest)
    # Where one order may not make up for a surge, backlogs last and stock is worth building up ahead.
    surge = step.mean + 6 * np.sqrt(step.variance)
    slack = np.where(largest < 2 * surge, surge, 0)
    above, below = level + batch + smallest + slack, smallest + pack_size + slack

    resolved = np.maximum(level / LEAST_LOTS_IN_LEVEL, 1)
    fine = np.minimum(np.minimum(resolved, largest / 4), np.maximum(step.mean / 4, np.sqrt(step.variance)))
    lot = np.minimum(np.ceil((above + below) / USUAL_STATES), np.floor(fine))
    lot = np.maximum(lot, np.ceil((above + below) / MOST_STATES))

    # Where a pack is not a whole number of lots, the model's pack is only near it. The real order is rounded anew.
    pack = np.maximum(np.round(pack_size / lot), 1)
    fewest = np.maximum(np.round(smallest / (pack * lot)), 1) * pack
    depth = np.ceil(below / lot)
    floor = depth + np.ceil(problem.floor / lot - TOLERANCE)
    states = np.maximum(depth + np.ceil(above / lot), floor + fewest) + 1
    most = np.maximum(np.minimum(packs_within(largest, pack * lot), states) * pack, fewest)
    return PositionRange(
        lot, depth, states, pack, fewest, most, floor, steps, too_coarse=lot > np.minimum(resolved, largest)
    )


def _horizon(problem: ScheduleProblem) -> Floats:
    """Stock is run down towards the horizon, so that lies several demands beyond the steps that are shown."""
    step_days = problem.rates.step_days
    intervals = PADDING_INTERVALS / np.maximum(problem.usage.chance_of_use, TOLERANCE)
    year = DAYS_PER_YEAR / step_days
    padding = np.clip(intervals, LEAST_PADDING_YEARS * year, MOST_PADDING_YEARS * year)
    return shown_steps(step_days) + np.maximum(np.round(padding), PADDING_INTERVALS)
