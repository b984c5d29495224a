"""Which columns of a table of months can be trusted to be whole months."""

import re
from datetime import date

import numpy as np

from sparewise.arrays import Flags, Integers
from sparewise.files.grid import address, filled
from sparewise.intake.cells.dates import month_end, month_name, month_number
from sparewise.intake.problems import refusal
from sparewise.intake.source import Source
from sparewise.intake.tables.headings import INCOMPLETE, TOTAL, find_headings, is_incomplete
from sparewise.intake.tables.table import Table
from sparewise.sheets.inputs import ITEMS

# With this many entries in a usual month, a month with none at all was not filled in.
BUSY_MONTH = 8
MONTH_LEFT_OUT = "The month was left out for every item."
_WEEK_NUMBER = re.compile(r"20\d\d\D?(1[3-9]|[2-5]\d)|(1[3-9]|[2-5]\d)\D20\d\d")


def months_in_use(table: Table, months: Integers, entered: Flags, now: int) -> Flags:
    """The columns before As of, less wholly empty ones at either end that cannot be true zeros."""
    positions, used = list(table.dated), months < now
    for column in np.flatnonzero(used & incomplete_columns(table)).tolist():
        used[column] = False
        table.problems.warn(
            table.heading_place(positions[column]),
            f"Import has not seen the whole of this month. Import the rest, or take {INCOMPLETE} out of the heading.",
            MONTH_LEFT_OUT,
        )
    if not used.any():
        raise refusal(
            table.heading_place(positions[int(months.argmin())]),
            f"No month is complete before {month_name(now)}, the month of As of. Add earlier months, or set As of.",
        )
    entries = entered.sum(axis=0) * used
    if not entries.any():
        return used
    empty_end = used & ((months < months[entries > 0].min()) | (months > months[entries > 0].max()))
    unfilled = entries.sum() >= BUSY_MONTH * len(set(months[used & ~empty_end].tolist()))
    for column in np.flatnonzero(empty_end).tolist():
        table.problems.warn(
            table.heading_place(positions[column]),
            "This month is empty for every item. Fill it in, type a 0 if nothing was used, or delete the column.",
            MONTH_LEFT_OUT if unfilled else "It counts as a month with no use, which lowers the forecasts.",
        )
    return used & ~empty_end if unfilled else used


def refuse_doubtful_headings(table: Table) -> None:
    if not table.dated:
        raise refusal(
            table.heading_place(min(table.headings.unknown, default=table.headings.positions["Item"])),
            "No column is headed by a month. Head each like 2026-03, or use the columns Item, Date and Quantity.",
        )
    weeks = [at for at, text in table.headings.unknown.items() if _WEEK_NUMBER.fullmatch(text)]
    if len(weeks) > 1:
        raise refusal(table.heading_place(weeks[0]), "These headings seem to be weeks. Write them like 2026-W13.")
    seen: dict[date, int] = {}
    for position, day in table.dated.items():
        if seen.setdefault(day, position) != position:
            other = address(table.headings.row, seen[day])
            raise refusal(table.heading_place(position), f"{other} has the same date. Mend or remove one of them.")
    # Excel takes Dec-25, Jan-26 for 25 December and 26 January of the present year.
    days = list(table.dated.values())
    odd = [day for day in days if day.day != 1 and day != month_end(month_number(day))]
    years_for_days = len({day.year for day in days}) == 1 and 1 < len({day.day for day in days}) <= len(days) / 12 + 2
    if odd and years_for_days and days not in (sorted(days), sorted(days, reverse=True)):
        raise refusal(
            table.heading_place(seen[odd[0]]),
            "The spreadsheet seems to have taken the years in these headings for days. Retype them like 2026-03.",
        )


def warn_of_unread_columns(source: Source, table: Table) -> None:
    """A mistyped month must not pass for one of the user's own columns."""
    master = find_headings(ITEMS, table.grid, source.own_words).positions.values()
    inside = range(min(table.dated, default=0) - 1, max(table.dated, default=-2) + 2)
    months = set(map(month_number, table.dated.values()))
    unbroken = len(months) == len(table.dated) and len(months) > max(months, default=0) - min(months, default=0)
    for position in set(inside) & set(range(table.grid.cells.shape[1])) - {*table.dated, *master}:
        text = table.headings.unknown.get(position, "")
        month_like = not text or any(map(str.isdigit, text)) or (inside[1] < position < inside[-2] and not unbroken)
        if month_like and not TOTAL.match(text) and filled(table.grid.cells[table.rows, position]).any():
            source.problems.warn(
                table.heading_place(position),
                "This heading is not a month. If the column holds one, head it like 2026-03.",
                "The column was not read.",
            )


def incomplete_columns(table: Table) -> Flags:
    return np.array([is_incomplete(table.grid, table.headings, position) for position in table.dated])


def warn_of_part_months(table: Table, used: Flags) -> None:
    """Columns of days or weeks may start or stop in the middle of a month."""
    days = sorted((day, position) for (position, day), use in zip(table.dated.items(), used, strict=True) if use)
    if len({month_number(day) for day, _ in days}) == len(days):
        return
    (first, left), (last, right) = days[0], days[-1]
    for position, days_without in ((left, first.day - 1), (right, month_end(month_number(last)).day - last.day)):
        if days_without >= 7:
            table.problems.warn(
                table.heading_place(position),
                "The columns cover only part of this month. Add the rest, or delete its columns.",
                "It counts as a whole month, which lowers the forecasts.",
            )


def entered_cells(table: Table) -> Flags:
    """The dated cells that hold anything, by row and column."""
    parsed = table.month_cells
    entered = ~np.isnan(parsed.values) | parsed.left_out
    entered[list(parsed.faults)] = True
    return entered.reshape(len(table), len(table.dated))
