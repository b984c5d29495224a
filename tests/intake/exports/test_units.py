"""Every quantity ends in its item's own unit, or the item is held back."""

import pytest

from tests.support.importing import Store, lines

ISSUES = lines(
    """Material,Movement Type,Posting Date,Material Document,Qty in Un. of Entry,EUn
    CLIP,261,2026-02-01,1,-2,BOX
    SEAL,261,2026-02-01,2,-50,ST
    CLIP,261,2026-03-31,3,-1,BOX
    CLIP,261,2026-03-31,4,-7,PC"""
)
STOCK = lines("Material,Base Unit of Measure,Unrestricted\nCLIP,PC,40\nSEAL,EA,40")


def test_filling_in_the_row_that_import_adds_to_units_releases_the_item():
    store = Store().take(ISSUES, STOCK)
    assert store.used == {"CLIP": "held", "SEAL": {"2026-02": 50, "2026-03": 0}}
    assert "type how many PC one BOX holds" in store.problems
    assert store.take(ISSUES).rows("Units") == [["Item", "Unit", "Holds"], ["CLIP", "BOX", None]]
    store.grids["Units"].cells[1, 2] = 50
    assert store.take(ISSUES).used["CLIP"] == {"2026-02": 100, "2026-03": 57}
    assert "No problems" in store.last.summary


def test_an_item_that_is_still_held_keeps_a_later_import_from_giving_the_all_clear():
    assert "still say Check" in Store().take(ISSUES, STOCK).take(STOCK).problems


@pytest.mark.parametrize("units", [("Box of 24", "Each"), ("Box of 24", "Box of 12"), ("2.5 L", "25 L"), ("kg", "g")])
def test_two_units_in_a_plain_list_are_not_added(units):
    export = [["Item", "Date", "Quantity", "Unit"], *(["F1", "2026-03-01", 2, unit] for unit in units)]
    assert Store().take(export).used == {"F1": "held"}


def test_boxes_are_not_taken_for_the_unnamed_unit_of_stock_that_is_there_already():
    store = Store(items=lines("Item,On hand\nCLIP,40")).take(ISSUES[:2])
    assert store.used == {"CLIP": "held"}
    assert "gives this item no Unit" in store.problems


@pytest.mark.parametrize(
    ("holds", "stock", "price"), [(20, 60, 1.5), (None, "Check export0.csv B2", "Check export0.csv B2")]
)
def test_balances_and_prices_are_converted_too(holds, stock, price):
    store = Store(items=lines("Item,Unit\nOIL,Litre"), units=[["Item", "Unit", "Holds"], ["oil", "drum", holds]])
    store.take(lines("Item,Unit,On hand,Price\nOIL,Drum,3,30"))
    assert (store.column("Items", "On hand"), store.column("Items", "Unit price")) == ({"OIL": stock}, {"OIL": price})


def test_a_table_of_months_is_converted_too():
    store = Store(items=lines("Item,Unit\nOIL,L"), units=lines("Item,Unit,Holds\nOIL,Drum,20"))
    assert store.take(lines("Item,Unit,2026-03\nOIL,Drum,2")).used == {"OIL": {"2026-03": 40}}


def test_two_figures_for_one_unit_are_not_chosen_between():
    store = Store(units=lines("Item,Unit,Holds\nCLIP,BOX,50\nCLIP,Box,25")).take(ISSUES, STOCK)
    assert store.used["CLIP"] == "held"
    assert "Units!C3" in store.problems


def test_a_sheet_of_the_users_own_called_units_is_left_alone():
    buses = lines("Unit,Depot\n2104,North")
    store = Store(units=buses).take(ISSUES, STOCK)
    assert (store.rows("Units"), store.used["CLIP"]) == (buses, "held")
    assert "Rename yours" in store.problems
