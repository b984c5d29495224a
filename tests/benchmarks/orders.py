"""What order lines add to a plan's time, and the service that learned lead times keep."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from tests.benchmarks.planning import catalogue
from tests.benchmarks.timing import process
from tests.support.lead_times import real_lead_times, service_given

ITEMS, LINES = 13_000, 100_000


def write_inputs(folder):
    sheets, random = catalogue(ITEMS), np.random.default_rng(1)
    items, today = sheets["Items"].sample(LINES, replace=True, random_state=1), pd.Timestamp.now().normalize()
    stated, ordered = (
        items["Lead time (days)"].to_numpy(),
        today - pd.to_timedelta(random.integers(1, 1096, LINES), "D"),
    )
    received = ordered + pd.to_timedelta(np.round(stated * random.lognormal(0, 0.3, LINES)), "D")
    lines = items[["Supplier"]].assign(Quantity=random.integers(1, 20, LINES), Order=np.arange(LINES) // 4)
    lines = lines.assign(**{"Ordered on": ordered, "Due": ordered + pd.to_timedelta(stated, "D")})
    lines["Received on"] = received.where(received < today)
    for name, extra in (("without", {}), ("with", {"Purchase-orders": lines})):
        (folder / name).mkdir()
        for sheet, frame in (sheets | extra).items():
            frame.to_csv(folder / name / f"{sheet.lower()}.csv")


def time_lines():
    with TemporaryDirectory() as name:
        folder = Path(name)
        process("-c", f"from {__name__} import *; write_inputs(Path({name!r}))")
        for out in ("out", "out.xlsx"):
            options = "--out", folder / out, "--set", "Learn lead times=yes"
            runs = [
                [process("-m", "sparewise", "plan", folder / each, *options)[0] for each in ("without", "with")]
                for _ in range(3)
            ]
            without, with_lines = np.min(runs, axis=0)
            print(f"CSV to {out}: {without:.1f} s; with {LINES:,} order lines {with_lines:.1f} s")


def main():
    time_lines()
    if folder := os.environ.get("SPAREWISE_REFERENCE_DATA"):
        days = real_lead_times(Path(folder))
        earlier = {name: each[: len(each) * 2 // 3] for name, each in days.items()}
        later = {name: each[len(each) * 2 // 3 :] for name, each in days.items()}
        for case, past, future in (
            ("Suppliers stay as they were", days, days),
            ("Their real later lines", earlier, later),
        ):
            runs = pd.DataFrame([service_given(past, future, seed) for seed in range(5)])
            print(f"{case} ({len(days)} suppliers): {runs['yes'].mean():.1%} learned; {runs['no'].mean():.1%} stated")
