"""The states of a cell's workers: how many jobs of each class are being repaired."""

from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np

from sparewise.arrays import Integers


class Phases(NamedTuple):
    """States with the same number of busy workers run from `starts[busy]` to `starts[busy + 1]`.

    The arrays are by state and class. `fewer` and `more` lead to the state with one job less or more, or are −1.
    """

    starts: Integers
    counts: Integers
    fewer: Integers
    more: Integers


def phase_count(classes: int, workers: int) -> int:
    """The states in which every worker is busy."""
    return comb(workers + classes - 1, workers)


@lru_cache(maxsize=256)
def phases_of(classes: int, workers: int) -> Phases:
    def step(state: tuple[int, ...], by: int) -> list[tuple[int, ...]]:
        return [(*state[:at], state[at] + by, *state[at + 1 :]) for at in range(classes)]

    states, starts = [(0,) * classes], [0, 1]
    for _ in range(workers):
        states += dict.fromkeys(after for state in states[starts[-2] :] for after in step(state, 1))
        starts.append(len(states))
    number = {state: at for at, state in enumerate(states)}
    fewer, more = ([[number.get(after, -1) for after in step(state, by)] for state in states] for by in (-1, 1))
    return Phases(*(np.array(each, dtype=np.int64) for each in (starts, states, fewer, more)))
