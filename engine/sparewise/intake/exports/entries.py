"""What an export says of each item: its stock and its master data."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sparewise.intake.exports.recognising import ExportTable
from sparewise.intake.problems import ROW_LEFT_OUT
from sparewise.intake.tables.codes import UNKNOWN
from sparewise.intake.use.report import CHECK, HELD, LEFT_OUT, Report
from sparewise.sheets.inputs import ITEMS

# Balances leave these blank where there is none. A blank On hand is more likely a count that is missing.
BLANK_IS_NONE = ("Reserved", "On order")


class Entry(NamedTuple):
    """One cell of an export. A `value` that could not be read is a text that starts with CHECK."""

    export: ExportTable
    row: int
    item: int
    site: str | None
    value: Any
    faulty: bool = False


def homes_of(export: ExportTable, rows: list[int]) -> Iterator[tuple[int, str | None]]:
    sites = map(export.sites.cells.__getitem__, export.sites.numbers[rows].tolist())
    return zip(export.items[rows].tolist(), sites, strict=True)


def entries_in(export: ExportTable, heading: str, rows: list[int]) -> list[Entry]:
    values = export.table[heading][rows]
    values = np.nan_to_num(values) if heading in BLANK_IS_NONE else values
    cells = zip(rows, homes_of(export, rows), values.tolist(), strict=True)
    return [Entry(export, row, *key, value) for row, key, value in cells if value is not None and value == value]


def listed_entries(export: ExportTable, rows: list[int]) -> Iterator[tuple[str, Entry]]:
    table = export.table
    table.warn_of_slips(ITEMS.headings)
    headings = [heading for heading in ITEMS.headings if table.has(heading) and heading not in ("Item", "Site")]
    by_position = {table.place(0, heading).cell.rstrip("0123456789"): heading for heading in headings}
    shifted = {row for row, _, _ in table.faults([])}
    for row, place, text in table.faults(ITEMS.headings):
        if export.here[row]:
            known = export.items[row] != UNKNOWN
            table.problems.reject(place, text, HELD if known else ROW_LEFT_OUT, table["Item"][row])
            heading = by_position.get(place.cell.rstrip("0123456789"), "On hand")
            for key in homes_of(export, [row] if known else []):
                yield heading, Entry(export, row, *key, f"{CHECK}{place.sheet} {place.cell}", faulty=True)
    if table.has("On hand"):
        blank = export.here & np.isnan(table["On hand"])
        blank[list(table.parsed("On hand").faults)] = False
        table.warn_each(blank, "On hand", "On hand is missing. Fill it in.", "No stock was taken from this row.")
    for heading in headings:
        for entry in entries_in(export, heading, [row for row in rows if row not in shifted]):
            yield heading, entry


def closing_balances(export: ExportTable, report: Report) -> list[Entry]:
    """A ledger shows only the warehouses in which an item moved, so its balances are trusted only if there is one."""
    if export.layout is None or not (balance := export.layout.balance) or not export.table.has(balance):
        return []
    days = export.table["Date"]
    rows = np.flatnonzero(export.here & (export.items != UNKNOWN) & ~np.isnan(days))
    if len(set(export.sites.numbers[rows].tolist())) != 1:
        report.say(LEFT_OUT, export.name, f"{balance}, since there are several warehouses. Import a list of balances.")
        return []
    rows = rows[::-1] if days[rows[0]] > days[rows[-1]] else rows
    rows = rows[np.argsort(days[rows], kind="stable")]
    latest = dict(zip(export.items[rows].tolist(), rows.tolist(), strict=True))
    return entries_in(export, balance, list(latest.values()))
