"""Choosing between two ways to read a column, such as 1,250 or 01/02/2026, from the cells that leave no doubt."""

from collections.abc import Iterable
from typing import TypeVar

Value = TypeVar("Value")
# What a text means under each of two conventions; None where it is not valid under that one.
Readings = tuple[Value | None, Value | None]

FIRST, SECOND, MIXED = 0, 1, 2


def settle(readings: Iterable[Readings[Value]]) -> int | None:
    """The convention that the clear cells follow: None with no clue, MIXED where they disagree."""
    clues = {FIRST if second is None else SECOND for first, second in readings if (first is None) != (second is None)}
    return MIXED if len(clues) == 2 else next(iter(clues), None)


def pick(readings: Readings[Value], convention: int | None) -> Value | None:
    """The meaning of one cell, or None where it stays in doubt."""
    first, second = readings
    if first is None or second is None or first == second:
        return second if first is None else first
    return first if convention == FIRST else second if convention == SECOND else None
