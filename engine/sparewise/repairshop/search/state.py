"""What every solver works with: the costs, the random numbers, the clock, and the best design so far."""

import math
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from sparewise.arrays import Integers
from sparewise.repairshop.costs import Cell, Costs, total_cost
from sparewise.repairshop.problem import cells_of, design_of
from sparewise.repairshop.search.estimates import Estimates, estimate

SHORTLIST_LENGTH = 100
# What is left of the time limit goes on costing the shortlist accurately.
SEARCH_SHARE = 0.9
SECONDS_BETWEEN_REPORTS = 1.0


class TracePoint(NamedTuple):
    seconds: float
    evaluations: int
    cost: float


class Search:
    """Solvers steer by `estimate` and `offer` what they find. Only an offer, costed accurately, can be the best."""

    def __init__(
        self,
        costs: Costs,
        seed: int,
        time_limit: float,
        most_evaluations: int,
        report: Callable[[TracePoint], None] = lambda point: None,
    ) -> None:
        self.problem, self.costs = costs.problem, costs
        self.estimates = Estimates.empty(costs.ample, SHORTLIST_LENGTH)
        self.seed, self.random = seed, np.random.default_rng(seed)
        self.time_limit, self.most_evaluations = time_limit, most_evaluations
        self.evaluations = 0
        self.best: list[Cell] = []
        self.best_cost = math.inf
        self.trace: list[TracePoint] = []
        self.proven = self.timed_out = False
        self._report, self._reported = report, 0.0
        self._started = time.perf_counter()

    @property
    def now(self) -> TracePoint:
        return TracePoint(time.perf_counter() - self._started, self.evaluations, self.best_cost)

    @property
    def best_design(self) -> Integers:
        return design_of((cell.members for cell in self.best), self.problem.size)

    def has_time(self, share: float = SEARCH_SHARE) -> bool:
        """Whether less than this share of the time limit has gone. Progress is reported from here."""
        now = self.now
        if self.best and now.seconds > self._reported + SECONDS_BETWEEN_REPORTS:
            self._reported = now.seconds
            self._report(now)
        in_time = now.seconds < share * self.time_limit
        self.timed_out |= not in_time
        return in_time

    def may_go_on(self) -> bool:
        return self.evaluations < self.most_evaluations and self.has_time()

    def random_design(self) -> Integers:
        return self.random.integers(self.problem.size, size=self.problem.size)

    def estimate(self, design: Integers) -> float:
        self.evaluations += 1
        return estimate(self.problem, self.estimates, design)

    def offer(self, design: Integers) -> None:
        cells = cells_of(design)
        bounds = [self.costs.at_least(members) for members in cells]
        for at, members in enumerate(cells):
            if sum(bounds) >= self.best_cost:
                return
            if self.best and members not in self.costs.known and not self.has_time(1.0):
                return
            bounds[at] = self.costs.cell(members).cost
        staffed = self.costs.design(design)
        if total_cost(staffed) < self.best_cost * (1 - 1e-12):
            self.best, self.best_cost = staffed, total_cost(staffed)
            self.trace.append(self.now)

    def offer_leader(self) -> None:
        """Offer the design with the lowest estimate so far."""
        self.offer(self.estimates.shortlist[0])

    def offer_each(self, designs: Iterable[Integers]) -> None:
        for design in designs:
            self.offer(design)
