"""The cost of a design on the fast queue, which steers every search, and a shortlist of the best designs seen."""

from typing import NamedTuple

import numpy as np

from sparewise.arrays import Floats, Integers, kernel
from sparewise.repairshop.problem import ShopProblem
from sparewise.repairshop.queues.fast import fast_cell

MOST_CACHE_BITS = 20


class Estimates(NamedTuple):
    """A cell's key is the exclusive or of its items' random keys. Its low bits give its slot in the cache."""

    ample: Floats
    item_keys: Integers
    cell_keys: Integers
    cell_costs: Floats
    shortlist: Integers
    shortlist_costs: Floats

    @classmethod
    def empty(cls, ample: Floats, shortlist_length: int) -> "Estimates":
        slots = 2 ** min(len(ample) + 4, MOST_CACHE_BITS)
        return cls(
            ample,
            np.random.default_rng(0).integers(1, 2**63, len(ample)),
            np.zeros(slots, dtype=np.int64),
            np.zeros(slots),
            np.zeros((shortlist_length, len(ample)), dtype=np.int64),
            np.full(shortlist_length, np.inf),
        )

    def take_shortlist(self) -> Integers:
        """The listed designs, cheapest first. The list then starts afresh."""
        designs = self.shortlist[np.isfinite(self.shortlist_costs)]
        self.shortlist_costs[:] = np.inf
        return designs


@kernel
def estimate(problem: ShopProblem, estimates: Estimates, design: Integers) -> float:
    keys, members = np.zeros(len(design), np.int64), np.empty(len(design), np.int64)
    for item in range(len(design)):
        keys[design[item]] ^= estimates.item_keys[item]
    total = 0.0
    for cell in range(len(design)):
        if keys[cell] == 0:
            continue
        slot = keys[cell] & (len(estimates.cell_keys) - 1)
        if estimates.cell_keys[slot] != keys[cell]:
            size = 0
            for item in range(len(design)):
                members[size] = item
                size += design[item] == cell
            estimates.cell_keys[slot] = keys[cell]
            estimates.cell_costs[slot] = fast_cell(problem, estimates.ample, members[:size])[0]
        total += estimates.cell_costs[slot]
    if total < estimates.shortlist_costs[-1]:
        _shortlist(estimates.shortlist, estimates.shortlist_costs, design, total)
    return total


@kernel
def copy_design(source: Integers, target: Integers) -> None:
    for item in range(len(source)):
        target[item] = source[item]


@kernel
def _shortlist(designs: Integers, costs: Floats, design: Integers, cost: float) -> None:
    place = 0
    while costs[place] < cost * (1 - 1e-12):
        place += 1
    # The same cost means the same cells under other numbers, or items that are alike.
    if costs[place] <= cost * (1 + 1e-12):
        return
    for row in range(len(costs) - 1, place, -1):
        costs[row] = costs[row - 1]
        copy_design(designs[row - 1], designs[row])
    costs[place] = cost
    copy_design(design, designs[place])
