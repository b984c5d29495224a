"""Master data that does not mean what it seems to: a price for 100, a yen price, expired stock, an obsolete item."""

from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sparewise.arrays import Flags, Floats, Names
from sparewise.choices import Policy
from sparewise.intake.cells.numbers import currency_in, currency_key
from sparewise.intake.cells.words import bare, listing
from sparewise.intake.tables.table import Table
from sparewise.sheets.settings import Settings

# PENDOBS is Maximo's pending obsolescence, under which it reorders nothing.
_OBSOLETE = (
    "obsolet", "pendobs", "pendingobs", "discontinu", "descontinu", "descatalog", "inactiv", "inactif", "inativ",
    "inaktiv", "endoflife", "phasedout", "archiv", "deleted", "veraltet", "auslauf", "geloscht",
)  # fmt: skip


def restated(table: Table, settings: Settings) -> dict[str, NDArray[Any]]:
    """By row, the columns that a plan must take otherwise than they stand."""
    columns: dict[str, NDArray[Any]] = {}
    if table.has("Unit price"):
        columns["Unit price"] = price_of_one(table)
        warn_of_currencies(table, settings)
    if table.has("On hand") and table.has("Expiry date"):
        columns["On hand"] = np.where(expired(table, settings.as_of), 0, table["On hand"])
    if table.has("Item status"):
        columns["Policy"] = _policies(table)
    return columns


def price_of_one(table: Table) -> Floats:
    return table["Unit price"] / np.where(table["Price per"] > 0, table["Price per"], 1)


def currencies(table: Table) -> Names:
    """That of each row's price, from its sign or from the Currency column; None where neither says."""
    cells = table.distinct("Unit price")
    signs = np.array(list(map(currency_in, cells.cells)), dtype=object)[cells.numbers]
    named = np.where(table["Currency"].astype(bool), table["Currency"], signs)
    return np.where(np.isnan(table["Unit price"]), np.full(1, None), named)


def warn_of_currencies(table: Table, settings: Settings) -> None:
    named = currencies(table).tolist()
    first_rows = {currency_key(name): row for row, name in reversed(list(enumerate(named))) if name}
    # A bare $ may be anyone's dollar.
    ours = [currency_key(settings.currency)] if settings.currency and set(named) - {None, "$"} else []
    if len(found := sorted({*first_rows, *ours})) > 1:
        for row in sorted(first_rows.values()):
            table.problems.warn(
                table.place(row, "Unit price"),
                f"Prices are in several currencies: {listing(found)}. Convert them all to one.",
                "They were taken as one currency, so order values, Budget and Auto's policies are wrong.",
                table["Item"][row],
            )


def expired(table: Table, today: date) -> Flags:
    """The rows whose stock may no longer be used. Each gets a warning."""
    stocked, unread = table["On hand"] > 0, np.zeros(len(table), dtype=bool)
    # SAP writes 00.00.0000 for no date.
    unread[[row for row, place, _ in table.faults(["Expiry date"]) if place.value.strip("0./-")]] = True
    text = "This is not a date. Type one such as 2026-03-31, or leave it blank."
    table.warn_each(stocked & unread, "Expiry date", text, "The stock counts as usable.")
    past: Flags = stocked & (table["Expiry date"] < today.toordinal())
    text = "This stock has expired. Write it off, or mend the date."
    table.warn_each(past, "Expiry date", text, "It does not count in On hand.")
    return past


def is_obsolete(status: str | None) -> bool:
    return bare(status or "").startswith(_OBSOLETE)


def _policies(table: Table) -> Names:
    statuses, policies = table.texts("Item status"), table["Policy"]
    obsolete, chosen = statuses.where(list(map(is_obsolete, statuses.cells))), policies.astype(bool)
    text = "This item is marked as no longer bought. To order it all the same, give it a Policy."
    table.warn_each(obsolete & ~chosen, "Item status", text, "None is ordered.")
    text = "This item is marked as no longer bought, but has a Policy. Clear that to stop ordering it."
    table.warn_each(obsolete & chosen & (policies != Policy.DO_NOT_ORDER), "Item status", text, "The Policy applies.")
    policies = policies.copy()
    policies[obsolete & ~chosen] = Policy.DO_NOT_ORDER
    return policies
