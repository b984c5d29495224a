"""Sorting rows by where the stock went, as Odoo books it. A move is use if it ends at a customer or in production."""

import re

import numpy as np
import pandas as pd

from sparewise.intake.cells.distinct import Distinct
from sparewise.intake.cells.words import words_in
from sparewise.intake.direction.sorts import ISSUE, NOT_USE, RETURN, Answers, Sort
from sparewise.intake.tables.table import Table
from sparewise.intake.use.layouts import MovementList

STOCK, CUSTOMER, PRODUCTION, SUPPLIER, VIRTUAL = range(5)
# In order: WH/Pre-Production is a shelf, though Virtual Locations/Production is not.
_PLACES = (
    (VIRTUAL, r"transit|adjustment|inventory loss|scrap|ausschuss|inventur|rebut|perte|ajuste|desecho|sucata"),
    (
        STOCK,
        r"(pre|post) ?produ[ck]|\b(stock|bestand|lager|existencias|estoque|input|output|packing|quality control)\b",
    ),
    (CUSTOMER, r"\b(customers?|kunden|clients|clientes)$"),
    (SUPPLIER, r"\b(vendors?|suppliers?|lieferanten|fournisseurs|proveedores|fornecedores)$"),
    (PRODUCTION, r"^(virt|empl|ubic|loca|my company|$).*\b(production|produktion|produccion|producao)$|^production$"),
)
_PHYSICAL = re.compile(r"^(physical locations?|emplacements physiques|ubicaciones f[ií]sicas)/", re.IGNORECASE)
# Beyond this many, places that differ only in a number are asked about as one.
MOST_PLACES = 12


def kind_of_place(name: str | None) -> int | None:
    words = " ".join(words_in(name or ""))
    return next((kind for kind, pattern in _PLACES if re.search(pattern, words)), None)


def warehouse_of(name: str | None) -> str | None:
    """WH, of WH/Stock/Shelf 2."""
    path = _PHYSICAL.sub("", name or "").split("/")
    return path[0].strip() if len(path) > 1 and kind_of_place(name) in (STOCK, None) else None


def by_place(listed: MovementList, answers: Answers) -> Distinct:
    table = listed.table
    origins, ends = table.texts("From"), table.texts("To")
    many = sum(kind_of_place(name) is None for name in ends.cells) > MOST_PLACES

    def going_to(name: str | None) -> Sort:
        kind = kind_of_place(name)
        if kind is not None:
            return Sort(f"To {name}", ISSUE if kind in (CUSTOMER, PRODUCTION) else NOT_USE).given(answers)
        shown = re.sub(r"\d+", "#", name) if name and many else name or "(blank)"
        return Sort(f"To {shown}", None, "It is not known whether what goes to some places is used.").given(answers)

    arrivals = {name: going_to(name) for name in (*ends.cells, *origins.cells)}
    numbers, pairs = pd.factorize(origins.numbers * len(ends.cells) + ends.numbers)
    sent_to_production = listed.items[ends.where([kind_of_place(name) == PRODUCTION for name in ends.cells])]
    sorts = []
    for number, pair in enumerate(pairs.tolist()):
        origin, end = origins.cells[pair // len(ends.cells)], ends.cells[pair % len(ends.cells)]
        kind, sort = kind_of_place(origin), arrivals[end]
        comes_back = arrivals[origin].means == ISSUE and origin is not None
        if kind in (SUPPLIER, VIRTUAL) or (comes_back and kind_of_place(end) not in (STOCK, None)):
            sort = Sort(f"From {origin}", NOT_USE)
        elif kind == PRODUCTION:
            # What is made there comes into stock too. Only what also went there can be a part handed back.
            returned = np.isin(listed.items[numbers == number], sent_to_production).any()
            doubt = "What comes from production may be parts handed back, or goods that were made."
            sort = Sort(f"From {origin}", None, doubt).given(answers) if returned else Sort(f"From {origin}", NOT_USE)
        elif comes_back and not sort.doubt:
            sort = Sort(f"From {origin}", NOT_USE if sort.means == ISSUE else RETURN)
        sorts.append(sort)
    return Distinct([*sorts, *arrivals.values()], numbers)


def warehouses(table: Table) -> Distinct | None:
    """Each row's site: the warehouse that it leaves, enters or stands in. None if the places name no warehouse."""
    columns = [table.texts(heading) for heading in ("From", "To", "Location") if table.has(heading)]
    if not any(kind_of_place(name) == STOCK and warehouse_of(name) for each in columns for name in each.cells):
        return None
    sites = np.full(len(table), None, dtype=object)
    for places in reversed(columns):
        named = np.array(list(map(warehouse_of, places.cells)), dtype=object)[places.numbers]
        sites = np.where(named.astype(bool), named, sites)
    return Distinct.of(sites, only_text=True)
