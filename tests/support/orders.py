"""One part, A, used 10 times a month, on 6 July 2026 with the stock figures of the day before."""

import pandas as pd

import sparewise
from tests.support.inputs import folder, table

JULY = {"As of": "2026-07-06", "Stock as of": "2026-07-05"}
MONTHS = [str(month) for month in pd.period_range(end="2026-06", periods=24, freq="M")]


def request(quantity, status="Ordered", **cells):
    """A keyword such as ordered_on gives the cell under that heading."""
    return {"Request": "R1", "Item": "A", "Quantity": quantity, "Status": status} | headed(cells)


def purchase(quantity, **cells):
    return {"Item": "A", "Quantity": quantity} | headed(cells)


def headed(cells):
    return {name.replace("_", " ").capitalize(): value for name, value in cells.items()}


def store(*items, requests=(), purchases=(), use=10, name="input", **sheets):
    items = [{"Item": "A", "Unit price": 20, "Lead time (days)": 30} | item for item in items]
    used = [
        ["Item", *MONTHS],
        *([name, *[use] * len(MONTHS)] for name in dict.fromkeys(item["Item"] for item in items)),
    ]
    lines = {"requests": requests, "purchase-orders": purchases}
    return folder(
        name,
        **{"items": table(*items), "consumption": used}
        | {name: table(*rows) for name, rows in lines.items() if rows}
        | sheets,
    )


def july(*items, settings=None, **sheets):
    return sparewise.plan(store(*items, **sheets), settings=JULY | (settings or {}))


def row(results, item="A"):
    return results["Plan"].set_index("Item").loc[item]


def warnings_about(results, item="A"):
    return " ".join(results["Problems"].query("Item == @item")["Problem"])
