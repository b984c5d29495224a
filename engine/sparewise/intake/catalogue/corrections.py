"""What is known beside the finished months, and changes what they say: later reversals, and Stocked since."""

from typing import NamedTuple

import numpy as np

from sparewise.arrays import Flags, Floats
from sparewise.demand.history import MONTHS_TO_REVERSE
from sparewise.intake.catalogue.items import OpenItems
from sparewise.intake.cells.dates import month_numbers
from sparewise.units import TOLERANCE


class Reversal(NamedTuple):
    item: int
    column: int
    units: float


def cancel_reversed(quantities: Floats, since: Floats) -> tuple[Floats, tuple[Reversal, ...]]:
    """Where more has come back `since` the last month than went out, take it off the latest month that holds as much.

    If none does, it is no reversal of a recent issue, and waits until its own month is finished.
    """
    reversals = []
    for item in np.flatnonzero(since < -TOLERANCE).tolist():
        holding = np.flatnonzero(quantities[item] >= -since[item] - TOLERANCE)
        if len(holding) and holding[-1] >= quantities.shape[1] - MONTHS_TO_REVERSE:
            reversals.append(Reversal(item, int(holding[-1]), float(-since[item])))
    corrected = quantities.copy() if reversals else quantities
    for item, column, units in reversals:
        corrected[item, column] -= units
    return corrected, tuple(reversals)


def from_first_stocked(quantities: Floats, first_month: int, items: OpenItems, recorded: Flags) -> Floats:
    """Leave out the idle months before Stocked since. Any use before it shows that the date is not the whole truth."""
    rows = np.flatnonzero(~np.isnan(items["Stocked since"]))
    if not len(rows):
        return quantities
    count, used = quantities.shape[1], quantities[rows] > 0
    stocked, first_use = np.zeros((2, len(items)), dtype=np.int64)
    stocked[rows] = month_numbers(items["Stocked since"][rows]) - first_month
    first_use[rows] = np.where(used.any(axis=1), used.argmax(axis=1), count)
    items.warn_each(
        (first_use < stocked) & (first_use < count),
        "Stocked since",
        "Consumption shows use before this day. Mend the date, or type x in the months that should not count.",
        "The months count from its first use.",
    )
    first = np.minimum(stocked, first_use)
    too_new = first >= count
    items.warn_each(
        too_new & recorded & ~np.isin(items["Item"], items["Replaced by"][items["Replaced by"] != None]),  # noqa: E711
        "Stocked since",
        "This part has no finished month yet. Until it has, give it a Min and a Max and the Min-max policy.",
        "No use is forecast.",
    )
    return np.where((np.arange(count) < first[:, None]) & ~too_new[:, None], np.nan, quantities)
