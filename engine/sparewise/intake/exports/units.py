"""Bringing every row's quantities into its item's own unit, through the Units sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sparewise.files.tables import SheetCopy
from sparewise.intake.cells.units import EACH, is_package, unit_key
from sparewise.intake.cells.words import as_text
from sparewise.intake.edits import edited
from sparewise.intake.exports.draft import Draft
from sparewise.intake.exports.export_table import ExportTable, is_entered
from sparewise.intake.problems import ROW_LEFT_OUT, Place
from sparewise.intake.source import Source
from sparewise.intake.tables.codes import UNKNOWN, Codes
from sparewise.intake.tables.headings import find_headings
from sparewise.intake.use.report import CHANGED, Report
from sparewise.sheets.inputs import UNITS

_HELD = "The item's figures say Check, and it is not planned until you have imported this file again."


class UnitUsed(NamedTuple):
    """A unit in which an export gives an item, with the first row that does."""

    export: ExportTable
    row: int
    item: int
    unit: str


class Units:
    """An item's own unit is the one on Items. Where that is blank, one from the exports is `adopted`."""

    def __init__(self, source: Source, draft: Draft, codes: Codes, exports: Sequence[ExportTable]) -> None:
        self._source, self._codes = source, codes
        self._own = draft.typed("Unit")
        # In a fleet's workbook, a sheet of this name may list the vehicles.
        grid = source.grid(UNITS)
        self._is_ours = grid is None or not find_headings(UNITS, grid, source.own_words).missing(UNITS)
        self._holds = self._read_sheet()
        self._wanted: dict[tuple[int, str], str] = {}
        self.adopted: list[UnitUsed] = []
        # These have stock or a price in a unit that nobody has named.
        unnamed = {*draft.typed("On hand"), *draft.typed("Unit price")}
        for export in (each for each in exports if each.is_stock and not each.table.has("Unit")):
            unnamed.update(export.items.tolist())
        for export in sorted(exports, key=lambda each: not each.is_stock):
            if export.is_stock or (export.layout and not export.layout.by_hand and export.unit_heading != "Unit"):
                self._adopt(_units_in(export, "Unit"))
        for export in sorted(exports, key=lambda each: each.is_orders):
            used = _units_in(export, export.unit_heading)
            self._adopt([each for each in used if not (each.item in unnamed and is_package(each.unit))])

    def applied(self, export: ExportTable, report: Report) -> ExportTable:
        table, heading = export.table, export.unit_heading
        if export.layout:
            self._warn_of_unpaired(export)
        if not table.has(heading):
            return export
        units = table.texts(heading)
        factor_of = {}
        for used in _units_in(export, heading):
            factor_of[used.item * len(units.cells) + int(units.numbers[used.row])] = self._factor(used)
        if all(factor == 1 for factor in factor_of.values()):
            return export
        numbers, pairs = pd.factorize(export.items * len(units.cells) + units.numbers)
        factors = np.where(export.wanted, np.array([factor_of.get(pair, 1.0) for pair in pairs.tolist()])[numbers], 1)
        changed = int(((factors != 1) & ~np.isnan(factors)).sum())
        report.count(CHANGED, export.name, changed, f"Rows converted to the item's own unit, as {UNITS.name} says.")
        return replace(export, factors=factors)

    def sheet(self) -> SheetCopy | None:
        """Units with a row to fill in for each unit that could not be converted; None if it needs none."""
        rows = [{"Item": self._codes.names[item], "Unit": unit} for (item, _), unit in self._wanted.items()]
        if rows and not self._is_ours:
            text = "Import needs this sheet for Item, Unit and Holds. Rename yours, and import again."
            self._source.problems.warn(Place(UNITS.name), text, "It was left as it is.")
            return None
        return edited(self._source, UNITS, rows) if rows else None

    def _read_sheet(self) -> dict[tuple[int, str], float]:
        """NaN where Holds is still to be filled in."""
        table = self._source.table(UNITS) if self._is_ours else None
        if not table:
            return {}
        for row, place, text in table.faults():
            if place.value:
                table.problems.reject(place, text, ROW_LEFT_OUT, table["Item"][row])
        figures: dict[tuple[int, str], set[float]] = {}
        for row, item in enumerate(self._codes.match(table, "Item").tolist()):
            found = figures.setdefault((item, unit_key(table["Unit"][row] or "")), set())
            if item != UNKNOWN and (held := table["Holds"][row]) > 0:
                found.add(held)
                if len(found) > 1:
                    text = "This item and unit are on an earlier row too, with another figure. Delete one of the rows."
                    table.problems.reject(table.place(row, "Holds"), text, "Neither was used.", table["Item"][row])
        return {key: found.pop() if len(found) == 1 else np.nan for key, found in figures.items()}

    def _adopt(self, used: Sequence[UnitUsed]) -> None:
        """Pieces before any other unit, and a box last."""
        for each in sorted(used, key=lambda each: (unit_key(each.unit) != EACH, is_package(each.unit))):
            if each.item not in self._own and (each.item, unit_key(each.unit)) not in self._holds:
                self._own[each.item] = each.unit
                self.adopted.append(each)

    def _factor(self, used: UnitUsed) -> float:
        own, key = self._own.get(used.item), (used.item, unit_key(used.unit))
        if own and unit_key(own) == key[1]:
            return 1.0
        if key not in self._holds:
            self._wanted.setdefault(key, used.unit)
        if np.isnan(factor := self._holds.get(key, np.nan)):
            known = f"Items has another unit for this item, {own}." if own else "Items gives this item no Unit."
            remedy = f"On the Units sheet, type how many {own or 'of the units that you count'} one {used.unit} holds"
            table = used.export.table
            place = table.place(used.row, used.export.unit_heading)
            table.problems.reject(place, f"{known} {remedy}, and import again.", _HELD, self._codes.names[used.item])
        return float(factor)

    def _warn_of_unpaired(self, export: ExportTable) -> None:
        """SAP lets either quantity be exported with only the other's unit."""
        table = export.table
        if not is_entered(table) and table.has("Unit of entry") and not table.has("Unit"):
            for used in _units_in(export, "Unit of entry"):
                if unit_key(self._own.get(used.item, used.unit)) != unit_key(used.unit):
                    text = "This was entered in another unit than the item's. Export the base unit too, to be sure."
                    effect = "Quantity was taken to be in the base unit."
                    table.problems.warn(table.place(used.row, "Unit of entry"), text, effect, table["Item"][used.row])
        elif is_entered(table) and table.has("Unit") and not table.has("Unit of entry"):
            text = "These quantities are in the unit of entry, which the export lacks. Export that too, or Quantity."
            place = table.heading_place(table.position("Quantity"))
            table.problems.warn(place, text, "They were taken to be in the base unit.")


def _units_in(export: ExportTable, heading: str) -> list[UnitUsed]:
    return list(_first_uses(export, heading)) if export.table.has(heading) else []


def _first_uses(export: ExportTable, heading: str) -> Iterator[UnitUsed]:
    units, rows = export.table.texts(heading), np.flatnonzero(export.wanted)
    pairs = pd.Series(export.items[rows] * len(units.cells) + units.numbers[rows])
    for row in rows[~pairs.duplicated().to_numpy()].tolist():
        if unit := as_text(units.cells[units.numbers[row]]).strip("-"):
            yield UnitUsed(export, row, int(export.items[row]), unit)
