"""Telling what each sheet of an exported file holds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from sparewise.arrays import Flags, Integers
from sparewise.errors import SparewiseError
from sparewise.files.grid import Grid, sheet_key
from sparewise.files.limits import MOST_ITEMS, refuse_beyond
from sparewise.files.read.opening import open_file
from sparewise.intake.cells.dates import DAY_FIRST
from sparewise.intake.cells.distinct import Distinct
from sparewise.intake.cells.numbers import COMMA
from sparewise.intake.problems import Place, refusal
from sparewise.intake.roles import OUR_NAMES
from sparewise.intake.source import Source
from sparewise.intake.tables.codes import Codes
from sparewise.intake.tables.headings import Headings, dated_columns, find_headings, require
from sparewise.intake.tables.table import Table
from sparewise.intake.use.layouts import STOCK_LIST, Layout, recognise_movements
from sparewise.intake.use.report import LEFT_OUT, RECOGNISED, Report
from sparewise.sheets.inputs import CONSUMPTION, ITEMS
from sparewise.sheets.layout import Sheet


@dataclass(frozen=True)
class ExportTable:
    """One table of a file, with the rows of every site. `layout` is set for a list of movements.

    For each row, `items` has the item's number and `here` says whether it is of the site to plan.
    """

    table: Table
    layout: Layout | None
    items: Integers
    here: Flags
    sites: Distinct

    @property
    def name(self) -> str:
        return self.table.grid.name

    @property
    def kind(self) -> str:
        return _kind(self.table, self.layout)

    @property
    def is_stock(self) -> bool:
        return self.table.sheet is STOCK_LIST


def read_exports(source: Source, path: Path, codes: Codes, report: Report) -> Iterator[ExportTable]:
    """Items that are new to `codes` are added. A file in which nothing is recognised is refused."""
    readers, refusals, found = open_file(path), [], False
    for title, read in readers.items():
        name = path.name if len(readers) == 1 else f"{path.name} ({title})"
        if len(readers) > 1 and sheet_key(title) in OUR_NAMES - {ITEMS.file_stem, CONSUMPTION.file_stem}:
            report.say(LEFT_OUT, name, "Import fills only Items and Consumption.")
            continue
        grid = replace(read(), name=name)
        if grid.is_empty:
            continue
        try:
            forms = _forms(grid, source)
        except SparewiseError as error:
            refusals.append((name, str(error)))
            continue
        for sheet, headings, layout in forms:
            if table := Table(sheet, grid, source.problems, every_site=True, headings=headings):
                found = True
                yield _export(source, table, layout, codes, report)
    if not found:
        raise SparewiseError(refusals[0][1] if refusals else f"{path} has no rows of data: export it again.")
    for name, text in refusals:
        report.say(LEFT_OUT, name, f"The sheet was not recognised. {text}")
        source.problems.warn(Place(name), text, "The sheet was not imported.")


def _forms(grid: Grid, source: Source) -> list[tuple[Sheet, Headings, Layout | None]]:
    layout, as_list = recognise_movements(grid, source.own_words)
    if not as_list.missing(layout.sheet) and not dated_columns(grid, as_list):
        return [(layout.sheet, as_list, layout)]
    as_stock = find_headings(STOCK_LIST, grid, source.own_words)
    master = set(as_stock.positions) - {"Item", "Site", "Location", "Stock date"}
    by_month = find_headings(CONSUMPTION, grid, source.own_words)
    if "Item" in by_month.positions and dated_columns(grid, by_month):
        return [(CONSUMPTION, by_month, None), *([(STOCK_LIST, as_stock, None)] if master else [])]
    if "Quantity" in as_list.positions or ("Date" in as_list.positions and "On hand" not in master):
        require(layout.sheet, grid, as_list)
    require(STOCK_LIST, grid, as_stock)
    if not master:
        raise refusal(
            Place(grid.name),
            "No column is headed On hand, Date, Quantity or by a month. Add your headings to the Headings sheet.",
        )
    return [(STOCK_LIST, as_stock, None)]


def _export(source: Source, table: Table, layout: Layout | None, codes: Codes, report: Report) -> ExportTable:
    if layout and layout.continental:
        own = table.clues
        table.clues = replace(
            own, decimal_mark=lambda: _or(own.decimal_mark(), COMMA), day_order=lambda: _or(own.day_order(), DAY_FIRST)
        )
    read = [f"{table.heading_place(at).value} as {heading}" for heading, at in table.headings.positions.items()]
    report.count(RECOGNISED, table.grid.name, len(table), f"This is {_kind(table, layout)}. Read: {'; '.join(read)}.")
    unread = [text for at, text in table.headings.unknown.items() if at not in table.dated]
    if layout and unread:
        report.say(LEFT_OUT, table.grid.name, f"Columns not read: {'; '.join(unread[:40])}.")
    items = codes.match(table, "Item", add_new=True, unpad=True)
    refuse_beyond(MOST_ITEMS, len(codes), "items", table.grid.name, "Split the catalogue.")
    here, sites = table.at_site(source.settings.site), table.texts("Site")
    report.count(LEFT_OUT, table.grid.name, int((~here).sum()), f"Rows of sites other than {source.settings.site}.")
    if source.settings.site is None and len(named := sorted(filter(None, sites.cells))) > 1:
        report.say(RECOGNISED, table.grid.name, f"These sites were added together: {', '.join(named[:20])}.")
    return ExportTable(
        table, layout, items, here, Distinct([site or source.settings.site for site in sites.cells], sites.numbers)
    )


def _or(convention: int | None, usual: int) -> int:
    return usual if convention is None else convention


def _kind(table: Table, layout: Layout | None) -> str:
    if layout or table.dated:
        return layout.name if layout else "a table of months"
    return "a list of stock balances" if table.has("On hand") else "a list of items"
