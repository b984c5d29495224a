"""A Season group's indices. The group is tested as one item, whose use is that of all its members."""

import numpy as np

from sparewise.arrays import Floats, Integers
from sparewise.demand.course import YEAR
from sparewise.demand.patterns.choice import FEWEST_DEMANDS, error_ratio
from sparewise.demand.patterns.seasons import fit_season, recent_months

NO_GROUP = -1
# The clerk has named the group, and there are few of them, so less evidence is asked than of one item.
GROUP_EVIDENCE, GROUP_LOSS = 2.0, 1.0
# No issue counts as more than this many of its item's usual ones, and no item as more than this many rare ones.
LARGEST_ISSUE, BUSIEST_MEMBER = 4.0, 2.0


def group_seasons(history: Floats, groups: Integers) -> Floats:
    """For each item, its group's indices from the month after the history; all 1 where there are none."""
    shared = np.ones((len(history), YEAR))
    members = np.flatnonzero((groups != NO_GROUP) & (history > 0).any(axis=1))
    members = members[np.argsort(groups[members], kind="stable")]
    for rows in np.split(members, np.flatnonzero(np.diff(groups[members])) + 1) if len(members) else ():
        months = recent_months(_together(history[rows]))
        season = fit_season(months)
        plain = season.evidence >= GROUP_EVIDENCE and (months > 0).sum() >= FEWEST_DEMANDS
        if plain and error_ratio(months, season.unseen) < GROUP_LOSS:
            shared[rows] = season.indices
    return shared


def _together(history: Floats) -> Floats:
    """Each month's use, as a share of what the members that were then stocked usually use."""
    sizes = np.nansum(history, axis=1, keepdims=True) / (history > 0).sum(axis=1, keepdims=True)
    shares = np.minimum(history / sizes, LARGEST_ISSUE) * np.minimum(np.sqrt(sizes), BUSIEST_MEMBER)
    usual = (~np.isnan(shares) * np.nanmean(shares, axis=1, keepdims=True)).sum(axis=0)
    return np.nansum(shares, axis=0) / np.where(usual > 0, usual, np.nan)
