"""Life data from the Lives sheet, and the remarks that go with any item's life data."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from sparewise.choices import YesNo
from sparewise.intake.problems import ROW_LEFT_OUT, Place
from sparewise.intake.source import Source
from sparewise.intake.tables.codes import UNKNOWN, Codes
from sparewise.lifespan.lives import Lives
from sparewise.sheets.inputs import LIVES

NOT_FITTED = "The item has no life-span until this is mended."


@dataclass
class Remarks:
    """What each item's row on Life-spans must say. An item in `refused` gets no numbers."""

    notes: defaultdict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    refused: dict[int, str] = field(default_factory=dict)
    left_out: defaultdict[int, list[Place]] = field(default_factory=lambda: defaultdict(list))

    def about(self, item: int) -> list[str]:
        places = self.left_out[item]
        if not places:
            return self.notes[item]
        more = f" and {len(places) - 1} more" if len(places) > 1 else ""
        return [*self.notes[item], f"Left out: the row of {places[0].sheet}!{places[0].cell}{more}; see Problems."]


def read_lives(source: Source, codes: Codes, remarks: Remarks) -> dict[int, Lives]:
    """The usable rows of the Lives sheet, by item. Items that are new to `codes` are added."""
    table = source.table(LIVES)
    if not table:
        return {}
    table.warn_of_slips()
    owners = codes.match(table, "Item", add_new=True)
    age, failed = table["Age"], table["Failed"] == YesNo.YES
    observed_from = np.nan_to_num(table["Observed from"])
    late = "Observed from must be less than Age. Mend one of them."
    impossible = np.flatnonzero((observed_from > age) | (failed & (observed_from == age) & (age > 0))).tolist()
    usable = (owners != UNKNOWN) & (age > observed_from)
    for row, place, text in [*table.faults(), *((row, table.place(row, "Observed from"), late) for row in impossible)]:
        effect = ROW_LEFT_OUT if owners[row] == UNKNOWN else NOT_FITTED
        problem = source.problems.reject(place, text, effect, table["Item"][row])
        remarks.refused.setdefault(int(owners[row]), str(problem))
        usable[row] = False
    for row in np.flatnonzero(failed & (age == 0)).tolist():
        text = "A part that failed at age 0 has no life to fit. Enter its true age, or delete the row."
        source.problems.reject(table.place(row, "Age"), text, ROW_LEFT_OUT, table["Item"][row])
        remarks.left_out[int(owners[row])].append(table.place(row, "Age"))
    count = np.nan_to_num(table["Count"], nan=1)
    lives = Lives.of(age[usable], failed[usable], count[usable], observed_from[usable], owners[usable], len(codes))
    return {item: lives.item(item) for item in dict.fromkeys(owners.tolist()) if item != UNKNOWN}
