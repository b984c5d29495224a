"""Preparing monthly consumption for forecasting."""

import numpy as np

from sparewise.arrays import Floats, kernel
from sparewise.units import TOLERANCE


def net_returns(history: Floats) -> Floats:
    """Take each negative month off the latest earlier issues, so that no month is negative.

    A return with no earlier issue left to cancel is dropped: it was issued before the history began.

    >>> net_returns(np.array([[5.0, -3, 4]])).tolist()
    [[2.0, 0.0, 4.0]]
    """
    netted = np.array(history, dtype=np.float64, order="C")
    _net_in_place(netted)
    return netted


@kernel
def _net_in_place(history: Floats) -> None:
    for row in history:
        returned = 0.0
        for month in range(len(row) - 1, -1, -1):
            if not np.isnan(row[month]):
                net = row[month] - returned
                returned = max(-net, 0.0)
                row[month] = net if net > TOLERANCE else 0.0


@kernel
def counted_months(row: Floats) -> Floats:
    """One item's history without the months to leave out."""
    counted = np.empty(len(row))
    count = 0
    for quantity in row:
        if not np.isnan(quantity):
            counted[count] = quantity
            count += 1
    return counted[:count]
