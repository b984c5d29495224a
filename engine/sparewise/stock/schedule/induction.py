"""Backward induction for one item. States are numbered from 0, and demand that would go lower stops at 0."""

from typing import NamedTuple

import numpy as np

from sparewise.arrays import Floats, Integers, kernel

# Choices this close in cost are tied, and the smaller order wins whatever rounding says.
TIE = 1e-11


class OrderRules(NamedTuple):
    """An order is 0, or `smallest` to `largest` in whole packs. It must reach the state `floor`, if any can."""

    pack: int
    smallest: int
    largest: int
    floor: int


@kernel
def induce(
    stock_cost: Floats,
    demand: Floats,
    order_cost: Floats,
    unit_cost: float,
    rules: OrderRules,
    steps: int,
    floors: Integers | None = None,
) -> tuple[Floats, Integers]:
    """The least expected cost to the horizon and the order that gives it, each by step and state.

    `stock_cost[step, state]` is the cost of a step that starts in that state once the order is placed, and
    `demand[step, quantity]` is a probability. An array with one row serves for every step. `floors`, by step, take
    the place of the one in the rules.
    """
    states = stock_cost.shape[1]
    values, orders = np.zeros((steps + 1, states)), np.zeros((steps, states), dtype=np.int64)
    ahead, queue = np.empty(states), np.empty(states, dtype=np.int64)
    for step in range(steps - 1, -1, -1):
        _expect(values[step + 1], demand[step % len(demand)], ahead)
        cost = stock_cost[step % len(stock_cost)]
        for state in range(states):
            ahead[state] += cost[state] + unit_cost * state
        floor = rules.floor if floors is None else floors[step % len(floors)]
        today = OrderRules(rules.pack, rules.smallest, rules.largest, floor)
        _choose(ahead, order_cost[step % len(order_cost)], today, queue, values[step], orders[step])
        for state in range(states):
            values[step, state] -= unit_cost * state
    return values, orders


@kernel
def _expect(values: Floats, demand: Floats, expected: Floats) -> None:
    """Values are taken relative to state 0, which thereby gets every chance that `demand` leaves out."""
    lowest = values[0]
    expected[:] = lowest
    for quantity in range(min(len(demand), len(values))):
        chance = demand[quantity]
        if chance > 0:
            shifted = expected[quantity:]
            for state in range(len(shifted)):
                shifted[state] += chance * (values[state] - lowest)


@kernel
def _choose(
    ahead: Floats, order_cost: float, rules: OrderRules, queue: Integers, values: Floats, orders: Integers
) -> None:
    """The states within reach form a sliding window, so a queue of its minima replaces a search of all orders."""
    states = len(ahead)
    for highest in range(states - 1, max(states - 1 - rules.pack, -1), -1):
        head = tail = 0
        for state in range(highest, -1, -rules.pack):
            nearest = state + rules.smallest
            if rules.floor <= nearest < states:
                while tail > head and ahead[queue[tail - 1]] >= ahead[nearest] - TIE * abs(ahead[nearest]):
                    tail -= 1
                queue[tail] = nearest
                tail += 1
            if tail > head and queue[head] > state + rules.largest:
                head += 1
            target = state
            if tail > head:
                saving = ahead[state] - ahead[queue[head]] - order_cost
                if state < rules.floor or saving > TIE * abs(ahead[state]):
                    target = queue[head]
            elif state < rules.floor and state + rules.largest < states:
                target = state + rules.largest
            orders[state] = target - state
            values[state] = ahead[target] + (order_cost if target > state else 0.0)
