"""Doing what a message of Import says leads to the right figures, and the message goes."""

from pathlib import Path

import openpyxl
import pytest

from sparewise import SparewiseError
from sparewise.files.grid import Grid
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.planning.supply.dated import count_supply
from tests.support.importing import Store, daily, lines, mb51

MARCH = {"A": {"2026-03": 4}}
ORDERS = "Order,Item,Supplier,Quantity,Ordered on,Due,Received\n"
LINE_A, LINE_B = "1,A,Ames,10,2026-05-04,2026-07-01,0\n", "2,B,Bolt,5,2026-05-04,2026-07-01,0\n"
SAP = "Material,Movement Type,Posting Date,"


def said(store, *exports):
    try:
        return store.take(*(lines(each) if isinstance(each, str) else each for each in exports)).problems
    except SparewiseError as refusal:
        return str(refusal)


def retype(store, sheet, item, heading, value):
    headings, *rows = store.rows(sheet)
    next(row for row in rows if row[0] == item)[headings.index(heading)] = value
    store.grids[sheet] = Grid.of(sheet, [headings, *rows])


def position(store, item="A"):
    catalogue, supply = count_supply(read_catalogue(store.source()))
    return supply.position[catalogue.items.codes.find(item)]


def stocked(settings=None):
    return Store(settings).take(lines("Item,2026-05\nA,1\nB,1"), lines("Item,On hand\nA,2\nB,2"))


@pytest.mark.parametrize(
    ("export", "message", "mended"),
    [
        (
            SAP + "Quantity\nA,101,2026-03-02,9",
            "Export the issues too",
            SAP + "Quantity\nA,101,2026-03-02,9\nA,261,2026-03-03,-4",
        ),
        (
            "Item,Date,Quantity\nA,2026-03-02,-4\nA,2026-03-03,-6\nA,2026-03-04,1",
            "Export the list with its movement types",
            "Item,Date,Quantity,Type\nA,2026-03-02,-4,Issue\nA,2026-03-03,-6,Transfer\nA,2026-03-04,1,Receipt",
        ),
        (
            "Item,Date,Quantity\nA,2026-03-02,1\nA,2026-03-03,",
            "Fill it in",
            "Item,Date,Quantity\nA,2026-03-02,1\nA,2026-03-03,3",
        ),
        ("Item,Date,Quantity\nA,2026-03-02,four", "not a number", "Item,Date,Quantity\nA,2026-03-02,4"),
        ("Item,Date,Quantity\nA,2062-03-02,4", "Mend the dates", "Item,Date,Quantity\nA,2026-03-02,4"),
        (
            "Item,Date,Quantity\nA,2026-03-02,1\nA,2062-03-03,3",
            "in the future",
            "Item,Date,Quantity\nA,2026-03-02,1\nA,2026-03-03,3",
        ),
        ("A,2026-03-02,4\nA,2026-03-03,0", "Add a row above it", "Item,Date,Quantity\nA,2026-03-02,4\nA,2026-03-03,0"),
        (
            SAP + "Qty in Un. of Entry,Base Unit of Measure\nA,261,2026-03-02,-1,PC",
            "Export that too, or Quantity",
            SAP + "Quantity,Base Unit of Measure\nA,261,2026-03-02,-4,PC",
        ),
    ],
)
def test_an_export_that_is_mended_as_told(export, message, mended):
    store = Store()
    assert message in said(store, export)
    assert message not in said(store, mended)
    assert store.used == MARCH


@pytest.mark.parametrize(
    ("export", "wrong", "message", "right"),
    [
        (
            mb51(("A", "2026-03-02", -1), ("A", "2026-03-03", -3, "Z61")),
            {},
            "list it with the others",
            {"Issue codes": "261 Z61"},
        ),
        (
            mb51(("A", "2026-03-02", -4)),
            {"Issue codes": "261", "Return codes": "261"},
            "Take it out of one",
            {"Return codes": None},
        ),
        (mb51(("A", "2026-03-02", -4), ("A", "2026-03-03", -7, 261, "2000")), {}, "fill in Site", {"Site": "1000"}),
        (mb51(("A", "2026-03-02", -4)), {"Site": "North"}, "Set Site to one of 1000", {"Site": "1000"}),
    ],
)
def test_a_setting_that_is_changed_as_told(export, wrong, message, right):
    store = Store(wrong)
    assert message in said(store, export)
    store.settings |= right
    said(store, export)
    assert (message in store.problems, store.used) == (False, MARCH)


@pytest.mark.parametrize(
    ("export", "message", "mended", "heading", "value"),
    [
        (
            "Item,On hand,Unit price\nA,1,5\nA,2,6",
            "Make the rows agree",
            "Item,On hand,Unit price\nA,1,5\nA,2,5",
            "Unit price",
            5,
        ),
        (
            "Item,On hand,Lead time,Lead time unit\nA,1,2,moons",
            "Type days",
            "Item,On hand,Lead time,Lead time unit\nA,1,2,weeks",
            "Lead time (days)",
            14,
        ),
        (
            "Item,Location,On hand\nA,Main,1\nA,Quarantine,2",
            "give the place another name",
            "Item,Location,On hand\nA,Main,1\nA,Annex,2",
            "On hand",
            3,
        ),
        (
            "Item,On hand,Del. time\nA,1,20",
            "rename it",
            "Item,On hand,Lead time (days)\nA,1,20",
            "Lead time (days)",
            20,
        ),
        ("Item,On hand\nA,\nB,1", "On hand is missing", "Item,On hand\nA,3\nB,1", "On hand", 3),
        (
            "Item,On hand,Stock date\nA,1,2026-01-05\nB,1,2026-01-05",
            "Import the newest",
            "Item,On hand,Stock date\nA,3,2026-06-10\nB,1,2026-06-10",
            "On hand",
            3,
        ),
        ("Item,On hand\nB,1", "not among the balances", "Item,On hand\nA,0\nB,1", "On hand", 0),
    ],
)
def test_balances_that_are_mended_as_told(export, message, mended, heading, value):
    store = stocked()
    assert message in said(store, export)
    assert message not in said(store, mended)
    assert store.column("Items", heading)["A"] == value


def test_balances_with_no_site_are_exported_again_with_it():
    store = stocked({"Site": "North"})
    assert "Export it with its site" in said(store, "Item,Location,On hand\nA,L1,3\nA,L2,9\nB,L1,1")
    assert said(store, "Item,Site,Location,On hand\nA,North,L1,3\nA,South,L2,9\nB,North,L1,1") == ""
    assert position(store) == 3


def test_a_part_month_is_exported_again_whole():
    store = Store(consumption=lines("Item,2026-03\nA,5"))
    assert "export the whole of it" in said(store, daily("03-15", "03-31"))
    assert "another figure" in said(store, daily("03-01", "03-31"))
    assert store.used == {"A": {"2026-03": 62}}


def test_a_list_on_consumption_is_imported_into_a_new_workbook_with_the_export():
    own, export = "Item,Date,Quantity\nA,2026-03-02,1", "Item,Date,Quantity\nA,2026-03-09,3"
    assert "Make a new workbook" in said(Store(consumption=lines(own)), export)
    assert Store().take(lines(own), lines(export)).used == MARCH


@pytest.mark.parametrize(
    ("balances", "message", "orders", "total"),
    [
        (
            "Item,On hand\nA,8\nB,2",
            "Import the open orders too, or fill in Received",
            "1,A,Ames,10,2026-05-04,2026-07-01,6\n",
            12,
        ),
        ("Item,On hand,On order\nA,8,4\nB,2,5", "less on order", "1,A,Ames,10,2026-05-04,2026-07-01,6\n", 12),
        ("Item,On hand,On order\nA,2,17\nB,2,5", "more on order", LINE_A + "3,A,Ames,7,2026-06-01,2026-07-20,0\n", 19),
    ],
)
def test_newer_balances_are_followed_by_the_open_orders(balances, message, orders, total):
    store = stocked().take(lines(ORDERS + LINE_A + LINE_B))
    assert message in said(store, balances)
    assert said(store, balances, ORDERS + orders + LINE_B) == ""
    assert position(store) == total


def test_newer_orders_are_followed_by_the_balances():
    store, orders = stocked().take(lines(ORDERS + LINE_A)), ORDERS + "1,A,Ames,10,2026-05-04,2026-07-01,10\n"
    assert "Import the balances of the same day" in said(store, orders)
    assert said(store, "Item,On hand\nA,12\nB,2") == ""
    assert position(store) == 12


@pytest.mark.parametrize(
    ("newer", "message", "typed", "total"),
    [
        (LINE_B + "3,B,Cole,5,2026-05-04,2026-07-01,0", "If it is still to come, clear Received", None, 12),
        (LINE_B, "If it has come, fill in Received", 10, 2),
    ],
)
def test_a_line_that_a_newer_list_lacks_is_settled_by_hand(newer, message, typed, total):
    store = stocked().take(lines(ORDERS + LINE_A + LINE_B))
    assert message in said(store, ORDERS + newer)
    retype(store, "Purchase orders", "A", "Received", typed)
    assert position(store) == total


def test_an_on_order_that_no_export_gives_is_cleared_by_hand():
    store = stocked().take(lines("Item,On hand,On order\nA,2,10\nB,2,0"))
    assert "If this has been delivered, clear it" in said(store, "Item,On hand\nA,12\nB,2")
    retype(store, "Items", "A", "On order", None)
    assert (said(store, "Item,On hand\nA,12\nB,2"), position(store)) == ("", 12)


@pytest.mark.parametrize(
    ("export", "message"),
    [
        ("Order,Item,Quantity,Ordered on,Due\n1,A,10,2025-01-04,2025-03-01", "export the quantity received too"),
        (
            "Order,Item,Quantity,Open quantity,Due\n1,A,10,,2026-07-01\n2,B,5,5,2026-07-01",
            "fill it in and import again",
        ),
    ],
)
def test_orders_that_do_not_say_what_has_come_are_exported_again(export, message):
    store = stocked()
    assert message in said(store, export)
    said(store, ORDERS + "1,A,Ames,10,2026-05-04,2026-07-01,6\n" + LINE_B)
    assert position(store) == 6


def test_a_line_that_was_closed_by_hand_is_not_taken_for_an_open_one():
    sheet = lines(
        "Item,Quantity,Order,Ordered on,Received on,Status\nA,10,7,2026-01-05,2026-02-05,\nA,3,8,2026-01-05,,Cancelled"
    )
    store = stocked()
    store.grids["Purchase orders"] = Grid.of("Purchase orders", sheet)
    assert said(store, ORDERS + LINE_A + LINE_B) == ""
    assert store.rows("Purchase orders")[1][:5] == sheet[1][:5]


def test_a_month_that_an_export_no_longer_agrees_with_is_cleared_and_imported_again():
    export = mb51(*(("A", f"2026-03-{day:02}", -2) for day in (1, 15, 31)))
    store, shorter = Store().take(export), [export[0], export[1], export[3]]
    assert "clear the month's figures and import again" in said(store, shorter)
    retype(store, "Consumption", "A", "2026-03", None)
    assert (said(store, shorter), store.used) == ("", MARCH)


def test_days_that_were_imported_before_are_replaced_by_exporting_the_whole_month():
    def issues(first, last, units):
        return [["Item", "Date", "Quantity"], *(["A", f"2026-03-{day:02}", units] for day in range(first, last + 1))]

    store = Store().take(issues(1, 20, 1))
    assert "export the whole month" in said(store, issues(15, 31, 2))
    assert store.take(issues(1, 31, 2)).used == {"A": {"2026-03": 62}}


def test_two_files_that_disagree_are_made_to_agree():
    store, first = stocked(), "Item,Unit price\nA,5"
    assert "Make the two agree" in said(store, first, "Item,Unit price\nA,6")
    assert "still say Check" in said(store, "Item,On hand\nA,1\nB,1")
    assert (said(store, first, first), store.column("Items", "Unit price")["A"]) == ("", 5)


def test_the_units_sheet_is_mended_as_told():
    export = "Item,Date,Quantity,Unit\nA,2026-03-02,2,Pair"
    store = Store(items=lines("Item,Unit\nA,Each"), units=lines("Name,Symbol\nLitre,L"))
    assert "Rename yours" in said(store, export)
    store.grids["Units"] = Grid.of("Units", lines("Item,Unit,Holds\nA,Pair,2\nA,Pair,3"))
    assert "Delete one of the rows" in said(store, export)
    store.grids["Units"] = Grid.of("Units", lines("Item,Unit,Holds\nA,Pair,2"))
    assert (said(store, export), store.used) == ("", MARCH)


def test_a_heading_that_is_not_known_is_added_to_headings():
    store = Store()
    assert "Add your headings to the Headings sheet" in said(store, "Item,Colour\nA,red\nB,blue")
    store = Store(headings=lines("Your heading,Means\nColour,Description"))
    assert (said(store, "Item,Colour\nA,red"), store.column("Items", "Description")) == ("", {"A": "red"})


LEDGER = "Date,Item,In Qty,Out Qty,Warehouse,Voucher Type,Voucher No,Balance Qty\n"
ISSUE_AND_TRANSFER = "2026-03-02,A,0,-4,Stores,Stock Entry,S1,16\n2026-03-03,A,0,-9,Stores,Stock Entry,S2,7\n"


def test_a_ledger_of_one_warehouse_is_exported_again_with_all():
    store = Store()
    assert "export all the warehouses" in said(store, LEDGER + ISSUE_AND_TRANSFER)
    whole = LEDGER + ISSUE_AND_TRANSFER + "2026-03-03,A,9,0,Annex,Stock Entry,S2,9"
    assert "Import a list of balances" in Store().take(lines(whole)).report
    assert Store().take(lines(whole), lines("Item,On hand\nA,16")).column("Items", "On hand") == {"A": 16}
    store.settings["Site"] = "Stores"
    assert (said(store, whole), store.used) == ("", MARCH)


def test_a_table_that_was_taken_to_run_across_is_headed_as_a_list():
    assert "head the columns Item, Date and Quantity" in said(
        Store(), "Month,A,B\n2026-02,1,1\n2026-03,4,1\n2026-04,1,1"
    )
    assert Store().take(lines("Item,Date,Quantity\nA,2026-03,4")).used == MARCH


def test_months_that_headings_fixes_are_moved_on_there():
    export = "Item,latest,last -1\nA,4,1"
    store = Store(headings=lines("Your heading,Means\nlatest,2026-02\nlast -1,2026-01"))
    assert "Check that they still are those months" in said(store, export)
    retype(store, "Headings", "latest", "Means", "2026-03")
    retype(store, "Headings", "last -1", "Means", "2026-02")
    assert store.take(lines(export)).used["A"]["2026-03"] == 4


def test_a_cell_that_could_not_be_added_to_gets_the_months_total():
    store = Store().take(daily("03-01", "03-15"))
    retype(store, "Consumption", "A", "2026-03 (incomplete)", "thirty")
    assert "Type the month's total" in said(store, daily("03-16", "03-31"))
    retype(store, "Consumption", "A", "2026-03", 62)
    assert store.used == {"A": {"2026-03": 62}}


def test_each_sites_own_min_is_taken_once_site_is_filled_in():
    export = "Item,Site,On hand,Min,Max\nA,North,1,4,9\nA,South,2,6,9"
    assert "To order for one site, fill in Site" in said(Store(), export)
    store = Store({"Site": "South"})
    assert (said(store, export), store.column("Items", "Min")) == ("", {"A": 6})


def test_one_of_an_orders_lines_that_is_still_to_come_is_opened_again():
    store = stocked().take(lines(ORDERS + "1,A,Ames,3,2026-05-04,2026-08-01,0\n" + LINE_A))
    assert "no longer has this line open" in said(store, ORDERS + LINE_A)
    retype(store, "Purchase orders", "A", "Received", None)
    assert position(store) == 15


def test_an_issue_in_another_unit_is_exported_again_with_the_base_unit():
    store = Store(items=lines("Item,Unit\nA,PC"))
    assert "Export the base unit too" in said(store, SAP + "Quantity,Unit of Entry\nA,261,2026-03-02,-4,BOX")
    assert said(store, SAP + "Quantity,Unit of Entry,Base Unit of Measure\nA,261,2026-03-02,-4,BOX,PC") == ""
    assert store.used == MARCH


@pytest.mark.parametrize(
    ("line", "message"),
    [("1,A,Ames,,2026-05-04,2026-07-01,0\n", "Fill it in"), ("1,A,Ames,10,2026-05-04,2026-13-45,0\n", "without it")],
)
def test_an_order_line_that_is_mended_as_told(line, message):
    store = stocked()
    assert message in said(store, ORDERS + line + LINE_B)
    assert (said(store, "Item,On hand\nA,2\nB,2", ORDERS + LINE_A + LINE_B), position(store)) == ("", 12)
    assert str(store.column("Purchase orders", "Due")["A"]).startswith("2026-07-01")


def test_a_file_with_no_rows_is_exported_again():
    store = Store()
    assert "export it again" in said(store, "Item,Date,Quantity")
    assert (said(store, "Item,Date,Quantity\nA,2026-03-02,4"), store.used) == ("", MARCH)


def test_a_mistyped_month_is_headed_as_told():
    store, figures = Store(), "\nA,1,2,4,3"
    assert "head it like 2026-03" in said(store, "Item,2026-01,2026-02,2026-O3x,2026-04" + figures)
    assert said(store, "Item,2026-01,2026-02,2026-03,2026-04" + figures) == ""
    assert store.used == {"A": {"2026-01": 1, "2026-02": 2, "2026-03": 4, "2026-04": 3}}


def test_two_columns_of_one_month_are_mended_as_told():
    store = Store()
    assert "Mend or remove one" in said(store, "Item,2026-02,2026-02\nA,1,4")
    assert (said(store, "Item,2026-02,2026-03\nA,1,4"), store.used) == ("", {"A": {"2026-02": 1, "2026-03": 4}})


def test_returns_in_a_ledger_are_told_from_receipts_by_exporting_their_types():
    store, issues = Store(), [f"A,2026-03-{day:02},-10" for day in range(1, 32)]
    untyped = "\n".join(["Item,Date,Quantity", *issues, "A,2026-03-31,1"])
    assert "Export the list with its movement types" in said(store, untyped)
    typed = "\n".join(["Item,Date,Quantity,Type", *(f"{each},Issue" for each in issues), "A,2026-03-31,1,Receipt"])
    assert "another figure" in said(store, typed)
    assert store.used == {"A": {"2026-03": 310}}


def test_an_item_that_became_obsolete_is_brought_back_by_its_next_status():
    store = stocked()
    assert "no longer ordered" in said(store, "Item,On hand,Item status\nA,2,Obsolete\nB,2,Active")
    assert "may be ordered again" in said(store, "Item,On hand,Item status\nA,2,Active\nB,2,Active")
    assert store.column("Items", "Item status")["A"] == "Active"


WEEKS = "Item,2026-03-02,2026-03-09,2026-03-16"


@pytest.mark.parametrize(
    ("export", "message", "mended"),
    [
        ("Item,2062-07,2062-08\nA,4,1", "Add earlier months", "Item,2026-03,2062-07,2062-08\nA,4,4,1"),
        ("Item,2026-03,2026-04\nA,4,", "delete the column", "Item,2026-03\nA,4"),
        ("Item,1926-01,2026-03\nA,1,4", "Remove the oldest months", "Item,2026-03\nA,4"),
        (
            "Item,2026-10,2026-11,2026-12,2026-13,2026-14\nA,1,1,1,1,0",
            "Write them like 2026-W13",
            "Item,2026-W10,2026-W11,2026-W12,2026-W13,2026-W14\nA,1,1,1,1,0",
        ),
        (WEEKS + "\nA,1,1,0", "Add the rest", WEEKS + ",2026-03-23,2026-03-30\nA,1,1,0,1,1"),
        ("Item,2026-02 (incomplete),2026-03\nA,1,4", "out of the heading", "Item,2026-02,2026-03\nA,1,4"),
        (
            "Item,2025-11-25,2025-12-25,2025-01-26,2025-02-26,2025-03-26\nA,1,1,1,1,4",
            "Retype them like 2026-03",
            "Item,2025-11,2025-12,2026-01,2026-02,2026-03\nA,1,1,1,1,4",
        ),
    ],
)
def test_month_columns_that_are_mended_as_told(export, message, mended):
    store = Store()
    assert message in said(store, export)
    assert message not in said(store, mended)
    assert store.used["A"]["2026-03"] == 4


def test_a_sheet_that_was_not_recognised_is_imported_once_its_heading_is_known():
    book = openpyxl.Workbook()
    for name, rows in (("Issues", "Item,Date,Quantity\nA,2026-03-02,4"), ("Paint", "Item,Colour\nA,red")):
        sheet = book.create_sheet(name)
        for row in lines(rows):
            sheet.append(row)
    book.save(export := Path("two.xlsx"))
    assert "Add your headings to the Headings sheet" in said(Store(), export)
    store = Store(headings=lines("Your heading,Means\nColour,Description"))
    assert (said(store, export), store.used, store.column("Items", "Description")) == ("", MARCH, {"A": "red"})
