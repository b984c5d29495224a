"""Merging imported balances and master data into Items. Stock is refreshed; anything else only fills a blank."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import numpy as np

from sparewise.files.grid import filled
from sparewise.intake.catalogue.items import ADDED_OVER_ROWS, FREE_TO_DIFFER
from sparewise.intake.cells.words import as_text, bare
from sparewise.intake.exports.draft import Draft
from sparewise.intake.exports.entries import Entry, closing_balances, entries_in, homes_of, listed_entries
from sparewise.intake.exports.movements import Movements
from sparewise.intake.exports.recognising import ExportTable
from sparewise.intake.tables.codes import UNKNOWN
from sparewise.intake.tables.sites import site_key
from sparewise.intake.use.report import CHANGED, CHECK, HELD, KEPT, LEFT_OUT, USED, Report
from sparewise.sheets.inputs import ITEMS
from sparewise.sheets.layout import Date

_EACH = {"each", "ea", "pc", "pcs", "pce", "piece", "st", "stk", "stuck", "nos", "no", "unit", "un"}


def merge_stock(
    draft: Draft, stock: Sequence[ExportTable], movements: Sequence[Movements], last_day: int, report: Report
) -> list[ExportTable]:
    """Gives the exports that refreshed On hand.

    `last_day` is the latest that Consumption holds. The balances in a ledger that stops before it are stale.
    """
    entries: dict[str, list[Entry]] = defaultdict(list)
    for export in stock:
        report.count(USED, export.name, int(export.here.sum()), "Each row is an item, or one bin of it.")
        rows = np.flatnonzero(export.here & (export.items != UNKNOWN)).tolist()
        draft.rows_for(homes_of(export, rows))
        for heading, entry in listed_entries(export, rows):
            entries[heading].append(entry)
    for each in movements:
        export, rows = each.export, each.rows.drop_duplicates("item")["row"].tolist()
        draft.rows_for(homes_of(export, rows))
        for heading in filter(export.table.has, ("Description", "Unit")):
            entries[heading] += entries_in(export, heading, rows)
    if not entries["On hand"]:
        for each in movements:
            entries["On hand"] += closing_balances(each.export, report) if each.days.max() >= last_day else []
    for heading in ITEMS.headings:
        if entries[heading]:
            (_refresh if heading in ADDED_OVER_ROWS else _fill_blanks)(draft, heading, entries[heading], report)
    if entries["On hand"] or entries["On order"]:
        _settle_on_order(draft, entries["On order"], (entries["On hand"] or entries["On order"])[0].export)
    return list({id(entry.export): entry.export for entry in entries["On hand"]}.values())


def _settle_on_order(draft: Draft, entries: list[Entry], export: ExportTable) -> None:
    """New balances may hold a delivery that an old On order still counts."""
    if "On order" not in draft.positions:
        return
    at = draft.positions["On order"]
    on_order = draft.numbers(at, ITEMS.column("On order"))
    refreshed = {row for rows in draft.rows_for((each.item, each.site) for each in entries) for row in rows}
    for row in draft.rows.tolist():
        if row not in refreshed and on_order[row] > 0:
            text = "The balances give no On order for this item. If this has been delivered, clear it."
            export.table.problems.warn(draft.place(row, at), text, "It still counts as on its way.", draft.item_on(row))
        elif row in refreshed and on_order[row] <= 0 and "On order due" in draft.positions:
            draft.cells[row, draft.positions["On order due"]] = None


def _refresh(draft: Draft, heading: str, entries: list[Entry], report: Report) -> None:
    """Bins add up. Where two files have the same item in the same store, the later file counts."""
    exports = {id(entry.export): entry.export for entry in entries}.values()
    by_site, by_store = (all(export.table.has(name) for export in exports) for name in ("Site", "Location"))

    def store(entry: Entry) -> tuple[object, ...]:
        location = entry.export.table["Location"][entry.row] if by_store else None
        return entry.item, site_key(entry.site) if by_site else None, location

    latest = {store(entry): entry.export for entry in entries}
    current = [entry for entry in entries if latest[store(entry)] is entry.export]
    report.count(LEFT_OUT, None, len(entries) - len(current), f"{heading} that a later file gives too.")
    sums: dict[int, float] = defaultdict(float)
    at, marks, spares = draft.position(heading), {}, set()
    for entry, (row, *others) in zip(current, draft.rows_for((each.item, each.site) for each in current), strict=True):
        sums[row] += 0 if entry.faulty else entry.value
        spares.update(others)
        if entry.faulty:
            marks[row] = entry.value
    old, spares = draft.numbers(at, ITEMS.column(heading)), spares - set(sums)
    for row, value in (
        {row: round(total, 9) for row, total in sums.items()} | dict.fromkeys(spares, 0.0) | marks
    ).items():
        if value != old[row]:
            draft.cells[row, at] = value
    report.count(CHANGED, None, len(sums), f"{heading} was refreshed on {draft.sheet.name}.")
    report.count(
        CHANGED, None, len(spares), f"{heading} is 0 on an item's further rows, since its first has the total."
    )
    stale = np.setdiff1d(draft.rows, [*sums, *spares])
    report.count(KEPT, None, int(filled(draft.cells[stale, at]).sum()), f"{heading} of items that the export lacks.")
    for row in (
        stale[old[stale] > 0].tolist() if heading == "On hand" and any(each.is_stock for each in exports) else []
    ):
        text = "This item is not among the balances, which may leave out items with no stock. Check its On hand."
        entries[0].export.table.problems.warn(
            draft.place(row, at), text, "It was kept as it stands.", draft.item_on(row)
        )


def _fill_blanks(draft: Draft, heading: str, entries: list[Entry], report: Report) -> None:
    at, factor = draft.position(heading), draft.factors.get(heading, 1)
    chosen: dict[int, Entry] = {}
    kept = set()
    for entry, rows in zip(entries, draft.rows_for((each.item, each.site) for each in entries), strict=True):
        table = entry.export.table
        typed = [text for row in rows if (text := as_text(draft.cells[row, at])) and not text.startswith(CHECK)]
        first = chosen.get(rows[0])
        if typed and heading != "On order due":
            kept.add(rows[0])
            if heading == "Unit" and not entry.faulty and _unit(typed[0]) != _unit(entry.value):
                text = "Items has another unit for this item. Check that both mean the same."
                table.problems.warn(
                    table.place(entry.row, heading), text, "Quantities were not converted.", draft.item_on(rows[0])
                )
        elif first is None or entry.faulty:
            chosen[rows[0]] = entry
        elif (
            not first.faulty
            and first.export is entry.export
            and heading not in FREE_TO_DIFFER
            and first.value != entry.value
        ):
            place = table.place(entry.row, heading)
            text = f"This item is on an earlier row too, with another {heading}. Make the rows agree."
            table.problems.reject(place, text, HELD, draft.item_on(rows[0]))
            chosen[rows[0]] = entry._replace(value=f"{CHECK}{place.sheet} {place.cell}", faulty=True)
    for row, entry in chosen.items():
        if isinstance(entry.value, str):
            draft.cells[row, at] = str(entry.value)
        else:
            is_day = isinstance(ITEMS.column(heading).kind, Date)
            draft.cells[row, at] = date.fromordinal(int(entry.value)) if is_day else entry.value / factor
    report.count(CHANGED, None, len(chosen), f"{heading} was filled in where it was blank.")
    report.count(KEPT, None, len(kept), f"{heading}, where {draft.sheet.name} already has one.")


def _unit(name: str) -> str:
    return "each" if bare(name) in _EACH else bare(name)
