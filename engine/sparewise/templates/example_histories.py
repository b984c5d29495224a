"""The simulated depot's parts whose past is no plain guide: seasons, a new part, an empty shelf and an overhaul."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from sparewise.arrays import Floats
from sparewise.intake.cells.dates import month_number, month_start
from sparewise.templates.example_fleet import AS_OF, MODELS, Row

Item = dict[str, Any]

# Each group's calendar months of heavy use, and its parts' use in such a month on the commoner model.
SEASONS = {
    "Heating": ((11, 12, 1, 2), {"Heater water valve": 9.0, "Demister motor": 2.5, "Auxiliary heater burner": 0.4}),
    "Air conditioning": (
        (6, 7, 8, 9),
        {"Condenser fan": 6.0, "Receiver drier": 4.0, "Air-conditioning compressor": 1.0},
    ),
}
OFF_SEASON_SHARE = 0.06
# The parts that each round of mid-life overhauls takes.
OVERHAUL = {"King pin kit, 12 m": 16, "Engine mount, 12 m": 24}


def add_histories(items: Mapping[str, Item], restock: Callable[[Item, Floats], None]) -> list[Row]:
    """`restock` gives an item a history, and stock to suit it. Gives the rows of Planned work."""
    random, now = np.random.RandomState(4), month_number(AS_OF)
    count = len(items["Refrigerant R134a"]["history"])
    calendar_month = np.arange(now - count, now) % 12 + 1
    for group, (busy, rates) in SEASONS.items():
        season = np.where(np.isin(calendar_month, busy), 1.0, OFF_SEASON_SHARE)
        parts = {
            f"{part}, {model}": rate * share
            for part, rate in rates.items()
            for model, share in zip(MODELS, (1.0, 0.45), strict=True)
        }
        for name, rate in (parts | ({"Refrigerant R134a": 70.0} if group == "Air conditioning" else {})).items():
            restock(items[name], random.poisson(rate * season).astype(float))
            items[name]["Season group"] = group

    new = items["USB charging socket"]
    new |= {"history": [0] * (count - 3) + new["history"][-3:], "Stocked since": month_start(now - 3)}
    empty = items["Wheel nut M22"]
    empty |= {"history": [*random.poisson(38, count - 3).tolist(), 0, 0, 0], "On hand": 0, "Reserved": None}

    work: list[Row] = []
    for name, units in OVERHAUL.items():
        items[name]["history"][-9] += units
        for day, job in ((month_start(now - 9), "first"), (AS_OF + timedelta(62), "second")):
            job = f"Mid-life overhaul, {job} eight buses"
            work.append({"Item": items[name]["Item"], "Date": day, "Quantity": units, "Job": job})
    return sorted(work, key=lambda row: str(row["Date"]))
