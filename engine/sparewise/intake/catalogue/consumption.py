"""Monthly consumption, from a table of months or a list of movements."""

from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Flags, Floats, Integers
from sparewise.errors import SparewiseError
from sparewise.files.grid import address
from sparewise.files.limits import MOST_ITEMS, MOST_MONTHS, refuse_beyond
from sparewise.intake.catalogue.items import OpenItems
from sparewise.intake.cells.dates import month_name, month_number, month_numbers
from sparewise.intake.problems import Place, refusal
from sparewise.intake.source import Source
from sparewise.intake.tables.codes import UNKNOWN
from sparewise.intake.tables.table import Table
from sparewise.intake.use.layouts import OWN_LIST, MovementList
from sparewise.intake.use.month_columns import (
    MONTH_LEFT_OUT,
    entered_cells,
    months_in_use,
    refuse_doubtful_headings,
    warn_of_part_months,
    warn_of_unread_columns,
)
from sparewise.intake.use.movement_list import by_month, read_list
from sparewise.intake.use.report import Report
from sparewise.intake.use.spikes import spikes, warn_of_spike
from sparewise.sheets.inputs import CONSUMPTION

FAULTS_PER_ROW = 12


@dataclass(frozen=True)
class Consumption:
    """`quantities` has a row for each item and a column for each month from `first_month`; NaN is left out."""

    quantities: Floats
    first_month: int
    recorded: Flags
    later_months: list[int]
    sheet_name: str

    @property
    def last_month(self) -> int:
        return self.first_month + self.quantities.shape[1] - 1


def read_consumption(source: Source, items: OpenItems) -> Consumption:
    """Adds the items that only this sheet lists. Returns are not netted yet."""
    table = source.table(CONSUMPTION)
    if table is None:
        raise SparewiseError(
            "There is no Consumption sheet (or consumption.csv) with anything on it. Add one with an Item "
            "column and a column for each month, or give that name to the sheet that holds your months."
        )
    if not table:
        cell = address(table.headings.row + 1, table.headings.positions["Item"])
        raise refusal(Place(table.grid.name, cell), "There is no consumption yet. Enter each item's monthly use.")
    owners = items.codes.match(table, "Item", add_new=True)
    refuse_beyond(MOST_ITEMS, len(items), "items", table.grid.name, "Split the catalogue.")
    now = month_number(source.settings.as_of)
    if table.sheet.months:
        warn_of_unread_columns(source, table)
        consumption = _from_months(table, items, owners, now)
    else:
        table.warn_of_slips()
        listed = MovementList(table, OWN_LIST, owners, here=np.ones(len(table), dtype=bool))
        use = read_list(listed, now - 1, Report())
        for row, place, text in use.faults:
            items.hold(int(owners[row]), place, text)
        quantities, first = by_month(listed, use, len(items))
        later = np.unique(month_numbers(table["Date"][use.too_late])).tolist()
        consumption = Consumption(quantities, first, _recorded(owners, items), later, table.grid.name)
    if now - consumption.last_month > 2:
        source.problems.warn(
            Place(table.grid.name, value=month_name(consumption.last_month)),
            f"Consumption ends in {month_name(consumption.last_month)}, {now - consumption.last_month - 1} full "
            f"months before As of ({source.settings.as_of}). Add the later months, or set As of.",
            "The plan runs on from the end of the history.",
        )
    return consumption


def _from_months(table: Table, items: OpenItems, owners: Integers, now: int) -> Consumption:
    refuse_doubtful_headings(table)
    positions = list(table.dated)
    months = np.array([month_number(day) for day in table.dated.values()])
    parsed = table.month_cells
    cells = parsed.values.reshape(len(table), -1)
    entered = entered_cells(table)
    used = months_in_use(table, months, entered, now)
    warn_of_part_months(table, used)
    for row, place, text in table.faults():
        items.hold(int(owners[row]), place, text)
    reported = np.zeros(len(table), dtype=np.int64)
    for at, text in parsed.faults.items():
        row, column = divmod(at, len(positions))
        if used[column] and reported[row] < FAULTS_PER_ROW:
            reported[row] += 1
            items.hold(int(owners[row]), table.place(row, positions[column]), text)
    for row, column in spikes(np.where(used, cells, 0)):
        warn_of_spike(table, row, positions[column])

    first, span = int(months[used].min()), int(np.ptp(months[used])) + 1
    earliest = table.heading_place(positions[int(np.where(used, months, now).argmin())])
    refuse_beyond(MOST_MONTHS, span, "months", earliest, "Mend this heading, or remove the oldest months.")
    cells = np.where(np.isnan(cells) & ~parsed.left_out.reshape(cells.shape), 0, cells)
    by_row = _summed(cells, np.where(used, months - first, -1), span)
    for month in np.setdiff1d(np.arange(first, first + span), months).tolist():
        after = positions[int(np.where(months > month, months, now).argmin())]
        table.problems.warn(
            table.heading_place(after), f"No column is headed {month_name(month)}. Add it.", MONTH_LEFT_OUT
        )
    later = sorted(set(months[(months >= now) & entered.any(axis=0)].tolist()))
    return Consumption(
        _by_item(table, by_row, owners, len(items)), first, _recorded(owners, items), later, table.grid.name
    )


def _summed(cells: Floats, offsets: Integers, span: int) -> Floats:
    """Each column added to the month at its offset, unless that is -1. A month with no column is NaN."""
    if np.array_equal(offsets, np.arange(span)):
        return cells
    summed = np.full((len(cells), span), np.nan)
    for offset in set(offsets.tolist()) - {-1}:
        summed[:, offset] = cells[:, offsets == offset].sum(axis=1)
    return summed


def _by_item(table: Table, by_row: Floats, owners: Integers, items: int) -> Floats:
    known = owners != UNKNOWN
    repeated = known.copy()
    repeated[np.unique(owners, return_index=True)[1]] = False
    quantities = np.zeros((items, by_row.shape[1]))
    quantities[owners[known & ~repeated]] = by_row[known & ~repeated]
    np.add.at(quantities, owners[repeated], by_row[repeated])
    text = "This item is on an earlier row too. If the row is a copy, delete it."
    table.warn_each(repeated, "Item", text, "The consumption on its rows was added up.")
    return quantities


def _recorded(owners: Integers, items: OpenItems) -> Flags:
    return np.bincount(owners[owners != UNKNOWN], minlength=len(items)) > 0
