"""Months at the end of a history whose issues have not been posted yet: the whole catalogue falls at once."""

import numpy as np

from sparewise.arrays import Floats
from sparewise.demand.course import YEAR

FEWEST_BEFORE, FEWEST_ITEMS = 3, 3
# A catalogue with this many demands a month cannot fall by a few parts' bad luck.
LARGE = 10
# For a small catalogue and a large one: the share of the usual below which a month is suspect, and how many may be.
LOW_SHARE, MOST_MONTHS = (0.25, 0.55), (2, 6)
DEVIATIONS = 3.0
# One issue counts as at most this many of the item's usual ones.
MOST_PER_ITEM = 2.0


def unposted_months(history: Floats) -> tuple[int, float]:
    """How many there are, and the share of the usual use that they hold.

    Each item's use is counted in its own usual quantity, so that litres do not drown pieces.
    """
    recent = history[:, -(YEAR + max(MOST_MONTHS)) :]
    recent = recent[(recent > 0).any(axis=1)]
    if len(recent) < FEWEST_ITEMS:
        return 0, 1.0
    sizes = np.nansum(recent, axis=1) / (recent > 0).sum(axis=1)
    demands, counted = np.minimum(recent / sizes[:, None], MOST_PER_ITEM), ~np.isnan(recent)
    usual_each = np.nanmean(demands, axis=1)
    with np.errstate(invalid="ignore"):
        activity = np.nansum(demands, axis=0) / (usual_each @ counted) * usual_each.sum()
    for count in range(min(max(MOST_MONTHS), len(activity) - FEWEST_BEFORE), 0, -1):
        before, suspect = activity[:-count][-YEAR:], activity[-count:]
        known = before[~np.isnan(before)]
        if len(known) < FEWEST_BEFORE or np.isnan(suspect).all():
            continue
        usual, highest = float(np.median(known)), np.nanmax(suspect)
        large = usual >= LARGE
        spread = 1.48 * np.median(np.abs(known - usual))
        low = highest < min(LOW_SHARE[large] * usual, usual - DEVIATIONS * spread)
        # A depot that shuts every August was as quiet a year ago.
        yearly = len(before) == YEAR and not highest < LOW_SHARE[large] * np.nan_to_num(before[:count], nan=usual).min()
        if low and not yearly and count <= MOST_MONTHS[large] and usual >= FEWEST_ITEMS - 1:
            return count, float(np.nanmean(suspect) / usual)
    return 0, 1.0
