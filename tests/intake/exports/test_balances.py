"""Balances refresh the stock, and say which day it is of."""

from datetime import date

import pytest

from tests.support.file_forms import delimited, saved
from tests.support.importing import Store, import_into, mb51
from tests.support.inputs import table, workbook

BALANCES = [["Item", "On hand"], ["A", 4]]


@pytest.mark.parametrize(
    ("export", "day"),
    [
        (BALANCES, date(2026, 6, 10)),
        ([["Stock at 05.06.2026", None], *BALANCES], date(2026, 6, 5)),
        ([["Printed 05/06/2026", None], *BALANCES], date(2026, 6, 10)),
        ([["Item", "On hand", "Snapshot date"], ["A", 4, "2026-06-08"]], date(2026, 6, 8)),
        (mb51(("A", "2026-03-02", -4)), date(2026, 1, 1)),
    ],
)
def test_stock_as_of_is_the_exports_date_or_else_as_of(export, day):
    book = workbook(settings=[["Setting", "Value"], ["Stock as of", "2026-01-01"], ["Budget", 900]])
    settings = import_into(book, saved(delimited(export), "export.csv")).settings
    assert (settings.stock_as_of, settings.budget) == (day, 900)


def test_older_balances_get_a_warning():
    store = Store().take(BALANCES).take([["Stock at 2026-05-01", None], *BALANCES])
    assert "the workbook's were of 2026-06-10" in store.problems


def test_a_blank_on_order_or_reserved_is_none_and_a_negative_stays():
    had = {"On hand": 2, "On order": 30, "Reserved": 1, "On order due": "2026-06-01"}
    store = Store(items=table(*({"Item": item, **had} for item in ("DONE", "OPEN", "OVER"))))
    rows = [["DONE", 4, None, None], ["OPEN", 12, 30, 1], ["OPEN", -2, None, None], ["OVER", -3, -3, 0]]
    assert store.take([["Item", "On hand", "On order", "Reserved"], *rows]).rows("Items")[1:] == [
        ["DONE", 4, 0, 0, None],
        ["OPEN", 10, 30, 1, "2026-06-01"],
        ["OVER", -3, -3, 0, None],
    ]


def test_an_on_order_that_the_balances_do_not_give_is_pointed_out():
    store = Store(items=table({"Item": "A", "On hand": 2, "On order": 30})).take(BALANCES)
    assert 'Items!C2 ("30"): The balances give no On order' in store.problems
