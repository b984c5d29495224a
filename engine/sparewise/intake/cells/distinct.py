"""A column as its distinct cells. A million movements hold only a few thousand, and each is read once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sparewise.arrays import Flags, Integers
from sparewise.files.grid import Cells
from sparewise.intake.cells.parsing import Clues, Parsed, parse
from sparewise.intake.cells.words import as_text
from sparewise.sheets.layout import Kind


@dataclass(frozen=True)
class Distinct:
    """Row `n` holds `cells[numbers[n]]`."""

    cells: list[Any]
    numbers: Integers

    @classmethod
    def of(cls, column: Cells, only_text: bool = False) -> "Distinct":
        if not only_text and bool in set(map(type, column)):
            # TRUE equals 1 in Python, and must not pass for it.
            column = np.array([as_text(cell) if isinstance(cell, bool) else cell for cell in column], dtype=object)
        return cls._by_value(column)

    @classmethod
    def _by_value(cls, column: Cells) -> "Distinct":
        numbers, found = pd.factorize(column)
        cells = found.tolist()
        if (blank := numbers < 0).any():
            numbers[blank] = len(cells)
            cells.append(None)
        return cls(cells, numbers)

    @classmethod
    def blank(cls, rows: int) -> "Distinct":
        return cls([None], np.zeros(rows, dtype=np.int64))

    def taken(self, rows: Integers | Flags) -> "Distinct":
        numbers, kept = pd.factorize(self.numbers[rows])
        return Distinct([self.cells[number] for number in kept.tolist()], numbers)

    def replaced(self, texts: Sequence[str | None]) -> "Distinct":
        """With a text in place of each distinct cell. Several may become the same."""
        merged = Distinct._by_value(np.array(texts, dtype=object))
        return Distinct(merged.cells, merged.numbers[self.numbers])

    def where(self, flags: list[bool]) -> Flags:
        """A flag for each distinct cell, as a flag for each row."""
        return np.array(flags, dtype=bool)[self.numbers]

    def parse(self, kind: Kind, clues: Clues, allow_x: bool) -> Parsed:
        return self.spread(parse(self.cells, kind, clues, allow_x))

    def spread(self, each: Parsed) -> Parsed:
        """The reading of each distinct cell, as the reading of each row."""
        rows = np.flatnonzero(np.isin(self.numbers, list(each.faults))) if each.faults else self.numbers[:0]
        faults = dict(zip(rows.tolist(), map(each.faults.__getitem__, self.numbers[rows].tolist()), strict=True))
        return Parsed(
            each.values[self.numbers], faults, each.left_out[self.numbers] if each.left_out.size else each.left_out
        )
