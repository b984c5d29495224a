"""Scoring levels on months that they were not set from."""

import numpy as np
import pandas as pd

import sparewise
from tests.support.inputs import AS_OF, months

SERVICES = np.array([0.90, 0.95, 0.99])
QUARTER = 3
HELD_BACK = (12, 9, 6, 3)


def quarters(history):
    return np.lib.stride_tricks.sliding_window_view(history, QUARTER, axis=1).sum(axis=2)


def planned_levels(history, items=None, services=SERVICES, method="Auto"):
    """What Plan orders gives for a quarter. `items` holds further columns of Items."""
    names = [f"P{number:06}" for number in range(len(history))]
    tables = {"consumption": pd.DataFrame(history, columns=months(history.shape[1])).assign(Item=names)}
    tables["items"] = pd.DataFrame({"Item": names, "Lead time (days)": QUARTER * 30.4375 - 30, **(items or {})})
    settings = {"As of": AS_OF[:-2] + "01", "Policy": "Periodic", "Method": method}
    plans = (sparewise.plan(settings=settings | {"Service level": each}, **tables)["Plan"] for each in services)
    return np.column_stack([plan.set_index("Item").loc[names, "Base-stock level"] for plan in plans]).astype(float)


def score(history, set_levels, services=SERVICES):
    """The mean pinball loss at each service, in units of an item's mean quarter with use; and how often it sufficed.

    `set_levels` is given the history of every item before each cut. Those unused until then are not scored.
    """
    misses = []
    for held_back in HELD_BACK:
        before = history[:, :-held_back]
        used = before.any(axis=1)
        levels = np.ceil(np.maximum(set_levels(before)[used], 0) - 1e-9)
        past = quarters(before[used])
        usual = np.maximum(past.sum(axis=1) / (past > 0).sum(axis=1), 1)
        came = history[used, -held_back:][:, :QUARTER].sum(axis=1).round(6)
        misses.append((came[:, None] - levels) / usual[:, None])
    short = np.concatenate(misses)
    return np.where(short > 0, services * short, (services - 1) * short).mean(axis=0), (short <= 0).mean(axis=0)


def real_history(reference, name):
    table = pd.read_csv(reference / "demand" / name / "consumption.csv", index_col="Item")
    return table.fillna(0).clip(lower=0).to_numpy(float)
