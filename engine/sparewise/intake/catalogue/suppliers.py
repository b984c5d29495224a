"""Matching suppliers. Spellings that differ only in case, accents or punctuation are one supplier."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Integers, Names
from sparewise.intake.cells.words import bare
from sparewise.stock.schedule.problem import NO_SUPPLIER

UNNAMED = "(no supplier)"


@dataclass(frozen=True)
class Suppliers:
    """For each entry: its supplier's number, or NO_SUPPLIER; and that supplier's commonest spelling, or None."""

    numbers: Integers
    names: Names

    @property
    def labels(self) -> Names:
        return np.where(self.numbers == NO_SUPPLIER, UNNAMED, self.names)


def match_suppliers(written: Names, first_spelling: bool = False) -> Suppliers:
    """With `first_spelling`, names that were matched before and are put first keep their spelling."""
    counts = Counter(filter(None, written.tolist()))
    spellings: dict[str, list[str]] = {}
    for name in counts:
        spellings.setdefault(supplier_key(name), []).append(name)
    number_of = {name: number for number, alike in enumerate(spellings.values()) for name in alike}
    numbers = np.array([number_of.get(name, NO_SUPPLIER) for name in written.tolist()], dtype=np.int64)
    usual = [alike[0] if first_spelling else max(alike, key=counts.__getitem__) for alike in spellings.values()]
    # NO_SUPPLIER is -1, and so picks the None.
    return Suppliers(numbers, np.array([*usual, None], dtype=object)[numbers])


def supplier_key(name: str) -> str:
    return bare(name) or name
