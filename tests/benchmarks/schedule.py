"""Order schedule: one item against pymdptoolbox, and a catalogue of 13,000 simulated items.

Run `python tests/benchmarks/schedule.py` with pymdptoolbox installed.
"""

import contextlib
import io
import os
import time
import timeit

import numpy as np
import pandas as pd
from scipy import stats

from sparewise.demand.distribution import Forecast
from sparewise.files.grid import Book, Grid
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.source import Source
from sparewise.jobs.schedule.job import order_schedule
from sparewise.planning.least_cost import LeastCost
from sparewise.planning.supply.dated import count_supply
from sparewise.stock.schedule.induction import OrderRules, induce
from sparewise.stock.schedule.item import Item, level_path, stock_costs, tabulate

ITEMS, MONTHS = 13_000, 60
STEPS, DEPTH = 36, 2
HOLDING, STOCK_OUT, ORDER, MEAN, LEAD_STEPS = 0.5, 200.0, 150.0, 4.0, 2


def ours(states):
    """From the item's figures to its policy, tables included. The variance of demand is twice its mean."""
    moments = [MEAN * span * factor for span in (1, LEAD_STEPS, LEAD_STEPS + 1) for factor in (1, 2)]
    rules = OrderRules(1, 1, states, DEPTH)
    item = Item(*moments, False, False, HOLDING, STOCK_OUT, 0.0, ORDER, 0.0, 0.0, 1.0, DEPTH, states, *rules, STEPS)
    exposures, demand = tabulate(item, states, level_path(item))
    return induce(stock_costs(item, exposures), demand, np.array([ORDER]), 0.0, rules, STEPS)


def peer(states):
    """The same item, built from SciPy's distributions. Action a orders a units."""
    from mdptoolbox.mdp import FiniteHorizon

    units, state = np.arange(500), np.arange(states)
    step, lead, cover = (stats.nbinom(MEAN * span, 0.5) for span in (1, LEAD_STEPS, LEAD_STEPS + 1))
    shelf = np.maximum(np.subtract.outer(state - DEPTH, units), 0) @ (lead.pmf(units) + cover.pmf(units)) / 2
    cost = HOLDING * shelf + STOCK_OUT * cover.sf(state - DEPTH)
    moves = step.pmf(np.subtract.outer(state, state))
    moves[:, 0] = step.sf(state - 1)
    moves /= moves.sum(axis=1, keepdims=True)
    reached = np.add.outer(state, state)
    allowed, reached = (reached >= DEPTH) & (reached < states), np.minimum(reached, states - 1)
    with contextlib.redirect_stdout(io.StringIO()):
        return FiniteHorizon(moves[reached], np.where(allowed, -cost[reached] - ORDER * (state > 0), -1e9), 1, STEPS)


def compare_one_item(states):
    theirs, (values, orders) = peer(states), ours(states)
    their_time = min(timeit.repeat(theirs.run, number=1, repeat=7))
    our_time = min(timeit.repeat(lambda: ours(states), number=20, repeat=7)) / 20
    np.testing.assert_allclose(values, -theirs.V.T, rtol=1e-8)
    np.testing.assert_array_equal(orders, theirs.policy.T)
    print(
        f"One item, {states} states, {STEPS} steps: {our_time * 1e3:.3f} ms against {their_time * 1e3:.1f} ms, "
        f"{their_time / our_time:.0f} times as fast, with the same orders and costs"
    )


def simulated_source():
    random = np.random.default_rng(0)
    how_often, how_much = random.beta(0.8, 2, (ITEMS, 1)), random.lognormal(1, 1.2, (ITEMS, 1))
    history = (random.random((ITEMS, MONTHS)) < how_often) * np.ceil(random.exponential(how_much, (ITEMS, MONTHS)))
    names = [f"P{number}" for number in range(ITEMS)]
    items = {
        "Item": names,
        "Supplier": [f"S{number}" for number in random.zipf(1.3, ITEMS) % 400],
        "Unit price": random.lognormal(3, 2, ITEMS).round(2) + 0.01,
        "Lead time (days)": random.lognormal(4, 1, ITEMS).clip(1, 1000).round(),
        "On hand": random.poisson(6 * history.mean(axis=1)),
        "Pack size": random.choice([1, 1, 1, 5, 10, 50], ITEMS),
        "Criticality": random.choice(["Critical", "Normal"], ITEMS, p=[0.15, 0.85]),
    }
    months = [str(month) for month in pd.period_range(end="2025-12", periods=MONTHS, freq="M")]
    book = Book()
    book.put(Grid.of("Items", [list(items), *pd.DataFrame(items).to_numpy().tolist()]))
    rows = ([name, *row] for name, row in zip(names, history.tolist(), strict=True))
    book.put(Grid.of("Consumption", [["Item", *months], *rows]))
    return Source(book, {"As of": "2026-01-05"})


def time_catalogue():
    catalogue, forecast = read_catalogue(simulated_source()), Forecast.nothing(ITEMS)
    forecast.rate[:], forecast.doubt[:] = catalogue.history.mean(axis=1), 0.2
    forecast.variance[:] = np.maximum(catalogue.history.var(axis=1), 1.01 * forecast.rate)
    position = count_supply(catalogue)[1].position
    LeastCost(catalogue, forecast, np.arange(ITEMS) < 10, position)
    start, busy = time.perf_counter(), time.process_time()
    best = LeastCost(catalogue, forecast, np.ones(ITEMS, dtype=bool), position)
    print(
        f"{ITEMS:,} items with negative binomial demand, {best.modelled.sum():,} scheduled: "
        f"{time.perf_counter() - start:.1f} s on {os.cpu_count()} cores ({time.process_time() - busy:.1f} s of work)"
    )
    source, start = simulated_source(), time.perf_counter()
    rows = len(order_schedule(source).tables[0].frame)
    print(f"The whole job, from cells to {rows:,} rows, without writing a file: {time.perf_counter() - start:.1f} s")


def main():
    for states in (60, 100, 192):
        compare_one_item(states)
    time_catalogue()


if __name__ == "__main__":
    main()
