"""The proof of an optimum, by dynamic programming over all subsets of the items.

Every possible cell starts at a lower bound on its cost. The cheapest partition under those figures bounds the whole
shop, and shows which cells could be part of a design that beats the best known. Only those are costed accurately,
until the bound meets the best design. Small cells go first, as their costs help to rule out the large, slow ones.
A subset is a number with one bit for each item.
"""

import math
from collections.abc import Iterator

import numpy as np

from sparewise.arrays import Flags, Floats, Integers, kernel
from sparewise.repairshop.problem import Members, ShopProblem, design_of, fewest_workers
from sparewise.repairshop.queues.fast import fast_cell
from sparewise.repairshop.search.state import Search

MOST_EXACT_ITEMS = 20
TOLERANCE = 1e-9
SUBSETS_BETWEEN_CHECKS = 4096


def prove(search: Search, most_open: float = math.inf) -> None:
    """Improve the best design until it is proven. Give up if the bounds leave more than `most_open` cells to cost."""
    size, costs = search.problem.size, search.costs
    bounds, cheapest = np.zeros(2**size), np.zeros(2**size)
    first_cell, live = np.zeros(2**size, dtype=np.int64), np.ones(2**size, dtype=bool)
    for start, stop in _stretches(size):
        if not search.has_time(1.0):
            return
        _bound_cells(search.problem, costs.ample, bounds, start, stop)
    settled, batch = np.arange(2**size) == 0, 8
    while True:
        for members, cell in costs.known.items():
            subset = sum(1 << item for item in members)
            bounds[subset], settled[subset] = cell.cost, True
        for start, stop in _stretches(size):
            if not search.has_time(1.0):
                return
            _partition(bounds, live, cheapest, first_cell, start, stop)
        if cheapest[-1] < search.best_cost * (1 - TOLERANCE):
            search.offer(design_of(_cells(first_cell), size))
        to_beat = search.best_cost * (1 - TOLERANCE)
        if cheapest[-1] >= to_beat:
            search.proven = True
            return
        # Reversed, a table by subset is a table by the rest of the items.
        live &= cheapest + cheapest[::-1] < to_beat
        promise = bounds + cheapest[::-1]
        open_cells = np.flatnonzero((promise < to_beat) & ~settled)
        if len(open_cells) > most_open:
            return
        for subset in open_cells[np.lexsort((promise[open_cells], np.bitwise_count(open_cells)))[:batch]].tolist():
            if not search.has_time(1.0):
                return
            search.evaluations += 1
            if costs.rules_out(_members(subset), to_beat - cheapest[-1 - subset]):
                bounds[subset] = math.inf
            else:
                costs.cell(_members(subset))
        batch += batch // 4


def _stretches(size: int) -> Iterator[tuple[int, int]]:
    for start in range(1, 2**size, SUBSETS_BETWEEN_CHECKS):
        yield start, min(start + SUBSETS_BETWEEN_CHECKS, 2**size)


def _members(subset: int) -> Members:
    return tuple(item for item in range(subset.bit_length()) if subset >> item & 1)


def _cells(first_cell: Integers) -> Iterator[Members]:
    rest = len(first_cell) - 1
    while rest:
        yield _members(int(first_cell[rest]))
        rest ^= int(first_cell[rest])


@kernel
def _bound_cells(problem: ShopProblem, ample: Floats, bounds: Floats, start: int, stop: int) -> None:
    members = np.empty(len(ample), np.int64)
    for subset in range(start, stop):
        size, load, wage, floor = 0, 0.0, problem.worker_cost, 0.0
        for item in range(len(ample)):
            if subset >> item & 1:
                members[size] = item
                size += 1
                load += problem.failure_rate[item] / problem.repair_rate[item]
                wage += problem.skill_cost[item]
                floor += ample[item]
        bounds[subset] = fewest_workers(load) * wage + floor
        if fewest_workers(load) == 1:
            # The fast queue is exact for one worker; the other figure bounds two or more.
            bounds[subset] = min(fast_cell(problem, ample, members[:size])[0], 2 * wage + floor)


@kernel
def _partition(bounds: Floats, live: Flags, cheapest: Floats, first_cell: Integers, start: int, stop: int) -> None:
    """The cheapest way to split each subset that could still be part of a better design."""
    for subset in range(start, stop):
        best, lowest = math.inf, subset & -subset
        rest = others = subset ^ lowest
        while live[subset]:
            cost = bounds[subset ^ rest] + cheapest[rest]
            if cost < best:
                best, first_cell[subset] = cost, subset ^ rest
            if rest == 0:
                break
            rest = (rest - 1) & others
        cheapest[subset] = best
