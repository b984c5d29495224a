"""Remembering which documents a month holds, so that a later export adds only those that it does not.

An ERP numbers documents as they are entered. A few runs of numbers therefore tell those that an export had from
those entered since, whatever dates they bear.
"""

import re
import zlib
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Flags, Integers, Names
from sparewise.intake.cells.words import as_text

MONTHS_KEPT = 12
MOST_RUNS = 40
# Each series, such as SE- or DN-, has this many numbers to itself.
_SERIES_SPAN, _SERIES = 10**15, 9000
# At least this share of documents is dated no earlier than the one before it.
_IN_ORDER = 0.75
_RUN = re.compile(r"(\d{1,19})-(\d{1,19})")


@dataclass(frozen=True)
class Documents:
    """`count` documents, which all lie in the runs from `firsts` to `lasts`."""

    firsts: Integers
    lasts: Integers
    count: int

    @classmethod
    def of(cls, numbers: Integers, days: Integers) -> "Documents | None":
        """None where the numbers are too scattered to list, and follow no order."""
        distinct, first_rows = np.unique(numbers, return_index=True)
        found = _condensed(distinct, distinct, len(distinct))
        exact = (found.lasts - found.firsts + 1).sum() == len(distinct)
        return found if exact or (np.diff(days[first_rows]) >= 0).mean() >= _IN_ORDER else None

    @classmethod
    def read(cls, text: str, count: float) -> "Documents | None":
        runs = [(int(first), int(last)) for first, last in _RUN.findall(text)]
        if not runs or np.isnan(count) or max(map(max, runs)) >= _SERIES_SPAN * _SERIES:
            return None
        firsts, lasts = np.array(sorted(runs), dtype=np.int64).T
        return cls(firsts, lasts, int(count))

    def __str__(self) -> str:
        return " ".join(f"{first}-{last};" for first, last in zip(self.firsts, self.lasts, strict=True))

    def holds(self, numbers: Integers) -> Flags:
        runs = np.searchsorted(self.firsts, numbers, side="right") - 1
        return np.asarray((runs >= 0) & (numbers <= self.lasts[runs]))

    def could_follow(self, numbers: Integers) -> bool:
        """A list that numbers its own rows starts again below those held, and its numbers tell nothing."""
        series, starts = np.unique(self.firsts // _SERIES_SPAN, return_index=True)
        lowest = zip(series.tolist(), self.firsts[starts].tolist(), strict=True)
        below = any(((numbers // _SERIES_SPAN == each) & (numbers < first)).any() for each, first in lowest)
        return not below or self.lacking_from(numbers) * 2 <= self.count

    def lacking_from(self, numbers: Integers) -> int:
        return max(self.count - len(np.unique(numbers[self.holds(numbers)])), 0)

    def plus(self, numbers: Integers) -> "Documents":
        new = np.unique(numbers[~self.holds(numbers)])
        return _condensed(np.sort(np.r_[self.firsts, new]), np.sort(np.r_[self.lasts, new]), self.count + len(new))


def document_numbers(cells: Names) -> Integers | None:
    """None unless every row has one."""
    with suppress(TypeError, ValueError, OverflowError):
        plain = cells.astype(np.int64)
        if plain.min() >= 0 and plain.max() < _SERIES_SPAN:
            return plain
    texts = [cell.strip() if type(cell) is str else as_text(cell) for cell in cells.tolist()]
    if not all(texts):
        return None
    series = [text.rstrip("0123456789") for text in texts]
    starts = {name: zlib.crc32(name.encode()) % _SERIES * _SERIES_SPAN for name in set(series)}
    numbers = [starts[name] + int(text[len(name) :][-15:] or 0) for name, text in zip(series, texts, strict=True)]
    return np.array(numbers, dtype=np.int64)


def _condensed(firsts: Integers, lasts: Integers, count: int) -> Documents:
    """The runs, with all but the widest gaps between them closed."""
    gaps = firsts[1:] - lasts[:-1]
    widest = np.sort(np.argsort(gaps)[-(MOST_RUNS - 1) :])
    widest = widest[gaps[widest] > 1]
    return Documents(np.r_[firsts[:1], firsts[widest + 1]], np.r_[lasts[widest], lasts[-1:]], count)
