"""The simulated depot's requests, and the orders that its suppliers have delivered. All are invented."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from sparewise.choices import RequestStatus
from sparewise.templates.example_fleet import AS_OF, Row

Item = Mapping[str, Any]
# How long each takes, as a multiple of the stated lead time, and how unevenly. The others keep their word.
SLOW_SUPPLIERS = {"Coachcraft Panels": (1.35, 0.3), "Meridian Diesel": (1.05, 0.2)}


def requests(items: Mapping[str, Item]) -> list[Row]:
    """`items` are by description."""
    ordered = {"Purchase order": "4500871", "Ordered on": AS_OF - timedelta(27)}
    received = {"Purchase order": "4500872", "Received": 36, "Received on": AS_OF - timedelta(12)}
    return [
        {"Request": f"REQ-{AS_OF - timedelta(age):%Y%m%d}-01", "Date": AS_OF - timedelta(age), "Status": str(status)}
        | {heading: items[name][heading] for heading in ("Item", "Description", "Supplier", "Unit price")}
        | {"Quantity": quantity, "Value": round(quantity * items[name]["Unit price"], 2)}
        | progress
        for name, quantity, age, status, progress in (
            ("Engine oil filter, 12 m", 36, 29, RequestStatus.RECEIVED, ordered | received),
            ("Side window glass, 12 m", 3, 29, RequestStatus.ORDERED, ordered | {"Due": AS_OF + timedelta(35)}),
            ("Fuel injector, 12 m", 6, 6, RequestStatus.AWAITING_APPROVAL, {}),
        )
    ]


def delivered_orders(items: Sequence[Item]) -> list[Row]:
    lines = sorted(_delivered(items, np.random.RandomState(3)), key=lambda line: str(line["Ordered on"]))
    return [line | {"Order": str(4500600 + number)} for number, line in enumerate(lines)]


def _delivered(items: Sequence[Item], random: np.random.RandomState) -> Iterator[Row]:
    for item in items[::3]:
        stated, ordered_on = item["Lead time (days)"], AS_OF - timedelta(int(random.randint(200, 540)))
        multiple, unevenness = SLOW_SUPPLIERS.get(item["Supplier"], (0.9, 0.1))
        days = round(stated * multiple * random.lognormal(0, unevenness))
        quantity = item["Pack size"] * max(round((item["Max"] - item["Min"]) / item["Pack size"]), 1)
        yield {"Item": item["Item"], "Supplier": item["Supplier"], "Quantity": quantity, "Received": quantity} | {
            "Ordered on": ordered_on,
            "Due": ordered_on + timedelta(stated),
            "Received on": ordered_on + timedelta(days),
        }
