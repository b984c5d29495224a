"""Months that are legal, but so large that they are probably slips."""

import numpy as np

from sparewise.arrays import Floats
from sparewise.intake.tables.table import Table

SPIKE = 100


def spikes(quantities: Floats) -> list[tuple[int, int]]:
    """Each row's largest month, where it is a hundred times the mean of at least two other months with use."""
    used = np.where(quantities > 0, quantities, 0)
    largest, others = used.max(axis=1), (used > 0).sum(axis=1) - 1
    rows = np.flatnonzero((others >= 2) & (largest * others >= SPIKE * (used.sum(axis=1) - largest)))
    return list(zip(rows.tolist(), used[rows].argmax(axis=1).tolist(), strict=True))


def warn_of_spike(table: Table, row: int, column: str | int) -> None:
    table.problems.warn(
        table.place(row, column),
        "This is over a hundred times the item's usual month. Mend it, or type x to leave a one-off out.",
        "It raises the forecast, unless another warning calls it a one-off.",
        table["Item"][row],
    )
