"""The rows of a list of movements that are not movements, or cannot be read."""

import numpy as np
import pandas as pd

from sparewise.arrays import Flags, Floats
from sparewise.files.grid import filled
from sparewise.intake.cells.words import as_text, bare
from sparewise.intake.problems import Place
from sparewise.intake.use.layouts import IN_ENTRY_UNIT, MovementList


def totals_and_notes(listed: MovementList) -> Flags:
    def blank(heading: str) -> Flags:
        cells = listed.table.distinct(heading)
        return cells.where([not as_text(cell) for cell in cells.cells])

    totals = blank("Date") & blank("Movement type")
    if listed.layout.by_hand or not listed.table.has("Movement type"):
        return totals & blank("Quantity")
    if listed.layout.subtotals_lack_documents and listed.table.has("Document"):
        # Looked at directly: nearly every document number is different.
        unnumbered = ~listed.table.block([listed.table.headings.positions["Document"]])[:, 0].astype(bool)
        return totals | unnumbered if not unnumbered.all() else totals
    return totals


def faults_in_list(listed: MovementList, counted: Flags, amounts: Floats) -> list[tuple[int, Place, str]]:
    """The cells that cannot be used, among the rows that are counted."""
    table = listed.table
    found = [
        fault
        for fault in table.faults(["Item", "Date", "Movement type", "Site", "Quantity", "In Qty"])
        if counted[fault[0]]
    ]
    unexplained = counted & np.isnan(amounts) & ~table.parsed("Quantity").left_out
    unexplained[list(table.parsed("Quantity").faults)] = False
    if listed.layout.by_hand:
        table.warn_each(
            unexplained, "Quantity", "Quantity is missing. Fill it in, or delete the row.", "It counts as 0."
        )
    else:
        found += [
            (row, table.place(row, "Quantity"), "Quantity is missing. Fill it in.")
            for row in np.flatnonzero(unexplained).tolist()
        ]
    if table.has("Movement type") and not table.sheet.column("Movement type").required:
        types = table.texts("Movement type")
        untyped = np.flatnonzero(counted & types.where([code is None for code in types.cells])).tolist()
        found += [(row, table.place(row, "Movement type"), "Movement type is missing. Fill it in.") for row in untyped]
    text = "This item is entered in more than one unit. Export the Quantity column, which is in the base unit."
    return found + [(row, table.place(row, "Unit of entry"), text) for row in _in_other_units(listed, counted)]


def _in_other_units(listed: MovementList, counted: Flags) -> list[int]:
    """Two boxes and three pieces are not five of anything."""
    table = listed.table
    heading = table.heading_place(table.headings.positions["Quantity"]).value
    if not table.has("Unit of entry") or bare(heading) not in map(bare, IN_ENTRY_UNIT):
        return []
    rows = np.flatnonzero(counted)
    entered = table["Unit of entry"][rows]
    usual = (
        table["Unit"][rows]
        if table.has("Unit")
        else pd.Series(entered).groupby(listed.items[rows]).transform("first").to_numpy()
    )
    return list(rows[(entered != usual) & filled(entered) & pd.notna(usual)].tolist())
