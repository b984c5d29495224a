"""The queues that costs are reported with, and the choice among them.

Each gives two rows: the members' best stocks, and their expected backorders. An item whose holding cost alone
would pass `budget` is not followed further.
"""

import math
from collections.abc import Callable
from enum import StrEnum

import numpy as np

from sparewise.arrays import Floats, Integers, kernel
from sparewise.repairshop.problem import LEAST_RISK, ShopProblem, stock_limit
from sparewise.repairshop.queues.exact import SolvedQueue, solve_queue
from sparewise.repairshop.queues.fast import fast_stock
from sparewise.repairshop.queues.phases import phase_count

Evaluator = Callable[[ShopProblem, Integers, int, float], Floats]

# The work grows as the cube of the phases, and the three-class queue does it once for each item.
FEW_PHASES, MOST_PHASES, MOST_THREE_CLASS_WORKERS = 21, 140, 8
# Two classes stand less well for the others where the log repair times have a greater standard deviation.
WIDE_SPREAD = 1.6


class Model(StrEnum):
    """The most accurate first."""

    EXACT = "Exact"
    THREE_CLASS = "Three-class"
    TWO_CLASS = "Two-class"
    ROUGH = "Rough"


def evaluator_for(problem: ShopProblem, members: Integers, workers: int) -> tuple[Model, Evaluator]:
    """The most accurate queue that is quick enough to run on thousands of cells."""
    classes = len(set(problem.repair_rate[members].tolist()))
    if workers == 1 or classes == 1:
        return Model.EXACT, fast_stock
    phases = phase_count(classes, workers)
    if phases <= FEW_PHASES or (phases <= MOST_PHASES and (classes <= 3 or is_wide(problem, members))):
        return Model.EXACT, exact_stock
    if workers <= MOST_THREE_CLASS_WORKERS:
        return Model.THREE_CLASS, three_class_stock
    if phase_count(2, workers) <= MOST_PHASES:
        return Model.TWO_CLASS, two_class_stock
    return Model.ROUGH, fast_stock


def exact_stock(problem: ShopProblem, members: Integers, workers: int, budget: float = math.inf) -> Floats:
    """Items with the same repair rate make one class."""
    rates, classes = np.unique(problem.repair_rate[members], return_inverse=True)
    arrivals = np.bincount(classes, problem.failure_rate[members]).astype(np.float64)
    queue = solve_queue(arrivals, rates, workers)
    shares = np.eye(len(rates))[classes] * problem.failure_rate[members, None] / arrivals
    return np.array([_stock(problem, queue, *each, budget) for each in zip(members, shares, strict=True)]).T


def three_class_stock(problem: ShopProblem, members: Integers, workers: int, budget: float = math.inf) -> Floats:
    """Each item in turn, beside two classes that stand for all the others."""
    loads, times = problem.load[members], 1 / problem.repair_rate[members]
    own_class, rows = np.array([1.0, 0.0, 0.0]), []
    for place, item in enumerate(members.tolist()):
        others = loads.copy()
        others[place] = 0
        quick_load, quick, slow_load, slow = _two_classes(others, times)
        arrivals = np.array([problem.failure_rate[item], quick_load / quick, slow_load / slow])
        queue = solve_queue(arrivals, 1 / np.array([times[place], quick, slow]), workers)
        rows.append(_stock(problem, queue, item, own_class, budget))
    return np.array(rows).T


def two_class_stock(problem: ShopProblem, members: Integers, workers: int, budget: float = math.inf) -> Floats:
    """For large cells: two classes stand for everything, and an item's load lies with the one nearer its time."""
    loads, times = problem.load[members], 1 / problem.repair_rate[members]
    quick_load, quick, slow_load, slow = _two_classes(loads, times)
    queue = solve_queue(np.array([quick_load / quick, slow_load / slow]), 1 / np.array([quick, slow]), workers)
    as_slow = loads * np.interp(times, [quick, slow], [0, 1])
    as_slow = np.clip(as_slow, loads - quick_load, slow_load)
    shares = np.column_stack([(loads - as_slow) / quick_load, as_slow / slow_load])
    return np.array([_stock(problem, queue, *each, budget) for each in zip(members, shares, strict=True)]).T


def is_wide(problem: ShopProblem, members: Integers) -> bool:
    """Whether much of the load has repair times that are orders of magnitude apart."""
    shares, logs = problem.load[members] / problem.load[members].sum(), np.log(problem.repair_rate[members])
    return math.sqrt(shares @ (logs - shares @ logs) ** 2) > WIDE_SPREAD


def _stock(problem: ShopProblem, queue: SolvedQueue, item: int, shares: Floats, budget: float) -> tuple[int, float]:
    holding = problem.holding_cost[item]
    risk = max(holding / problem.backorder_cost, LEAST_RISK)
    return queue.stock(problem.failure_rate[item], shares, risk, stock_limit(holding, budget))


@kernel
def _two_classes(loads: Floats, times: Floats) -> tuple[float, float, float, float]:
    """The load and repair time of a quick and a slow class with the same three load-weighted moments of time."""
    load = mean = variance = skew = 0.0
    shortest = math.inf
    for item in range(len(loads)):
        load += loads[item]
        mean += loads[item] * times[item]
        shortest = min(shortest, times[item])
    mean /= load
    for item in range(len(loads)):
        variance += loads[item] / load * (times[item] - mean) ** 2
        skew += loads[item] / load * (times[item] - mean) ** 3
    if variance < 1e-12 * mean**2:
        return load / 2, mean, load / 2, mean
    lean = skew / (2 * variance)
    # The two distances from the mean multiply to the variance, which gives the smaller without cancellation.
    far = abs(lean) + math.sqrt(lean**2 + variance)
    above, below = (far, variance / far) if lean > 0 else (variance / far, far)
    return load * above / (above + below), max(mean - below, shortest), load * below / (above + below), mean + above
