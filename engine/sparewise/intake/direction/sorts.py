"""A sort of row, such as those of one movement type, and what Import makes of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Flags
from sparewise.intake.cells.distinct import Distinct
from sparewise.intake.cells.words import folded

ISSUE, RETURN, NOT_USE, DONE = "Issue", "Return", "Not use", "Done"
OPEN, DELIVERED, CANCELLED = "Open", "Delivered", "Cancelled"
DIRECTIONS, ORDER_STATES = (ISSUE, RETURN, NOT_USE), (OPEN, DELIVERED, CANCELLED)
ROW_MEANINGS = (*DIRECTIONS, DONE, *ORDER_STATES)

# What the user has said, by the folded label of a column or of a sort of row.
Answers = Mapping[str, str]


@dataclass(frozen=True)
class Sort:
    """With a `doubt`, `means` is only a proposal; or None, where there is nothing to base one on."""

    label: str
    means: str | None
    doubt: str | None = None
    options: tuple[str, ...] = DIRECTIONS

    def given(self, answers: Answers) -> "Sort":
        answer = answers.get(folded(self.label))
        return Sort(self.label, answer, None, self.options) if answer in self.options else self


def overlaid(sorts: Distinct, rows: Flags, sort: Sort) -> Distinct:
    """With these rows taken out into another sort. It is listed even with no rows, since it may be an answer."""
    return Distinct([*sorts.cells, sort], np.where(rows, len(sorts.cells), sorts.numbers))


def meaning(sorts: Distinct, *wanted: str) -> Flags:
    return sorts.where([sort.means in wanted for sort in sorts.cells])


def counts(sorts: Distinct, rows: Flags) -> dict[Sort, int]:
    """How many of these rows each sort has, where it has any."""
    found: dict[Sort, int] = {}
    tallies: Sequence[int] = np.bincount(sorts.numbers[rows], minlength=len(sorts.cells)).tolist()
    for sort, count in zip(sorts.cells, tallies, strict=True):
        if count:
            found[sort] = found.get(sort, 0) + count
    return found
