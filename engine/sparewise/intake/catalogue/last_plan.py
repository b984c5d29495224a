"""What the Plan sheet already holds: the clerk's overrides, and the last proposal."""

from dataclasses import dataclass, replace

import numpy as np

from sparewise.arrays import Flags, Floats, Names, only_where
from sparewise.intake.catalogue.items import OpenItems
from sparewise.intake.source import Source
from sparewise.intake.tables.codes import UNKNOWN
from sparewise.intake.tables.headings import find_headings
from sparewise.intake.tables.table import Table
from sparewise.sheets.results.plan import PLAN


@dataclass(frozen=True)
class LastPlan:
    """Per item. `typed` is the Override cell itself, kept so that even an unreadable one is not lost."""

    exists: bool
    proposed: Floats
    override: Floats
    typed: Names
    reason: Names

    def without_overrides(self, used_up: Flags) -> "LastPlan":
        override, typed, reason = (only_where(~used_up, each) for each in (self.override, self.typed, self.reason))
        return replace(self, override=override, typed=typed, reason=reason)


def plan_table(source: Source) -> Table | None:
    """The Plan sheet, unless the sheet of that name is something else of the user's."""
    grid = source.grid(PLAN)
    if grid is None or not {"Item", "Override"} <= set(find_headings(PLAN, grid).positions):
        return None
    return source.table(PLAN)


def read_last_plan(source: Source, items: OpenItems) -> LastPlan:
    table = plan_table(source)
    proposed, override = np.full((2, len(items)), np.nan)
    typed, reason = np.full((2, len(items)), None, dtype=object)
    if table:
        owners, faults = items.codes.match(table, "Item"), table.parsed("Override").faults
        known = owners != UNKNOWN
        proposed[owners[known]] = table["Proposed"][known]
        written = ~np.isnan(table["Override"]) | (table["Override reason"] != None)  # noqa: E711
        for row in sorted({*np.flatnonzero(written).tolist(), *faults}):
            item, place = int(owners[row]), table.place(row, "Override")
            if item == UNKNOWN:
                text = f"Item {table['Item'][row]} has an override but is no longer listed. List it again to order it."
                source.problems.reject(place, text, "The override was dropped.", table["Item"][row])
                continue
            if row in faults:
                items.hold(item, place, faults[row])
            override[item], reason[item] = table["Override"][row], table["Override reason"][row]
            typed[item] = place.value if row in faults else None if np.isnan(override[item]) else override[item]
    return LastPlan(bool(table), proposed, override, typed, reason)
