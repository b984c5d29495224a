"""K-median: make cells of items whose figures are alike, and try each number of cells."""

import numpy as np

from sparewise.arrays import Floats, Integers
from sparewise.repairshop.problem import ShopProblem
from sparewise.repairshop.search.state import Search

VARIANTS = (1, 2, 3, 4)
# Past this the numbers of cells tried grow by a tenth each time.
EVERY_COUNT_UP_TO = 100
COSTED_ACCURATELY = 5


def k_median(search: Search, variant: int) -> None:
    points = features(search.problem, variant)
    # A stream of its own gives the same clusters whether it runs alone or for Auto.
    random = np.random.default_rng([search.seed, variant])
    distinct, count = len(np.unique(points, axis=0)), 1
    while count <= distinct and (count == 1 or search.has_time()):
        search.estimate(cluster(points, count, random))
        count += 1 if count < EVERY_COUNT_UP_TO else count // 10
    search.offer_each(search.estimates.take_shortlist()[:COSTED_ACCURATELY])


def features(problem: ShopProblem, variant: int) -> Floats:
    """A row for each item, scaled from 0 to 1: all three figures, repair rate, failure rate, or holding cost."""
    figures = np.column_stack([problem.repair_rate, problem.failure_rate, problem.holding_cost])
    spread = np.ptp(figures, axis=0)
    scaled = (figures - figures.min(axis=0)) / np.where(spread > 0, spread, 1)
    return np.asarray(scaled if variant == 1 else scaled[:, [variant - 2]])


def cluster(points: Floats, count: int, random: np.random.Generator) -> Integers:
    """Each point's cluster. Points go to the nearest centre, and centres to their points' median, until none moves."""
    centres = _spread_centres(points, count, random)
    clusters = np.full(len(points), -1)
    for _ in range(100):
        nearest = sum(np.abs(points[:, [axis]] - centres[:, axis]) for axis in range(points.shape[1]))
        before, clusters = clusters, np.argmin(nearest, axis=1)
        if (clusters == before).all():
            break
        used, sizes = np.unique(clusters, return_counts=True)
        starts = np.cumsum(sizes) - sizes
        for axis, values in enumerate(points.T):
            ordered = values[np.lexsort((values, clusters))]
            centres[used, axis] = (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
    return clusters.astype(np.int64)


def _spread_centres(points: Floats, count: int, random: np.random.Generator) -> Floats:
    """Each is drawn with a chance in proportion to its distance from those before."""
    centres, distance = np.empty((count, points.shape[1])), np.full(len(points), float(points.shape[1]))
    for at, draw in enumerate(random.random(count)):
        running = distance.cumsum()
        centres[at] = points[running.searchsorted(draw * running[-1])]
        distance = np.minimum(distance, np.abs(points - centres[at]).sum(axis=1))
    return centres
