"""Running a solver."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from sparewise.choices import Solver
from sparewise.repairshop.costs import Cell, Costs, staffed_cell, total_cost
from sparewise.repairshop.problem import ShopProblem
from sparewise.repairshop.search.state import Search, TracePoint
from sparewise.repairshop.solvers.annealing import simulated_annealing
from sparewise.repairshop.solvers.auto import auto, exact
from sparewise.repairshop.solvers.genetic import genetic_algorithm
from sparewise.repairshop.solvers.k_median import k_median
from sparewise.repairshop.solvers.learning.drlsa import EVALUATIONS, drlsa
from sparewise.repairshop.solvers.neighbourhoods import variable_neighbourhood_search
from sparewise.repairshop.solvers.proof import MOST_EXACT_ITEMS

SOLVERS: dict[Solver, Callable[[Search], None]] = {
    Solver.AUTO: auto,
    Solver.EXACT: exact,
    Solver.DRLSA: drlsa,
    Solver.SA: simulated_annealing,
    Solver.GA: genetic_algorithm,
    Solver.VNS: variable_neighbourhood_search,
    Solver.K_MEDIAN_1: partial(k_median, variant=1),
    Solver.K_MEDIAN_2: partial(k_median, variant=2),
    Solver.K_MEDIAN_3: partial(k_median, variant=3),
    Solver.K_MEDIAN_4: partial(k_median, variant=4),
}


@dataclass(frozen=True)
class Solution:
    """`trace` has a point for each better design found, and one for the end of the search."""

    cells: list[Cell]
    proven: bool
    timed_out: bool
    trace: list[TracePoint]

    @property
    def cost(self) -> float:
        return total_cost(self.cells)

    @property
    def seconds(self) -> float:
        return self.trace[-1].seconds

    @property
    def evaluations(self) -> int:
        return self.trace[-1].evaluations


def solve(
    costs: Costs,
    solver: Solver = Solver.AUTO,
    seed: int = 0,
    time_limit: float = 30.0,
    evaluations: int = EVALUATIONS,
    report: Callable[[TracePoint], None] = lambda point: None,
) -> Solution:
    """The same seed gives the same design, unless the time limit, in seconds, cuts the search short.

    DRLSA, SA, GA and VNS stop after `evaluations` designs. Call `prepare` first, to keep compiling off the clock.
    """
    if solver is Solver.EXACT and costs.problem.size > MOST_EXACT_ITEMS:
        raise ValueError(f"Exact takes at most {MOST_EXACT_ITEMS} items")
    search = Search(costs, seed, time_limit, evaluations, report)
    SOLVERS[solver](search)
    search.offer_each(search.estimates.take_shortlist())
    proven = search.proven and not costs.met_rough_queue
    return Solution(search.best, proven, search.timed_out and not search.proven, [*search.trace, search.now])


@cache
def prepare(solver: Solver) -> None:
    """Compile or load every kernel that the solver uses, by running it on a tiny shop."""
    problem = ShopProblem.of([1, 1], [2, 3], 1, 0, worker_cost=10, backorder_cost=10)
    staffed_cell(ShopProblem.of(1, [2, 3, 4, 5], 1, 0, 10, 10), (0, 1, 2, 3), workers=4)
    solve(Costs(problem), solver, time_limit=3600, evaluations=200)
