"""Which rows of a list of movements are consumption, and with what sign."""

import re

import numpy as np
import pandas as pd

from sparewise.arrays import Flags, Floats, Integers, tally
from sparewise.errors import SparewiseError
from sparewise.intake.cells.words import bare
from sparewise.intake.problems import refusal
from sparewise.intake.tables.table import Table
from sparewise.intake.use.layouts import Layout, MovementList
from sparewise.intake.use.report import LEFT_OUT, USED, Report
from sparewise.sheets.settings import Settings

ISSUE, RETURN, OTHER, UNKNOWN_TYPE = range(4)


def units_used(listed: MovementList, rows: Flags, settings: Settings, report: Report) -> tuple[Flags, Floats]:
    """Which of these rows are issues or returns, and each row's use: negative for a return, NaN if unreadable."""
    table, layout = listed.table, listed.layout
    quantity = table["Quantity"]
    if layout.ledger:
        return _in_ledger(listed, rows, settings, report)
    if not table.has("Movement type"):
        report.count(
            USED, listed.name, int(rows.sum()), "There is no movement type, so every row is an issue or a return."
        )
        return rows, quantity * _sign_without_types(table, layout, rows)
    types = table.texts("Movement type")
    meanings = np.array([_meaning(code, layout, settings) for code in types.cells])[types.numbers]
    issues, returns = rows & (meanings == ISSUE), rows & (meanings == RETURN)
    _account(listed, rows, issues | returns, meanings, report)
    sign = -1 if (quantity[issues] < 0).sum() >= (quantity[issues] > 0).sum() else 1
    return issues | returns, np.where(returns, -np.abs(quantity), quantity * sign)


def _meaning(code: str | None, layout: Layout, settings: Settings) -> int:
    if code is None:
        # The row is reported as faulty, since it may be an issue.
        return ISSUE
    code = code.removesuffix(".0")
    issue, returned = _listed(code, settings.issue_codes), _listed(code, settings.return_codes)
    if issue and returned:
        raise SparewiseError(f"Settings: {code} is in both Issue codes and Return codes. Take it out of one.")
    if issue or returned:
        return ISSUE if issue else RETURN
    if bare(code) in map(bare, layout.issues):
        return OTHER if settings.issue_codes else ISSUE
    if bare(code) in map(bare, layout.returns):
        return OTHER if settings.return_codes else RETURN
    return OTHER if bare(code) in map(bare, layout.others) else UNKNOWN_TYPE


def _listed(code: str, setting: str | None) -> bool:
    """A type may be several words, as Delivery Note is."""
    return f" {_words(code)} " in f" {_words(setting or '')} " and bool(_words(code))


def _words(text: str) -> str:
    return " ".join(word.lstrip("0") or word for word in re.findall(r"\w+", text.casefold()))


def _account(listed: MovementList, rows: Flags, counted: Flags, meanings: Integers, report: Report) -> None:
    table, types = listed.table, listed.table.texts("Movement type")
    for number in tally(types.numbers[rows])[0].tolist():
        code, these = types.cells[number], rows & (types.numbers == number)
        if code is None:
            continue
        first = int(these.argmax())
        effect = "a return, netted against issues" if meanings[first] == RETURN else "consumption"
        report.count(USED, listed.name, int((these & counted).sum()), f"Movement type {code} is {effect}.")
        report.count(LEFT_OUT, listed.name, int((these & ~counted).sum()), f"Movement type {code} is not consumption.")
        if meanings[first] == UNKNOWN_TYPE:
            table.problems.warn(
                table.place(first, "Movement type"),
                "This movement type is not known. If it is use, list it with the others in Issue codes on Settings.",
                "Its rows were left out.",
            )
    if rows.any() and not counted.any():
        raise refusal(
            table.place(int(rows.argmax()), "Movement type"),
            "No row has a movement type that counts as use. List those that do in Issue codes on Settings.",
        )


def _sign_without_types(table: Table, layout: Layout, rows: Flags) -> int:
    """Issues outnumber returns. Where the other sign is not a small share, it may be receipts."""
    quantity = np.where(rows, np.nan_to_num(table["Quantity"]), 0)
    if layout.issue_sign > 0:
        if (quantity < 0).sum() > max((quantity > 0).sum(), 1):
            text = "Most quantities are negative, but here an issue is positive and a return negative."
            place = table.place(int(np.argmax(quantity < 0)), "Quantity")
            raise refusal(place, f"{text} Change the signs, or bring the list in with Import.")
        return 1
    sign = layout.issue_sign or (-1 if (np.sign(quantity).sum() or quantity.sum()) < 0 else 1)
    issued, returned = (np.maximum(quantity * each, 0).sum() for each in (sign, -sign))
    if returned:
        place = table.place(int((quantity * sign).argmin()), "Quantity")
        remedy = "Export the list with its movement types, or with only issues and returns."
        if returned > issued or (returned > issued / 2 and len(quantity) > 10):
            raise refusal(place, f"Too much comes back into stock to be returns, so these may be receipts. {remedy}")
        if not layout.issue_sign and sign < 0:
            table.problems.warn(place, f"A receipt cannot be told from a return. {remedy}", "All count as returns.")
    return sign


def _in_ledger(listed: MovementList, rows: Flags, settings: Settings, report: Report) -> tuple[Flags, Floats]:
    table, types = listed.table, listed.table.texts("Movement type")
    out, received = np.abs(table["Quantity"]), np.nan_to_num(table["In Qty"])
    out[np.isnan(out) & (received != 0)] = 0
    meanings = np.array([_meaning(code, listed.layout, settings) for code in types.cells])[types.numbers]
    sold = types.where([code in listed.layout.sales for code in types.cells]) & (meanings == ISSUE)
    returns = (received > 0) & ((meanings == RETURN) | sold)
    moved = _transfers(listed, out, received) & rows
    report.count(LEFT_OUT, listed.name, int(moved.sum()), "Transfers to another warehouse.")
    counted = rows & ~moved & (returns | ((meanings == ISSUE) & (out != 0)))
    _account(listed, rows & ~moved, counted, meanings, report)
    return counted, np.where(returns, -received, out)


def _transfers(listed: MovementList, out: Floats, received: Floats) -> Flags:
    """A transfer is a Stock Entry too: the same quantity of an item goes out and comes in under one voucher."""
    table = listed.table
    voucher = (
        table.distinct("Document").numbers
        if table.has("Document")
        else pd.factorize(np.array(table.raw("Date"), object))[0]
    )
    moves = pd.DataFrame(
        {
            "item": listed.items,
            "voucher": voucher,
            "type": table.distinct("Movement type").numbers,
            "units": out + received,
        }
    )
    key = moves.groupby(list(moves), sort=False, dropna=False).ngroup().to_numpy()
    side = key * 2 + (out > 0)
    turn = pd.Series(side).groupby(side).cumcount().to_numpy()
    return np.asarray(turn < np.bincount(side, minlength=2 * len(key))[side ^ 1])
