"""The model against a simulated store that keeps a shelf and a list of deliveries, and knows nothing of states."""

import numpy as np
import pytest
from scipy import stats

from sparewise.demand.distribution import Forecast
from sparewise.stock.schedule.catalogue import Schedule
from sparewise.stock.schedule.outlook import ORDER_UP_TO, REORDER_AT, SIMPLE, solve_item
from sparewise.stock.schedule.problem import NO_SUPPLIER, CostRates, ScheduleProblem, Usage
from sparewise.stock.schedule.sizing import size_grid
from sparewise.stock.schedule.solutions import as_items
from sparewise.units import DAYS_PER_MONTH

RUNS = 20_000
ORDER_COST, SAFETY_COST = 150.0, 50.0
USUAL = {
    "mean": 2, "variance": 2, "parts": 0, "lead": 1, "holding": 3, "stock_out": 200, "per_unit": False,
    "safety": 0, "position": 3, "pack": 1, "least": 0, "most": np.inf,
}  # fmt: skip
# Demand is per month, and the lead time is in half months.
CASES = {
    "Poisson": {},
    "no lead time": {"lead": 0, "position": -9},
    "long-tailed, a year away": {"mean": 0.5, "variance": 4, "lead": 25, "holding": 6},
    "packs and a minimum": {"mean": 4, "variance": 12, "pack": 6, "least": 10, "lead": 4},
    "a maximum": {"mean": 3, "variance": 6, "most": 6, "lead": 3},
    "per unit, with safety stock": {"per_unit": True, "stock_out": 40, "safety": 4.5, "lead": 6},
    "binomial": {"mean": 3, "parts": 10, "lead": 2, "stock_out": 10_000},
    "overstocked": {"position": 400},
    "in lots": {"mean": 900, "variance": 40_000, "holding": 0.05, "lead": 5, "position": 2500, "pack": 25},
}


def problem_of(case):
    def one(name):
        return np.array([float(case[name])])

    no = np.zeros(1, dtype=bool)
    forecast = Forecast.nothing(1)
    forecast.rate[:], forecast.variance[:] = case["mean"], case["variance"]
    usage = Usage.of(forecast, one("lead") * DAYS_PER_MONTH / 2, DAYS_PER_MONTH, one("parts"), certain=False)
    holding, order = one("holding") / DAYS_PER_MONTH, np.array([ORDER_COST])
    rates = CostRates(holding, one("stock_out"), case["per_unit"], order, one("safety"), SAFETY_COST, DAYS_PER_MONTH)
    limits = one("pack"), one("least"), one("most")
    return ScheduleProblem(usage, rates, one("position"), np.zeros(1), *limits, np.array([NO_SUPPLIER]), no)


def demand_over(case, months):
    mean, variance = case["mean"] * months, case["variance"] * months
    if case["parts"]:
        return stats.binom(round(case["parts"] * months), case["mean"] / case["parts"])
    return stats.poisson(mean) if mean == variance else stats.nbinom(mean**2 / (variance - mean), mean / variance)


def simulate(case, steps, shortfall):
    """Each run's costs by kind and its units bought. `shortfall(step, position, demand so far)` is the policy."""
    lead, halves = case["lead"], 2 * steps + case["lead"]
    demand = demand_over(case, 0.5).rvs((12 + halves, RUNS), random_state=1)
    shelf, due = np.full(RUNS, float(case["position"])), np.zeros((halves, RUNS))
    totals = {kind: np.zeros(RUNS) for kind in ("Holding", "Stock-out", "Ordering", "Safety stock", "Units")}
    for half in range(halves):
        if half % 2 == 0 and half < 2 * steps:
            gap = shortfall(half // 2, shelf + due[half:].sum(axis=0), demand[: 12 + half])
            packs = np.minimum(np.ceil(np.maximum(gap, case["least"]) / case["pack"]), case["most"] / case["pack"])
            due[half + lead] = np.where(gap > 0, packs * case["pack"], 0)
            totals["Ordering"] += ORDER_COST * (gap > 0)
            totals["Units"] += due[half + lead]
        shelf += due[half]
        if half >= lead and (half - lead) % 2 == 0:
            totals["Holding"] += case["holding"] * np.maximum(shelf, 0) / 2
        shelf -= demand[12 + half]
        if half >= lead and (half - lead) % 2 == 1:
            totals["Holding"] += case["holding"] * np.maximum(shelf, 0) / 2
            totals["Stock-out"] += case["stock_out"] * (np.maximum(-shelf, 0) if case["per_unit"] else shelf < 0)
            if case["safety"]:
                totals["Safety stock"] += SAFETY_COST * np.clip(1 - shelf / case["safety"], 0, 1)
    return totals


def by_levels(reorder_at, order_up_to):
    return lambda step, position, _: np.where(position <= reorder_at[step], order_up_to[step] - position, 0)


@pytest.mark.parametrize("name", CASES)
def test_following_the_levels_costs_what_was_expected(name):
    case, every = USUAL | CASES[name], np.ones(1, dtype=bool)
    schedule = Schedule(problem_of(case), every, every, np.zeros(1), 0, 20)
    assert schedule.simple.all()
    assert (schedule.lot[0] > 1) == (name == "in lots")
    simulated = simulate(case, 12, by_levels(schedule.reorder_at[0], schedule.order_up_to[0]))
    expected = {kind: by_step.sum() for kind, by_step in (schedule.costs() | {"Units": schedule.ordered}).items()}
    for kind, runs in simulated.items():
        coarseness = 0.03 * sum(schedule.costs().values()).sum() if name == "in lots" else 1e-3
        assert runs.mean() == pytest.approx(expected[kind], rel=1e-3, abs=4 * stats.sem(runs) + coarseness), kind


@pytest.mark.parametrize("name", CASES)
def test_neither_periodic_nor_the_rule_of_thumb_costs_less(name):
    case = USUAL | CASES[name]
    problem, cover = problem_of(case), 1 + case["lead"] / 2
    (item,) = as_items(problem, size_grid(problem))
    outlook = solve_item(item, item.depth, item.steps)[1]
    assert outlook[:, SIMPLE].all()

    def cost(policy):
        return sum(runs.mean() for kind, runs in simulate(case, item.steps, policy).items() if kind != "Units")

    least, periodic = (
        cost(by_levels(outlook[:, REORDER_AT], outlook[:, ORDER_UP_TO])),
        demand_over(case, cover).ppf(0.95),
    )
    assert least <= cost(lambda step, position, _: periodic - position)
    assert least <= cost(lambda step, position, past: np.ceil(past[-12:].sum(axis=0) / 6 * (cover + 1)) - position)
