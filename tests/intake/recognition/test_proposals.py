"""Where Import is unsure it proposes a mapping, and following what it says leads to the right import."""

import re
from pathlib import Path

import pytest

from sparewise.files.grid import Grid
from sparewise.files.read.opening import open_input
from sparewise.intake.recognition.questions import Question, on_headings
from sparewise.intake.source import Source
from tests.support.file_forms import delimited, saved
from tests.support.importing import AS_OF, Store, lines, months_used
from tests.support.inputs import command, workbook

ITALIAN = """Materiale;Testo breve;Divisione;Tipo di movimento;Documento;Data di reg.;Quantità;UM base;Importo
    100234;Guarnizione;1000;261;4900000001;02.03.2026;4-;PZ;12,40-
    100234;Guarnizione;1000;101;5000000001;12.03.2026;50;PZ;155,00
    100234;Guarnizione;1000;311;4900000003;23.03.2026;9-;PZ;0,00"""
JAPANESE = """日付;品番;区分;数量
    2026/03/02;100234;出庫;1
    2026/03/05;100234;入庫;40
    2026/03/19;100234;出庫;3"""
ONE_WAREHOUSE = """Date;Item;In Qty;Out Qty;Warehouse;Voucher Type
    2026-03-02;100234;0;-4;Stores;Stock Entry
    2026-03-09;100234;50;0;Stores;Purchase Receipt"""
# Each has a use of 4 in March. With it are the answers that only the clerk can give.
UNSURE = {
    "Italian MB51": (ITALIAN, {}),
    "Japanese ledger": (JAPANESE, {"Movement type 出庫": "Issue", "Movement type 入庫": "Not use"}),
    "own SAP type": (
        "MATNR;BWART;BUDAT;MENGE\n100234;Z61;20260302;4\n100234;101;20260303;9",
        {"Movement type Z61": "Issue"},
    ),
    "issue to a project": ("MATNR;BWART;BUDAT;MENGE\n100234;221;20260302;5\n100234;222;20260303;1", {}),
    "one warehouse": (ONE_WAREHOUSE, {}),
    "signed ledger": ("Item;Date;Qty\n100234;2026-03-02;-4\n100234;2026-03-03;3", {}),
    "stock card": ("Date;Item;In;Out\n2026-03-01;100234;50;\n2026-03-04;100234;;4", {}),
    "in and out at a store": ("Item;Date;Qty;Type;Store\n100234;2026-03-02;4;Out;N\n100234;2026-03-03;9;In;N", {}),
    "types under any heading": ("Item;Date;Qty;Note\n100234;2026-03-02;4;Issue\n100234;2026-03-03;9;Receipt", {}),
    "return to a supplier": (
        "Item;Date;Qty;Type\n100234;2026-03-02;-4;Issue\n100234;2026-03-03;-2;Return\n100234;2026-03-04;9;Receipt",
        {"Movement type Return": "Not use"},
    ),
    "own places": (
        "Item;Date;Qty;From;To\n100234;2026-03-02;5;Main;Bay\n100234;2026-03-03;1;Bay;Main\n100234;2026-03-04;9;Main;Annex",
        {"To Bay": "Issue", "To Main": "Not use", "To Annex": "Not use"},
    ),
    "own statuses": (
        "Item;Date;Qty;Status\n100234;2026-03-02;4;B\n100234;2026-03-03;9;S",
        {"Status B": "Done", "Status S": "Not use"},
    ),
    "cancelled rows": (
        "Item;Date;Qty;Type;Is cancelled\n100234;2026-03-02;4;Issue;0\n100234;2026-03-03;9;Issue;1",
        {"Status 0": "Done", "Status 1": "Not use"},
    ),
    "running balance": ("Artikel;Datum;Mutatie;Stock\n100234;02.03.2026;-4;46\n100234;15.03.2026;20;66", {}),
    "rows of receipts among months": ("Item;Figure;2026-03\n100234;Receipts;50\n100234;Issues;4", {}),
}


def run_import(*more, into=None, out="new.xlsx"):
    return command(
        "import", "export.csv", *(("--into", into) if into else ()), "--out", out, "--set", f"As of={AS_OF}", *more
    )


def used_in(path):
    return months_used(Source(open_input(Path(path)), {"As of": AS_OF}))


@pytest.mark.parametrize(("export", "known"), UNSURE.values(), ids=UNSURE)
def test_following_the_question_imports_rightly_and_it_is_not_asked_again(export, known):
    saved(delimited(lines(export, ";"), ";"), "export.csv")
    asked = run_import()
    assert asked.code == 2
    assert "--confirm" in asked.err
    assert not Path("new.xlsx").exists()
    blanks = re.findall(r"^  (.+) = \? ", asked.err, re.MULTILINE)
    assert set(blanks) == set(known)
    if blanks:
        assert run_import("--confirm").code == 2
    assert run_import("--confirm", *(f"--means={blank}={known[blank]}" for blank in blanks)).code == 0
    assert used_in("new.xlsx") == {"100234": {"2026-03": 4}}
    april = re.sub(r"(?<=2026[-/])03|(?<=2026)03|03(?=\.2026)", "04", export)
    saved(delimited(lines(april, ";"), ";"), "export.csv")
    assert run_import(into="new.xlsx", out="newer.xlsx").code == 0
    assert used_in("newer.xlsx") == {"100234": {"2026-03": 4, "2026-04": 4}}


def asked(store, *exports, **reply):
    with pytest.raises(Question) as raised:
        store.take(*exports, **reply)
    return raised.value


def test_the_proposal_has_every_column_with_sample_values():
    proposal = asked(Store(), lines(ITALIAN, ";")).proposals[0]
    assert [line.means for line in proposal.lines] == [
        *("Item", "Description", "Site", "Movement type", "Document", "Date", "Quantity", "Unit", "Amount")
    ]
    assert "Quantità = Quantity   (4-, 50, 9-)" in proposal.text


@pytest.mark.parametrize("more", ["Supplier\nA,2026-03-02,40,Acme", "Reference\nA,2026-03-02,40,GRN-17"])
def test_a_list_that_looks_like_receipts_is_not_even_proposed_as_use(more):
    assert asked(Store(), lines(f"Item,Date,Quantity,{more}"), confirm=True).unanswered


@pytest.mark.parametrize(
    ("export", "line"),
    [
        ("PO,Item,Due,Quantity,GR qty\n1,A,2026-07-01,9,4", "GR qty = Received"),
        (
            "Item,Date,Qty issued,Sales UOM\nA,2026-03-02,1,kpl\nA,2026-03-03,1,ltk\nA,2026-03-04,1,kpl",
            "Sales UOM = Unit",
        ),
        ("Item,Stocktake,Price\nA,4,2", "Stocktake = On hand"),
    ],
)
def test_a_column_that_would_change_the_figures_is_not_just_left_out(export, line):
    assert line in str(asked(Store(), lines(export)))


def test_an_unread_column_that_names_the_site_is_pointed_out():
    export = lines("Item,Date,Qty,Type,Garage\nA,2026-03-02,4,Issue,North\nA,2026-03-02,9,Issue,South")
    assert (
        'E1 ("Garage"): This heading is not known. If it means Site' in Store({"Site": "North"}).take(export).problems
    )


def test_a_bare_list_is_use_whoever_took_the_parts():
    export = lines("Item,Date,Quantity,Vehicle,Mechanic,Department\nA,2026-03-02,4,101,Ann,Sales")
    assert Store().take(export).used == {"A": {"2026-03": 4}}


def test_what_is_remembered_of_one_export_does_not_bear_on_another():
    store = Store().take(lines("Item,Qty\nA,7"), confirm=True)
    store.take(lines("Item,Date,Qty\nA,2026-03-02,4"))
    assert (store.used, store.column("Items", "On hand")) == ({"A": {"2026-03": 4}}, {"A": 7})


def test_a_line_can_be_changed_and_a_slip_in_doing_so_is_refused():
    saved(b"Item,On hand,Wait\nA,3,2\n", "export.csv")
    assert "They have Item; On hand; Wait" in run_import("--means", "Wiat=Lead time (weeks)").err
    assert "such as Lead time (weeks)" in run_import("--means", "Wait=Leed time weeks").err
    assert "has no meaning" in run_import("--means", "Wait").err
    export = lines("Item,On hand,Wait\nA,3,2")
    store = Store().take(export, means={"wait": "lead time (weeks)"}).take([export[0], ["B", 1, 3]])
    assert store.column("Items", "Lead time (days)") == {"A": 14, "B": 21}


@pytest.mark.parametrize(
    ("headings", "months"),
    [
        ("latest,last -1,last -2", {"2026-03": 5, "2026-04": 2, "2026-05": 3}),
        ("M-3,M-2,M-1", {"2026-03": 3, "2026-04": 2, "2026-05": 5}),
        ("Month 1,Month 2,Month 3", {"2026-03": 3, "2026-04": 2, "2026-05": 5}),
        ("Nov,Dec,Jan", {"2025-11": 3, "2025-12": 2, "2026-01": 5}),
    ],
)
def test_months_with_no_date_are_counted_back_and_asked_about_every_time(headings, months):
    export = lines(f",{headings}\nK1,3,2,5")
    assert re.search("Head each month like 2026-03.*Head A1 Item", str(asked(Store(), export)))
    store = Store().take(export, confirm=True)
    assert store.used == {"K1": months}
    assert asked(store, export)


def test_dating_one_month_dates_the_others_and_weeks_turn_with_the_year():
    store = Store().take(lines("Item,latest,last -1\nK1,3,2"), confirm=True, means={"latest": "2026-01"})
    assert store.used == {"K1": {"2025-12": 2, "2026-01": 3}}
    weeks = [*range(49, 53), *range(1, 6)]
    store = Store().take([["Item", *(f"KW {week}" for week in weeks)], ["K1", *[1] * 9]], confirm=True)
    assert store.used == {"K1": {"2025-12": 4, "2026-01": 5}}


def test_one_sheet_of_several_can_be_left_out_for_good():
    path = workbook(use=lines("Item,2026-03\nA,4"), bought=lines("Item,Date,Qty,Supplier\nA,2026-03-02,40,Acme"))
    assert "Sheet Bought = Read" in str(asked(Store(), path))
    assert Store().take(path, means={"Sheet Bought": "Not read"}).take(path).used == {"A": {"2026-03": 4}}


@pytest.mark.parametrize(
    ("export", "message", "mended", "more"),
    [
        ("A,2026-03-02,4", "no headings. Add a row above it", "Item,Date,Quantity\nA,2026-03-02,4", ()),
        ("Item,Qty,Type\nA,4,Issue", "No column is headed Date", "Item,Qty,Type,Date\nA,4,Issue,2026-03-02", ()),
        ("Item,Date,Qty\nA,02/03/2026,4", "Write it like 2026-03-31", "Item,Date,Qty\nA,2026-03-02,4", ()),
        ("Item,Date,Qty,Qty\nA,2026-03-02,4,4", "Rename or remove one", "Item,Date,Qty\nA,2026-03-02,4", ()),
        ("Item,Date,Qty,Type\nA,2026-03-02,4,Scrap", "in Issue codes", None, ("--set", "Issue codes=Scrap")),
    ],
)
def test_following_a_refusal_imports_rightly(export, message, mended, more):
    saved(export.encode(), "export.csv")
    refused = run_import()
    assert (refused.code, message in refused.err) == (2, True), refused.err
    saved((mended or export).encode(), "export.csv")
    assert run_import(*more).code == 0
    assert used_in("new.xlsx") == {"A": {"2026-03": 4}}


def test_mapping_only_the_date_and_quantity_does_not_turn_receipts_into_use():
    words = lines("Your heading,Means\nMateriale,Item\nData di reg.,Date\nQuantità,Quantity")
    assert "Tipo di movimento = Movement type" in str(asked(Store(headings=words), lines(ITALIAN, ";")))


def test_a_proposal_left_on_headings_is_asked_about_until_accepted_and_then_no_more():
    store, ledger = Store(), lines("MATNR,BWART,BUDAT,MENGE\nA,261,20260302,4\nA,221,20260303,5")
    store.grids["Headings"] = Grid("Headings", on_headings(store.source(), asked(store, ledger).proposals, False).cells)
    assert asked(store, ledger)
    assert store.take(ledger[:2], confirm=True).take(ledger[:2]).used == {"A": {"2026-03": 4}}
    assert "Movement type 221" in str(asked(store, ledger))
