"""`sparewise import` on a million movements, as a whole process, beside the bare call of `pandas.read_csv`."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from tests.benchmarks.timing import process

MOVEMENTS, ITEMS = 1_000_000, 13_000


def write_movements(folder):
    chance = np.random.default_rng(0)
    items = pd.Series(chance.integers(100_000, 100_000 + ITEMS, MOVEMENTS)).astype(str)
    stamps = pd.Timestamp("2023-01-01") + pd.to_timedelta(np.sort(chance.integers(0, 1096 * 86_400, MOVEMENTS)), "s")
    units = pd.Series(chance.integers(1, 12, MOVEMENTS))
    types = chance.choice([261, 201, 262, 101, 311], MOVEMENTS, p=[0.6, 0.2, 0.02, 0.1, 0.08])
    numbers = pd.Series(np.arange(MOVEMENTS)).astype(str).str.zfill(7)
    exports = {
        "Plain list": {"Item": "P" + items, "Date": stamps.date, "Quantity": units},
        "SAP MB51": {
            "Material": items.str.zfill(18),
            "Plant": 1000,
            "Storage Location": "0001",
            "Movement Type": types,
            "Material Document": np.arange(MOVEMENTS) + 4_900_000_000,
            "Posting Date": stamps.strftime("%d.%m.%Y"),
            "Quantity": units.astype(str) + np.where(np.isin(types, [262, 101]), "", "-"),
        },
        "Maximo": {"ITEMNUM": "P" + items, "TRANSDATE": stamps, "QUANTITY": -units, "ISSUETYPE": "ISSUE"},
        "ERPNext": {
            "Date": stamps,
            "Item": "P" + items,
            "In Qty": np.where(types == 101, units, 0),
            "Out Qty": np.where(types == 101, 0, -units),
            "Warehouse": np.where(types == 311, "Depot", "Stores"),
            "Voucher Type": np.where(types == 101, "Purchase Receipt", "Stock Entry"),
            "Voucher #": "STE-" + numbers,
        },
        "Odoo": {
            "Date": stamps,
            "Reference": "WH/OUT/" + numbers,
            "Product": "[P" + items + "] Part",
            "From": np.where(types == 101, "Partners/Vendors", "WH/Stock"),
            "To": np.where(types == 101, "WH/Stock", "Partners/Customers"),
            "Quantity": units,
            "Unit": "Units",
            "Status": "Done",
        },
    }
    for name, columns in exports.items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)


def main():
    with TemporaryDirectory() as name:
        folder = Path(name)
        process("-c", f"from {__name__} import *; write_movements(Path({name!r}))")
        exports, tiny = sorted(folder.glob("*.csv")), folder / "tiny.txt"
        tiny.write_text("Item,Date,Quantity\nA,2025-12-01,1\n")
        # They take turns, so that a busy spell slows them alike.
        rounds = [{each: (*imported(each, folder), bare_read(each)) for each in (tiny, *exports)} for _ in range(3)]
        best = {export: np.min([each[export] for each in rounds], axis=0) for export in rounds[0]}
        start_up = best.pop(tiny)[0]
        print(f"Start-up, on one row: {start_up:.2f} s")
        for export, (ours, memory, theirs) in best.items():
            print(
                f"{export.stem}: import {ours:.2f} s, {memory:.2f} GiB; read_csv {theirs:.2f} s; "
                f"{(ours - start_up) / theirs:.1f} times without start-up, where the aim is 8 or less"
            )


def bare_read(export):
    """The call alone, but in a new process as ours is: memory that was used before is quicker to fill."""
    code = f"import pandas, timeit; print(timeit.timeit(lambda: pandas.read_csv({str(export)!r}), number=1))"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def imported(export, folder):
    return process("-m", "sparewise", "import", export, "--out", folder / "out.xlsx", "--set", "As of=2026-01-05")
