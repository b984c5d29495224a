"""Importing again and again: nothing counts twice, nothing is lost, and what the clerk typed stays."""

from datetime import date
from itertools import permutations
from pathlib import Path

import pytest

from sparewise import SparewiseError
from sparewise.templates.workbooks import write_blank
from tests.support.file_forms import delimited, saved
from tests.support.importing import Store, daily, import_into, mb51, months_used
from tests.support.inputs import folder, table

QUARTER = {"2026-01": 62, "2026-02": 56, "2026-03": 62}
BALANCES = ["itemnum", "location", "binnum", "curbal", "siteid", "issueunit"]


def test_into_the_blank_template_and_on_through_saved_workbooks():
    write_blank(Path("blank.xlsx"), date(2026, 6, 10))
    first, second = (
        saved(delimited(daily(*days)), f"{days[0]}.csv") for days in (("01-01", "02-14"), ("02-10", "03-31"))
    )
    assert months_used(import_into("blank.xlsx", first, out="1.xlsx")) == {"A": {"2026-01": 62}}
    assert months_used(import_into("1.xlsx", second, out="2.xlsx")) == {"A": QUARTER}
    assert months_used(import_into("2.xlsx", first, out="3.xlsx")) == {"A": QUARTER}


def test_into_a_folder_of_text_files():
    book = folder(consumption="Item;Jan-26\nA;1,250\nB;2,5\n")
    export = saved(delimited(mb51(("B", "2026-01-09", -3), ("B", "2026-02-09", -1))), "export.csv")
    assert months_used(import_into(book, export))["A"] == {"2026-01": 1.25, "2026-02": 0}


@pytest.mark.parametrize(
    "periods",
    [
        [("01-01", "02-28"), ("03-01", "03-31")],
        [("01-01", "03-31"), ("01-01", "03-31")],
        [("01-01", "02-28"), ("02-01", "03-31")],
        [("01-01", "02-15"), ("02-16", "03-31")],
        [("01-01", "02-20"), ("02-10", "03-31"), ("02-12", "02-25")],
        [("01-01", "03-07"), ("03-08", "03-14"), ("03-15", "03-31")],
    ],
)
def test_exports_that_overlap_or_meet_give_the_same_months_in_any_order(periods):
    for order in permutations(daily(*period) for period in periods):
        assert Store().take(*order).used == {"A": QUARTER}
        store = Store()
        for export in (*order, order[0]):
            store.take(export)
        assert store.used == {"A": QUARTER}


def test_a_part_month_is_left_out_of_plans_until_the_rest_comes():
    store = Store().take(daily("01-20", "03-10"))
    assert store.rows("Consumption")[0] == ["Item", "2026-01 (incomplete)", "2026-02", "2026-03 (incomplete)"]
    assert store.used == {"A": {"2026-02": 56}}
    assert store.take(daily("03-11", "03-31")).used == {"A": {"2026-02": 56, "2026-03": 62}}


def test_the_running_month_does_not_become_a_whole_one_by_waiting():
    store = Store({"As of": "2026-04-03"}).take(mb51(("A", "2026-03-09", -5), ("A", "2026-04-02", -1)))
    store.settings["As of"] = "2026-05-04"
    assert store.used == {"A": {"2026-03": 5}}
    assert store.take(mb51(("A", "2026-04-20", -2))).used == {"A": {"2026-03": 5, "2026-04": 3}}


def test_a_part_month_does_not_replace_a_typed_one_but_a_whole_month_does():
    store = Store(consumption=[["Item", "2026-01", "2026-02"], ["A", 60, 50]]).take(daily("01-20", "02-28"))
    assert store.used == {"A": {"2026-01": 60, "2026-02": 56}}
    assert "only part of 2026-01" in store.problems
    assert 'Consumption!C2 ("50"): The export gives another figure' in store.problems


def test_a_stray_date_wipes_no_month_and_adds_no_zeros():
    export = [*daily("03-01", "03-31"), *mb51(("A", "2026-01-15", -1), ("A", "2016-03-09", -1))[1:]]
    # The issue of January has a document of its own, so it was entered late.
    assert Store().take(daily("01-01", "02-28")).take(export).used == {"A": QUARTER | {"2026-01": 63}}


@pytest.mark.parametrize("headed", [[], ["2026-02", "2026-03", "2026-04"]])
def test_a_month_that_no_export_covered_is_not_a_month_with_no_use(headed):
    store = Store(consumption=[["Item", "2026-01", *headed], ["A", 7]]).take(mb51(("A", "2026-03-09", -5)))
    assert store.used == {"A": {"2026-01": 7, "2026-02": None, "2026-03": 5}}


def test_a_covered_month_with_no_issue_is_one():
    export = mb51(("A", "2026-01-09", -5), ("A", "2026-03-09", 9, 101))
    assert Store().take(export).used == {"A": {"2026-01": 5, "2026-02": 0, "2026-03": 0}}


def test_sites_add_up_whether_they_come_together_or_apart():
    north, south = daily("03-01", "03-31"), daily("03-01", "03-31", plant="2000")
    together = Store().take([*north, *south[1:]])
    assert "added together: 1000, 2000" in together.report
    for store in (together, Store().take(north, south), Store().take(north).take(south).take(north)):
        assert store.used == {"A": {"2026-03": 124}}
    assert Store({"Site": "2000"}).take([*north, *south[1:]]).used == {"A": {"2026-03": 62}}


def test_a_sheet_with_a_row_for_each_site_keeps_them_apart():
    store = Store(consumption=[["Item", "Site", "2026-03"], ["A", "1000", 5], ["A", "2000", 6]])
    assert store.take(daily("03-01", "03-31", plant="2000")).rows("Consumption")[1:] == [
        ["A", "1000", 5],
        ["A", "2000", 62],
    ]


def test_an_export_of_other_items_adds_to_the_same_months():
    store = Store().take(daily("03-01", "03-31")).take(daily("03-03", "03-30", item="B"))
    assert store.used == {"A": {"2026-03": 62}, "B": {"2026-03": 56}}


def test_a_later_table_of_months_replaces_an_earlier_one():
    old, new = [["Item", "2026-01", "2026-02"], ["A", 1, 2]], [["Item", "2026-02", "2026-03"], ["A", None, 3]]
    for store in (Store().take(old, new), Store().take(old).take(new).take(new)):
        assert store.used == {"A": {"2026-01": 1, "2026-02": 0, "2026-03": 3}}


def test_marks_notes_and_item_numbers_stay_as_typed():
    sheet = [["My usage"], ["Item", "Feb-26", "Notes"], ["004417", "x", "campaign"], ["B", 1, None], ["B", 2, None]]
    export = mb51(*((item, f"2026-0{month}-09", -5) for item in ("4417".zfill(18), "B") for month in (2, 3)))
    assert Store(consumption=sheet).take(export).rows("Consumption")[1:] == [
        ["Item", "Feb-26", "Notes", "2026-03"],
        ["004417", "x", "campaign", 5],
        ["B", 5, None, 5],
        ["B", None, None, None],
    ]


def test_balances_refresh_stock_and_nothing_else():
    items = table(
        {"Item": "A", "On hand": 1, "Unit": "Pieces", "Unit price": 5, "Shelf": "7B"},
        {"Item": "B", "On hand": 2},
        {"Item": "B", "On hand": 3},
        {"Item": "Gone", "On hand": 4},
    )
    bins = [("A", 1, 3), ("A", 2, 9), ("B", 1, 6), ("New", 1, 0)]
    export = [BALANCES, *([item, "CENTRAL", bin_, units, "BEDFORD", "EA"] for item, bin_, units in bins)]
    store = Store(items=items).take(export, export)
    assert store.rows("Items")[1:] == [
        ["A", 12, "Pieces", 5, "7B"],
        ["B", 6, "EA", None, None],
        ["B", 0, None, None, None],
        ["Gone", 4, None, None, None],
        ["New", 0, "EA", None, None],
    ]
    assert 'Items!B5 ("4"): This item is not among the balances' in store.problems


def test_balances_of_two_stores_add_up_and_an_unreadable_one_holds_its_item():
    exports = [
        [BALANCES, ["A", store, 1, 3, "S", "EA"], ["B", store, 1, units, "S", "EA"]]
        for store, units in (("N", 1), ("S", "n/a"))
    ]
    store = Store(consumption=[["Item", "2026-03"], ["A", 1], ["B", 1]]).take(*exports)
    assert store.column("Items", "On hand") == {"A": 6, "B": "Check export1.csv D3"}
    assert store.used["B"] == "held"


def test_master_data_beside_the_months_is_refreshed_there():
    store = Store(consumption=[["Item", "On hand", "Price", "2026-03"], ["A", 1, 9, 4]])
    assert store.take([["Item", "On hand"], ["A", 7]]).rows("Consumption")[1] == ["A", 7, 9, 4]
    assert len(store.rows("Items")) == 1


def test_a_list_of_issues_on_consumption_is_not_written_over():
    with pytest.raises(SparewiseError, match="one column for each month"):
        Store(consumption=[["Item", "Date", "Quantity"], ["A", "2026-01-09", 1]]).take(daily("03-01", "03-31"))
