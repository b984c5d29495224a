"""Monthly indices: use = baseline × index, where the baseline is the mean of the twelve months around.

An index is a calendar month's use over its baseline, in the last four years. The twelve are split into a yearly wave,
a half-yearly wave and the rest, and each part is shrunk towards none by the share of it that noise would explain.
So a smooth swing survives noisy months, and a sharp one survives if the years agree.
"""

import math
from typing import NamedTuple

import numpy as np

from sparewise.arrays import Floats, kernel
from sparewise.demand.course import YEAR
from sparewise.demand.history import first_use, tally

FEWEST_MONTHS, MOST_MONTHS = 2 * YEAR, 4 * YEAR
# So many idle months at the start are a part that was not stocked yet, and no off season.
NOT_YET_STOCKED = 11
LOWEST_INDEX = 0.02
_ANGLES = 2 * np.pi * np.arange(YEAR) / YEAR
_WAVES = np.array([[np.cos(_ANGLES), np.sin(_ANGLES)], [np.cos(2 * _ANGLES), np.sin(2 * _ANGLES)]])
# The degrees of freedom of the two waves and of the rest.
_FREEDOM = (2.0, 2.0, 7.0)


class Season(NamedTuple):
    """`indices` are from the month after the history. `unseen` has each past month's index, from the other years alone.

    `evidence` is a normal score against there being no season. A month's variance is `noise` × its baseline.
    """

    indices: Floats
    unseen: Floats
    evidence: float
    baseline: Floats
    noise: float


@kernel
def recent_months(row: Floats) -> Floats:
    """The months that seasons and trends are judged on."""
    first = max(len(row) - MOST_MONTHS, 0)
    while first < len(row) and np.isnan(row[first]):
        first += 1
    used = first + first_use(row[first:])
    return row[used:] if used - first >= NOT_YET_STOCKED else row[first:]


@kernel
def fit_season(months: Floats) -> Season:
    """No season, if there are under two years."""
    count = len(months)
    unseen = np.ones(count)
    baseline = _baseline(months) if count >= FEWEST_MONTHS else np.zeros(count)
    freedom = tally(baseline).demands - YEAR - count / YEAR + 1
    if freedom < YEAR / 2:
        return Season(np.ones(YEAR), unseen, 0.0, baseline, 0.0)
    ratios, squares = _ratios(months, baseline, count, count), 0.0
    for month in range(count):
        if baseline[month] > 0:
            squares += (months[month] - baseline[month] * ratios[(month - count) % YEAR]) ** 2 / baseline[month]
    # The variance that noise gives each of the twelve ratios.
    chance = max(squares / freedom * YEAR / tally(baseline).total, 1e-12)
    parts, kept, power = _parts(ratios), np.zeros(3), np.zeros(3)
    for part in range(3):
        power[part] = tally(parts[part]).squares / chance
        kept[part] = max(1 - _FREEDOM[part] / power[part], 0.0)
    evidence = max(_normal_score(power[0] / 2, 2.0, freedom), _normal_score(tally(power).total / 11, 11.0, freedom))
    for end in range(count, 0, -YEAR):
        index = _shrunk(_ratios(months, baseline, end - YEAR, end), kept)
        for month in range(max(end - YEAR, 0), end):
            unseen[month] = index[(month - count) % YEAR]
    return Season(_shrunk(ratios, kept), unseen, evidence, baseline, squares / freedom)


@kernel
def _baseline(months: Floats) -> Floats:
    """It runs on in a straight line over the first and last half year, or a trend would pass for a season.

    It is 0 for a month that is left out.
    """
    means = _yearly_means(months)
    early, late = (means[YEAR] - means[0]) / YEAR, (means[-1] - means[-1 - YEAR]) / YEAR
    baseline = np.zeros(len(months))
    for month in range(len(months)):
        if not np.isnan(months[month]):
            at = month - (YEAR - 1) / 2
            if at < 0:
                baseline[month] = max(means[0] + at * early, means[0] / 4)
            elif at > len(means) - 1:
                baseline[month] = max(means[-1] + (at - len(means) + 1) * late, means[-1] / 4)
            else:
                baseline[month] = (means[int(at)] + means[int(at) + 1]) / 2
    return baseline


@kernel
def _yearly_means(months: Floats) -> Floats:
    """Of each twelve months in a row. One that is left out is taken to be like the same month of the other years."""
    filled, means = months.copy(), np.zeros(len(months) - YEAR + 1)
    for month in range(len(months)):
        if np.isnan(months[month]):
            alike = tally(months[month % YEAR :: YEAR].copy())
            filled[month] = alike.mean if alike.months else tally(months).mean
    for first in range(len(means)):
        means[first] = tally(filled[first : first + YEAR]).mean
    return means


@kernel
def _ratios(months: Floats, baseline: Floats, hidden_from: int, hidden_to: int) -> Floats:
    """Use over baseline, by calendar month. A month that no year shows is taken to lie between its neighbours."""
    used, expected, ratios = np.zeros(YEAR), np.zeros(YEAR), np.ones(YEAR)
    for month in range(len(months)):
        if baseline[month] > 0 and not hidden_from <= month < hidden_to:
            used[(month - len(months)) % YEAR] += months[month]
            expected[(month - len(months)) % YEAR] += baseline[month]
    for month in range(YEAR):
        before, after = month - 1, (month + 1) % YEAR
        if expected[month]:
            ratios[month] = used[month] / expected[month]
        elif expected[before] + expected[after]:
            ratios[month] = (used[before] + used[after]) / (expected[before] + expected[after])
    return ratios


@kernel
def _parts(ratios: Floats) -> Floats:
    parts, mean = np.zeros((3, YEAR)), tally(ratios).mean
    for wave in range(2):
        for phase in range(2):
            height = 0.0
            for month in range(YEAR):
                height += ratios[month] * _WAVES[wave, phase, month] * 2 / YEAR
            for month in range(YEAR):
                parts[wave, month] += height * _WAVES[wave, phase, month]
    for month in range(YEAR):
        parts[2, month] = ratios[month] - mean - parts[0, month] - parts[1, month]
    return parts


@kernel
def _shrunk(ratios: Floats, kept: Floats) -> Floats:
    parts, mean, index = _parts(ratios), tally(ratios).mean, np.ones(YEAR)
    for month in range(YEAR if mean > 0 else 0):
        swing = kept[0] * parts[0, month] + kept[1] * parts[1, month] + kept[2] * parts[2, month]
        index[month] = max(1 + swing / mean, LOWEST_INDEX)
    scale = tally(index).mean
    for month in range(YEAR):
        index[month] /= scale
    return index


@kernel
def _normal_score(ratio: float, above: float, below: float) -> float:
    """Paulson's approximation, for an F ratio with these degrees of freedom."""
    root, first, second = ratio ** (1 / 3), 2 / (9 * above), 2 / (9 * below)
    return ((1 - second) * root - (1 - first)) / math.sqrt(first + second * root**2)
