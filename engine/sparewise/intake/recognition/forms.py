"""Which kind of table a grid is, going by the headings that are known."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sparewise.files.grid import Grid
from sparewise.intake.cells.words import as_text, bare
from sparewise.intake.tables.headings import NOT_READ, Headings, dated_columns
from sparewise.intake.use import spellings
from sparewise.intake.use.layouts import (
    MONTH_TABLE,
    ORDER_LIST,
    PLAIN_LIST,
    STOCK_LIST,
    Layout,
    export_headings,
    recognise_movements,
)
from sparewise.sheets.layout import Sheet

# These say where or when, and nothing about the item.
_NO_MASTER_DATA = {"Item", "Site", "Location", "Stock date", "Lead time unit"}
_ONLY_IN_ORDERS = {"Ordered on", "Due", "Received on", "Open quantity"}


@dataclass(frozen=True)
class Form:
    """One way to read a grid. `layout` is set for a list of movements."""

    sheet: Sheet
    headings: Headings
    layout: Layout | None = None

    @property
    def lacks(self) -> list[str]:
        found = set(self.headings.positions)
        lacking = self.headings.missing(self.sheet)
        if self.sheet is ORDER_LIST and not found & {"Quantity", "Open quantity"}:
            lacking.append("Quantity")
        if self.sheet is STOCK_LIST and found <= _NO_MASTER_DATA:
            lacking.append("On hand")
        return lacking


@dataclass(frozen=True)
class Words:
    """The user's headings. A `general` one adds to our spellings; an `exact` one is all that its column can mean."""

    general: Mapping[str, str]
    exact: Mapping[str, str]

    def of(self, sheet: Sheet) -> dict[str, str]:
        ours = {name for column in sheet.columns for name in (column.heading, *column.units)}
        return {
            **self.general,
            **{theirs: means if means in ours else NOT_READ for theirs, means in self.exact.items()},
        }

    def with_exact(self, more: Mapping[str, str]) -> "Words":
        return replace(self, exact={**self.exact, **more})


def forms_of(grid: Grid, row: int, words: Words) -> list[Form]:
    """The likeliest, though it may lack columns. A table of months with master data beside them is two."""

    def read_as(sheet: Sheet) -> Form:
        return Form(sheet, export_headings(sheet, grid, words.of(sheet), row))

    by_month, stock, orders = map(read_as, (MONTH_TABLE, STOCK_LIST, ORDER_LIST))
    layout, found = recognise_movements(grid, words.of(PLAIN_LIST.sheet), row)
    moves = Form(layout.sheet, found, layout)
    if dated_columns(grid, by_month.headings):
        return [by_month, *([] if stock.lacks else [stock])]
    if _ONLY_IN_ORDERS & set(words.exact.values()) or _is_orders(grid, orders, moves, stock):
        return [orders]
    listed, stocked = set(found.positions), set(stock.headings.positions)
    if not moves.lacks or listed >= {"Movement type", "Quantity"} or listed >= {"From", "To"}:
        return [moves]
    if "On hand" not in stocked and "Reserved" in stocked and "Quantity" in listed and "Date" not in listed:
        # So Odoo heads its stock.
        quantity = as_text(grid.cells[row, found.positions["Quantity"]])
        return forms_of(grid, row, words.with_exact({quantity: "On hand"}))
    return [moves if listed & {"Date", "Quantity"} and "On hand" not in stocked else stock]


def _is_orders(grid: Grid, orders: Form, moves: Form, stock: Form) -> bool:
    """A list of sales has order numbers and dates too, and a list of movements may name the order and the supplier."""
    found = orders.headings
    headed = {heading: bare(as_text(grid.cells[found.row, at])) for heading, at in found.positions.items()}
    if headed.get("Ordered on") == "date":
        del headed["Ordered on"]
    has = set(headed)
    if moves.layout is not PLAIN_LIST and not moves.lacks:
        return False
    if any("customer" in bare(text) for text in found.unknown.values()) and "Supplier" not in has:
        return False
    if "Order" not in has and "On hand" in stock.headings.positions:
        return False
    bought = "Supplier" in has or headed.get("Order", "") in map(bare, spellings.PURCHASE_ORDER)
    if "Open quantity" in has or {"Due", "Ordered on"} <= has or {"Received on", "Ordered on"} <= has:
        return bool(has & {"Order", "Supplier", "Ordered on", "Due"})
    if "Movement type" in moves.headings.positions:
        return False
    return (bought and bool(has & {"Ordered on", "Due"})) or ("Order" in has and bool(has & {"Due", "Received"}))
