"""The changes that a search makes to a design. Each takes its random numbers ready drawn, from 0 to 1."""

from sparewise.arrays import Floats, Integers, kernel

SWAP, CHANGE_ONE, CHANGE_TWO, SWAP_ALIKE, JOIN_ALIKE, RECUT, MERGE, SPLIT = range(8)
# The published solvers use the first three. Auto's own moves follow the repair rates, as good cells do.
PUBLISHED_MOVES, ALL_MOVES = 3, 8
DRAWS = 4
# Otherwise the item joins a cell that exists, as most numbers name an empty one.
ANY_NUMBER_SHARE = 0.2
ALIKE_RANKS = 10


@kernel
def apply_move(design: Integers, move: int, draws: Floats, by_rate: Integers) -> None:
    """Change the design in place. `by_rate` lists the items in order of repair rate."""
    size = len(design)
    rank, other_rank = int(draws[0] * size), int(draws[1] * size)
    if move >= SWAP_ALIKE:
        lowest, highest = max(rank - ALIKE_RANKS, 0), min(rank + ALIKE_RANKS + 1, size)
        other_rank = lowest + int(draws[1] * (highest - lowest))
    item, other = by_rate[rank], by_rate[other_rank]
    cell, other_cell = design[item], design[other]
    if move in (SWAP, SWAP_ALIKE):
        design[item], design[other] = other_cell, cell
    elif move <= CHANGE_TWO:
        design[item] = _any_cell(design, draws[2])
        if move == CHANGE_TWO:
            design[other] = _any_cell(design, draws[3])
    elif move == JOIN_ALIKE:
        design[item] = other_cell
    else:
        if move == SPLIT:
            other_cell = _empty_cell(design, cell)
        cut = size if move == MERGE else rank
        for place in range(size):
            if design[by_rate[place]] == cell or design[by_rate[place]] == other_cell:
                design[by_rate[place]] = cell if place <= cut else other_cell


@kernel
def _any_cell(design: Integers, draw: float) -> int:
    if draw < ANY_NUMBER_SHARE:
        return int(draw / ANY_NUMBER_SHARE * len(design)) % len(design)
    return int(design[int((draw - ANY_NUMBER_SHARE) / (1 - ANY_NUMBER_SHARE) * len(design)) % len(design)])


@kernel
def _empty_cell(design: Integers, otherwise: int) -> int:
    for cell in range(len(design)):
        item = 0
        while item < len(design) and design[item] != cell:
            item += 1
        if item == len(design):
            return cell
    return otherwise
