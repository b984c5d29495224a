"""Everything found wrong with the input, gathered so that it can be reported together."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sparewise.errors import SparewiseError

NOT_PLANNED = "The item is not planned until this is mended."
ROW_LEFT_OUT = "The row was left out."
MOST_UNGROUPED = 10
MOST_CELLS_LISTED = 20


class Place(NamedTuple):
    sheet: str
    cell: str = ""
    value: str = ""

    def __str__(self) -> str:
        where = f"{self.sheet}!{self.cell}" if self.cell else self.sheet
        return f'{where} ("{self.value[:40]}")' if self.value else where


class Problem(NamedTuple):
    """`serious` problems kept something out of the results; the others are warnings."""

    place: Place
    text: str
    effect: str
    item: str = ""
    serious: bool = False

    def __str__(self) -> str:
        return f"{self.place}: {self.text}"


def refusal(place: Place, text: str) -> SparewiseError:
    return SparewiseError(f"{place}: {text}")


class Problems:
    def __init__(self, found: Iterable[Problem] = ()) -> None:
        # A dict drops the repeats that come of reading one sheet in two roles, and keeps the order.
        self._found: dict[Problem, None] = dict.fromkeys(found)

    def __iter__(self) -> Iterator[Problem]:
        return iter(self._found)

    def add(self, found: Iterable[Problem]) -> None:
        self._found.update(dict.fromkeys(found))

    def warn(self, place: Place, text: str, effect: str, item: str | None = None) -> None:
        self._found[Problem(place, text, effect, item or "")] = None

    def reject(self, place: Place, text: str, effect: str, item: str | None = None) -> Problem:
        problem = Problem(place, text, effect, item or "", serious=True)
        self._found[problem] = None
        return problem

    def grouped(self) -> list[Problem]:
        """Serious ones first, with long runs of one problem folded into a row that lists the cells."""
        groups: dict[tuple[str, str, str], list[Problem]] = {}
        for problem in sorted(self, key=lambda problem: not problem.serious):
            groups.setdefault((problem.place.sheet, problem.text, problem.effect), []).append(problem)
        return [row for group in groups.values() for row in _folded(group)]


def _folded(group: list[Problem]) -> list[Problem]:
    if len(group) <= MOST_UNGROUPED:
        return group
    first, *others = group
    listed = ", ".join(other.place.cell or other.item for other in others[:MOST_CELLS_LISTED])
    more = " and so on" if len(others) > MOST_CELLS_LISTED else ""
    return [first._replace(text=f"{first.text} The same in {len(others):,} more: {listed}{more}.")]
