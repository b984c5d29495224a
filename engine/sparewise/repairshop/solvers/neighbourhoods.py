"""Variable neighbourhood search: shake the best design by each kind of move in turn, and descend from there."""

import numpy as np

from sparewise.repairshop.search.moves import PUBLISHED_MOVES
from sparewise.repairshop.search.state import Search
from sparewise.repairshop.solvers.annealing import Walk

TRIES_PER_ITEM, MOST_TRIES = 10, 300


def variable_neighbourhood_search(search: Search) -> None:
    best, shake = Walk(search, search.random_design()), 0
    while search.may_go_on():
        walk = Walk(search, best.best)
        walk.take(np.full(shake + 1, shake), np.full(shake + 1, np.inf))
        _descend(search, walk)
        if walk.best_cost < best.best_cost * (1 - 1e-12):
            best, shake = walk, 0
            search.offer_leader()
        else:
            shake = (shake + 1) % PUBLISHED_MOVES


def _descend(search: Search, walk: Walk) -> None:
    """Go back to the first kind of move after each gain, and stop when no kind gains."""
    tries, move = min(TRIES_PER_ITEM * search.problem.size, MOST_TRIES), 0
    while move < PUBLISHED_MOVES and search.may_go_on():
        before = walk.cost
        walk.take(np.full(tries, move), np.zeros(tries))
        move = 0 if walk.cost < before * (1 - 1e-12) else move + 1
