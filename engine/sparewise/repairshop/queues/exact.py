"""The exact queue of several classes of job, each with its own repair rate, by the matrix-geometric method.

With every worker busy, the chances of the phases with q jobs waiting are π·R^q. R solves ΛI − R(ΛI + D) + R²M = 0,
where Λ is the total arrival rate, D holds each phase's total repair rate, and M is a repair followed by the start
of the next job. A waiting job's class has not yet mattered, so an item's share of the queue is a binomial thinning.
"""

from typing import NamedTuple

import numpy as np

from sparewise.arrays import Floats, kernel
from sparewise.repairshop.queues.matrices import identity_less, inverse, product, row_times
from sparewise.repairshop.queues.phases import Phases, phases_of


class SolvedQueue(NamedTuple):
    """`chance` is of each state of the workers, whatever is waiting; `growth` is R."""

    phases: Phases
    arrival_rate: float
    chance: Floats
    growth: Floats
    mean_waiting: float

    def stock(self, failure_rate: float, class_shares: Floats, risk: float, limit: int) -> tuple[int, float]:
        """The least stock that runs short with at most this risk, and its expected backorders.

        The item makes up `class_shares` of each class's jobs in repair.
        """
        share = failure_rate / self.arrival_rate
        return _stock(self.phases, self.chance, self.growth, self.mean_waiting, share, class_shares, risk, limit)


def solve_queue(arrival_rates: Floats, repair_rates: Floats, workers: int) -> SolvedQueue:
    phases = phases_of(len(arrival_rates), workers)
    return SolvedQueue(phases, *_solve(phases, arrival_rates, repair_rates))


@kernel
def _solve(phases: Phases, arrival: Floats, repair: Floats) -> tuple[float, Floats, Floats, float]:
    starts, workers, total = phases.starts, len(phases.starts) - 2, 0.0
    for rate in arrival:
        total += rate
    # The mean time in each state of a level, from entering it until first leaving it downwards.
    stays = [_stay_when_busy(phases, arrival, repair, total)]
    for level in range(workers - 1, 0, -1):
        stays.append(_stay_below(phases, arrival, repair, level, stays[-1]))
    chance = np.zeros(starts[-1])
    chance[0] = 1.0
    for level in range(1, workers + 1):
        stay, first = stays[workers - level], starts[level]
        for state in range(starts[level - 1], first):
            for job in range(len(arrival)):
                for to in range(len(stay)):
                    chance[first + to] += chance[state] * arrival[job] * stay[phases.more[state, job] - first, to]
    growth, first = stays[0], starts[workers]
    for row in range(len(growth)):
        for column in range(len(growth)):
            growth[row, column] *= total
    any_length = inverse(identity_less(1.0, growth))
    busy = row_times(chance[first:], any_length)
    waiting = row_times(row_times(busy, growth), any_length)
    scale = mean_waiting = 0.0
    for phase in range(len(busy)):
        chance[first + phase] = busy[phase]
        mean_waiting += waiting[phase]
    for each in chance:
        scale += each
    for state in range(len(chance)):
        chance[state] /= scale
    return total, chance, growth, mean_waiting / scale


@kernel
def _stay_when_busy(phases: Phases, arrival: Floats, repair: Floats, total: float) -> Floats:
    """R / Λ, by cyclic reduction: each round drops every other queue length, and so squares the error."""
    first = phases.starts[-2]
    size = phases.starts[-1] - first
    up, local, down = np.zeros((size, size)), np.zeros((size, size)), np.zeros((size, size))
    for phase in range(size):
        up[phase, phase] = local[phase, phase] = total
        for done in range(len(arrival)):
            rate = phases.counts[first + phase, done] * repair[done]
            local[phase, phase] += rate
            for job in range(len(arrival) if rate > 0 else 0):
                down[phase, phases.more[phases.fewer[first + phase, done], job] - first] += rate * arrival[job] / total
    lowest = local.copy()
    for _ in range(64):
        stay = inverse(local)
        rise, fall = product(up, stay), product(down, stay)
        from_above, from_below = product(rise, down), product(fall, up)
        change = 0.0
        for row in range(size):
            for column in range(size):
                lowest[row, column] -= from_above[row, column]
                local[row, column] -= from_above[row, column] + from_below[row, column]
                change = max(change, from_above[row, column])
        if change < 1e-9 * total:
            break
        up, down = product(rise, up), product(fall, down)
    return inverse(lowest)


@kernel
def _stay_below(phases: Phases, arrival: Floats, repair: Floats, level: int, stay_above: Floats) -> Floats:
    first, above = phases.starts[level], phases.starts[level + 1]
    local = np.zeros((above - first, above - first))
    for row in range(len(local)):
        for to in range(len(stay_above)):
            time = 0.0
            for job in range(len(arrival)):
                time += arrival[job] * stay_above[phases.more[first + row, job] - above, to]
            for done in range(len(arrival)):
                if phases.counts[above + to, done]:
                    rate = phases.counts[above + to, done] * repair[done]
                    local[row, phases.fewer[above + to, done] - first] -= time * rate
        # The diagonal follows from the row's sum, which spares a subtraction of nearly equal numbers.
        leaving = local[row, row] = 0.0
        for column in range(len(local)):
            leaving -= local[row, column]
        for done in range(len(arrival)):
            leaving += phases.counts[first + row, done] * repair[done]
        local[row, row] = leaving
    return inverse(local)


@kernel
def _stock(
    phases: Phases,
    chance: Floats,
    growth: Floats,
    mean_waiting: float,
    share: float,
    class_shares: Floats,
    risk: float,
    limit: int,
) -> tuple[int, float]:
    workers, first = len(phases.starts) - 2, phases.starts[-2]
    in_repair = _in_repair(phases, class_shares)
    counts = row_times(chance, in_repair)
    # tails[i] gathers P(X > stock + i), as each number waiting is reached.
    tails, backorders = np.zeros(workers + 2), share * mean_waiting
    for count in range(workers, 0, -1):
        tails[count - 1] = tails[count] + counts[count]
        backorders += tails[count - 1]
    step = product(growth, inverse(identity_less(1 - share, growth)))
    at_least, stock = chance[first:], 0
    while stock < limit:
        at_least = row_times(at_least, step)
        for phase in range(len(at_least)):
            at_least[phase] *= share
        counts = row_times(at_least, in_repair[first:])
        tail = tails[0] + counts[0]
        if tail <= risk:
            break
        for count in range(workers):
            tails[count] = tails[count + 1] + counts[count + 1]
        backorders -= tail
        stock += 1
    return stock, max(backorders, 0.0)


@kernel
def _in_repair(phases: Phases, class_shares: Floats) -> Floats:
    """For each state, the distribution of the item's count on the workers' benches."""
    chances = np.zeros((len(phases.counts), len(phases.starts) - 1))
    chances[0, 0] = 1.0
    for state in range(1, len(chances)):
        job = 0
        while phases.counts[state, job] == 0:
            job += 1
        before, share = phases.fewer[state, job], class_shares[job]
        chances[state, 0] = chances[before, 0] * (1 - share)
        for count in range(1, chances.shape[1]):
            chances[state, count] = chances[before, count] * (1 - share) + chances[before, count - 1] * share
    return chances
