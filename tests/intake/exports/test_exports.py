"""Each system's export is recognised, and only its issues and returns are counted."""

import pytest

from sparewise import SparewiseError
from tests.support import file_forms as forms
from tests.support.file_forms import saved
from tests.support.importing import Store, mb51
from tests.support.inputs import workbook

ENGLISH = "Material,Plant,Storage Location,Movement Type,Material Document,Item,Posting Date,Qty in Un. of Entry"
GERMAN = "Material,Werk,LOrt,Bewegungsart,Materialbeleg,Pos,Buch.dat.,Menge"
FRENCH = "Article,Division,Magasin,Code mouvement,Document article,Poste,Date comptable,Quantité"
LEDGER = [
    "Date",
    "Item",
    "Item Name",
    "In Qty",
    "Out Qty",
    "Balance Qty",
    "Voucher #",
    "Warehouse",
    "Voucher Type",
    "Voucher #",
]


def sap_rows(headings, dates, thousand):
    padded, (january, february) = "4417".zfill(18), dates
    moves = [(261, january, f"{thousand}-"), (201, february, "4-"), (262, february, "1"), (202, february, "1")]
    moves += [(101, january, "50"), (311, january, "9-"), (311, january, "9"), (551, february, "7-")]
    body = [
        [padded, "1000", "0001", str(kind), f"49{at}", "1", day, units] for at, (kind, day, units) in enumerate(moves)
    ]
    return [headings.split(","), *body, [padded, "1000", "0001", "261", None, None, february, "99-"]]


@pytest.mark.parametrize("form", [*forms.TEXTS, forms.xlsx])
@pytest.mark.parametrize(
    ("headings", "dates", "thousand", "name"),
    [
        (ENGLISH, ("01/13/2026", "02/03/2026"), "1,440.000", "SAP MB51 list."),
        (GERMAN, ("02.01.2026", "03.02.2026"), "1.440", "in German"),
        (FRENCH, ("02/01/2026", "03/02/2026"), "1 440,000", "in French"),
    ],
)
def test_sap(form, headings, dates, thousand, name):
    store = Store().take(saved(form(sap_rows(headings, dates, thousand))))
    assert store.used == {"4417": {"2026-01": 1440, "2026-02": 2}}
    assert name in store.last.summary
    assert "Left out | export.xls | 2 | Movement type 311" in store.report
    assert "Left out | export.xls | 1 | Subtotals" in store.report
    assert not store.problems


def test_sap_quantities_in_different_units_are_not_added():
    sheet = [["Material", "MvT", "Pstng Date", "Qty in Un. of Entry", "EUn"]]
    sheet += [[item, 261, "02.03.2026", -2, unit] for item, unit in (("A", "EA"), ("A", "BOX"), ("B", "L"))]
    assert Store().take(sheet).used == {"A": "held", "B": {"2026-03": 2}}
    in_base_unit = [[*row, units] for row, units in zip(sheet, ["Quantity", -2, -24, -2], strict=True)]
    assert Store().take(in_base_unit).used["A"] == {"2026-03": 26}


def test_own_issue_and_return_codes():
    export = mb51(
        *(("A", "2026-03-02", units, kind) for kind, units in ((261, -1), ("Z61", -20), ("Z62", 4), (201, -100)))
    )
    store = Store().take(export)
    assert store.used["A"] == {"2026-03": 101}
    assert 'export0.csv!C3 ("Z61"): This movement type is not known' in store.problems
    assert Store({"Issue codes": "261, z61", "Return codes": "Z62"}).take(export).used["A"] == {"2026-03": 17}
    with pytest.raises(SparewiseError, match="both Issue codes and Return codes"):
        Store({"Issue codes": "261", "Return codes": 261}).take(export)
    with pytest.raises(SparewiseError, match="No row has a movement type that counts"):
        Store({"Issue codes": "999"}).take(export)


@pytest.mark.parametrize("typed", [True, False])
def test_maximo_issues_and_a_return_in_the_next_month(typed):
    sheet = [
        ["ITEMNUM", "TRANSDATE", "ACTUALDATE", "QUANTITY", "CURBAL", "ISSUETYPE"],
        ["A", "27-JAN-26", "27-JAN-26", -5, 14, "ISSUE"],
        ["A", "2026-02-03T08:15:00+00:00", "2026-02-03T08:15:00+00:00", 3, 9, "RETURN"],
    ]
    store = Store().take([row if typed else row[:-1] for row in sheet])
    assert store.used == {"A": {"2026-01": 2, "2026-02": 0}}
    assert store.column("Items", "On hand") == {"A": None}
    assert "Maximo" in store.last.summary


def test_erpnext_leaves_out_the_opening_row_receipts_transfers_and_counts():
    moves = [
        (50, 0, "Stores", "Purchase Receipt", "PR-1"),
        (0, -4, "Stores", "Stock Entry", "SE-1"),
        (0, -9, "Stores", "Stock Entry", "SE-2"),
        (9, 0, "Depot", "Stock Entry", "SE-2"),
        (4, 0, "Stores", "Stock Entry", "SE-3"),
        (0, -6, "Stores", "Delivery Note", "DN-1"),
        (1, 0, "Stores", "Delivery Note", "DN-2"),
        (0, -30, "Stores", "Stock Reconciliation", "SR-1"),
    ]
    body = [["13-03-2026 10:00:00", "A", "Belt", *move[:2], at, move[4], *move[2:]] for at, move in enumerate(moves)]
    export = [LEDGER, [None, "'Opening'", None, 0, 0, 12], *body]
    both, one = Store().take(export), Store({"Site": "Stores"}).take(export)
    assert both.used == one.used == {"A": {"2026-03": 9}}
    assert both.column("Items", "Description") == {"A": "Belt"}
    assert (both.column("Items", "On hand"), one.column("Items", "On hand")) == ({"A": None}, {"A": 7})


@pytest.mark.parametrize(
    ("last_headings", "moves"),
    [
        (["Qty"], [[5], [4], [-1]]),
        (["Qty"], [[-5], [-4], [1]]),
        (["Qty", "Type"], [[9, "Issue"], [1, "return"], [50, "Receipt"]]),
        (["Qty", "Vehicle type"], [[5, "Bus"], [3, "Van"]]),
    ],
)
def test_a_plain_list(last_headings, moves):
    export = [["Part", "Date", *last_headings], *(["A", "2026-03-02", *move] for move in moves)]
    assert Store().take(export).used == {"A": {"2026-03": 8}}


def test_receipts_in_a_list_with_no_types_are_not_taken_for_returns():
    with pytest.raises(SparewiseError, match=r"C4.*may be receipts"):
        Store().take([["Item", "Date", "Qty"], *(["A", "2026-03-02", units] for units in (-5, -4, 50))])


def test_unknown_headings_get_a_suggestion_and_can_be_mapped():
    export = [["Part", "Booking date", "Qty", "Kind"], ["A", "2026-03-02", 4, "U"], ["A", "2026-03-02", 9, "R"]]
    with pytest.raises(SparewiseError, match="Booking date = Date"):
        Store().take(export)
    words = [["Your heading", "Means"], ["Booking date", "Date"], ["Kind", "Movement type"]]
    assert Store({"Issue codes": "U"}, headings=words).take(export).used == {"A": {"2026-03": 4}}


def test_a_workbook_gives_its_months_and_items_but_not_its_replacements():
    path = workbook(
        stock=[["Item", "On hand", "Lead time (weeks)"], ["A", 7, 2]],
        usage=[["Item", "Jan-26", "Feb-26"], ["A", 1, "x"], ["B", None, 3]],
        replacements=[["Vehicle", "Item", "Date", "Quantity"], ["V", "A", "2026-01-09", 2]],
        notes=[["Hello"]],
    )
    store = Store().take(path)
    assert store.used == {"A": {"2026-01": 1, "2026-02": None}, "B": {"2026-01": 0, "2026-02": 3}}
    assert store.column("Items", "Lead time (days)") == {"A": 14, "B": None}
    assert "Left out | input.xlsx (Notes)" in store.report


@pytest.mark.parametrize(
    ("bad", "cell"),
    [(("B", "2026-03-09", "lots"), "G3"), (("B", "31.02.2026", -1), "F3"), (("B", "2026-03-09", None), "G3"),
     (("B", "2026-03-09", -1, None), "C3"), (("B", "2026-03-09", "#N/A"), "G3")],
)  # fmt: skip
def test_a_bad_row_holds_its_item_until_a_mended_file_is_imported(bad, cell):
    first, last = ("A", "2026-03-02", -4), ("A", "2026-03-20", "junk", 101)
    store = Store().take(mb51(first, bad, last))
    assert store.used == {"A": {"2026-03": 4}, "B": "held"}
    assert f"export0.csv!{cell}" in store.problems
    assert store.take(mb51(first, ("B", "2026-03-09", -1), last)).used["B"] == {"2026-03": 1}


def test_a_date_in_the_year_9999_is_reported_and_adds_no_months():
    store = Store().take(mb51(("A", "2026-03-02", -4), ("A", "9999-12-31", -1)))
    assert store.rows("Consumption") == [["Item", "2026-03"], ["A", 4]]
    assert "in the future" in store.problems


def test_codes_written_as_decimals():
    store = Store({"Site": "1000"}, items=[["Item"], ["004417"]]).take(
        mb51(("4417.0", "2026-03-02", -4, "261.0", "1000.0"))
    )
    assert store.used == {"004417": {"2026-03": 4}}
