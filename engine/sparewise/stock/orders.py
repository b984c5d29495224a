"""From a shortfall to a quantity that the supplier will accept."""

from typing import TypeVar

import numpy as np

from sparewise.arrays import Floats, kernel
from sparewise.units import TOLERANCE

Amount = TypeVar("Amount", Floats, float)


@kernel
def whole_packs(quantity: Amount, pack_size: Amount) -> Amount:
    """The fewest packs that hold the quantity."""
    return np.ceil(quantity / pack_size * (1 - 1e-12) - TOLERANCE) + 0.0


@kernel
def packs_within(quantity: Amount, pack_size: Amount) -> Amount:
    """The most packs that fit in the quantity."""
    return np.floor(quantity / pack_size * (1 + 1e-12) + TOLERANCE)


@kernel
def order_for(shortfall: float, pack_size: float, min_order: float, max_order: float) -> float:
    """Raise the shortfall to the minimum order, then to whole packs; the maximum order caps it."""
    if not shortfall > TOLERANCE:
        return 0.0
    return pack_size * min(whole_packs(max(shortfall, min_order), pack_size), packs_within(max_order, pack_size))


def order_quantity(
    shortfall: Floats,
    pack_size: Floats | float = 1.0,
    min_order: Floats | float = 0.0,
    max_order: Floats | float = np.inf,
) -> Floats:
    """`order_for` each item.

    >>> order_quantity(np.array([30.0, 0.0]), pack_size=12.0).tolist()
    [36.0, 0.0]
    """
    zeros = np.zeros(len(shortfall))
    return np.round(_order_each(shortfall + zeros, pack_size + zeros, min_order + zeros, max_order + zeros), 9)


@kernel
def _order_each(shortfall: Floats, pack_size: Floats, min_order: Floats, max_order: Floats) -> Floats:
    orders = np.zeros(len(shortfall))
    for item in range(len(orders)):
        orders[item] = order_for(shortfall[item], pack_size[item], min_order[item], max_order[item])
    return orders


@kernel
def shortfall_at(position: float, level: float, reorder_at: float) -> float:
    """The rule for when to reorder: at or below `reorder_at`, whatever the position lacks of the level."""
    return level - position if position <= reorder_at + TOLERANCE else 0.0


@kernel
def shortfalls(position: Floats, level: Floats, reorder_at: Floats) -> Floats:
    """`shortfall_at` for each item."""
    return np.array([shortfall_at(position[item], level[item], reorder_at[item]) for item in range(len(level))])
