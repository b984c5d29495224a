"""The double deep Q-network that learns which kind of move pays from a design."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparewise.arrays import Floats, Integers
from sparewise.repairshop.search.moves import PUBLISHED_MOVES
from sparewise.repairshop.solvers.annealing import Steps
from sparewise.repairshop.solvers.learning.network import Network

DISCOUNT, BATCH = 0.999, 32
BUFFER_STEPS, MOST_BUFFER_ENTRIES = 100_000, 20_000_000
LEAST_EXPLORATION, EXPLORATION_DECAY = 0.01, 0.001


class ReplayBuffer:
    """The latest steps; each new one replaces the oldest."""

    def __init__(self, items: int, capacity: int) -> None:
        before, after = np.zeros((2, capacity, items), dtype=np.int16)
        self._steps: list[NDArray[Any]] = [before, np.zeros(capacity, dtype=np.int64), np.zeros(capacity), after]
        self._capacity, self._added = capacity, 0

    def __len__(self) -> int:
        return min(self._added, self._capacity)

    def add(self, steps: Steps) -> None:
        rows = np.arange(self._added, self._added + len(steps.moves)) % self._capacity
        for stored, new in zip(self._steps, steps, strict=True):
            stored[rows] = new
        self._added += len(rows)

    def sample(self, count: int, random: np.random.Generator) -> Steps:
        rows = (random.random(count) * len(self)).astype(np.int64)
        return Steps(*(stored.take(rows, axis=0) for stored in self._steps))


class Agent:
    def __init__(self, items: int, cost_scale: float, random: np.random.Generator) -> None:
        """Rewards are falls in cost as shares of `cost_scale`, which keeps them within the network's reach."""
        # The published 11 and 4 units for 10 items, and 15 and 6 for 20, carried on in a straight line.
        widths = (items, min(round(7 + 0.4 * items), 64), min(round(2 + 0.2 * items), 32), PUBLISHED_MOVES)
        self.online, self.target = Network(widths, random), Network(widths, random)
        self.renew_target()
        self.buffer = ReplayBuffer(items, min(BUFFER_STEPS, MOST_BUFFER_ENTRIES // items))
        self._items, self._cost_scale, self._random, self._choices = items, cost_scale, random, 0

    def choose(self, design: Integers) -> int:
        exploration = LEAST_EXPLORATION + (1 - LEAST_EXPLORATION) * math.exp(-EXPLORATION_DECAY * self._choices)
        self._choices += 1
        if self._random.random() < exploration:
            return int(self._random.integers(PUBLISHED_MOVES))
        return int(self.online.outputs(design[None] / self._items).argmax())

    def learn(self) -> None:
        if len(self.buffer) >= BATCH:
            steps = self.buffer.sample(BATCH, self._random)
            self.online.learn(steps.before / self._items, steps.moves, self.targets(steps))

    def targets(self, steps: Steps) -> Floats:
        """The online network picks the next move and the target network values it, which curbs over-estimates."""
        after = steps.after / self._items
        later = self.target.outputs(after)[np.arange(len(after)), self.online.outputs(after).argmax(axis=1)]
        return steps.falls / self._cost_scale + DISCOUNT * later

    def renew_target(self) -> None:
        self.target.parameters[:] = self.online.parameters
