"""Exports whose headings are known, or that need only reshaping, are read with no question."""

import pytest

from sparewise import SparewiseError
from tests.support.importing import Store, lines
from tests.support.inputs import workbook

MOVES = """A1,{plant},261,2026-03-01,{sign}4,EA
    A1,{plant},101,2026-03-09,50,EA
    A1,{plant},311,2026-03-12,{sign}9,EA
    A1,{plant},201,2026-03-31,{sign}7,EA
    A1,{plant},202,2026-03-31,1,EA"""


@pytest.mark.parametrize(
    ("headings", "kind"),
    [
        ("Material,Plant,Movement type,Entry Date,Qty in unit of entry,Unit of Entry", "MB51 list."),
        ("Material,Centro,Clase de movimiento,Fe.contabilización,Cantidad,Unidad medida base", "in Spanish"),
        ("Material,Centro,CMv,Fe.contab.,Ctd.en UM entrada,Un.medida de entrada", "in Spanish"),
        ("Material,Centro,Tipo de movimento,Data de lançamento,Qtd.  UM registro,UM registro", "in Portuguese"),
        ("Article,Division,Code mouvement,Date cpt.,Qté en UQS,UQS", "in French"),
        ("Material,Werk,BwA,Buch.dat.,Menge in ErfassME,EME", "in German"),
        ("MATNR,WERKS,BWART,BUDAT_MKPF,MENGE,MEINS", "MB51 list."),
    ],
)
def test_sap_movements(headings, kind):
    # In the table MSEG, quantities have no sign.
    body = MOVES.format(plant="P1", sign="" if "MATNR" in headings else "-") + "\nA1,P2,261,2026-03-05,-30,EA"
    store = Store({"Site": "P1"}).take(lines(f"{headings}\n{body}"))
    assert store.used == {"A1": {"2026-03": 10}}
    assert store.column("Items", "Unit") == {"A1": "EA"}
    assert kind in store.last.summary
    assert "No problems" in store.last.summary


@pytest.mark.parametrize(
    "headings",
    [
        "Material,Plant,Storage Location,Base Unit of Measure,Unrestricted",
        "Material,Werk,Lagerort,Basismengeneinheit,Frei verwendbar",
        "Article,Division,Magasin,Unité quantité base,À utilisation libre",
        "Material,Centro,Almacén,Unidad medida base,Libre utilización",
        "Material,Centro,Depósito,UM básica,Utilização livre",
        "MATNR,WERKS,LGORT,MEINS,LABST",
    ],
)
def test_sap_balances_with_their_total_rows(headings):
    store = Store({"Site": "P1"}).take(
        lines(f"{headings}\nA1,P1,1,UN,4\nA1,P1,2,UN,5\n,P1,,UN,9\nA1,P2,1,UN,30\n,,,UN,")
    )
    assert store.column("Items", "On hand") == {"A1": 9}
    assert "2 | Subtotals" in store.report
    assert not store.problems


def test_total_rows_of_movements_are_no_items():
    export = """Material,Movement type,Date,Quantity,Unit
        A1,261,2026-03-01,-4,EA
        B2,261,2026-03-31,-6,KG
        Material Doc. Year 2026,,,-4,EA
        ,,,-6,KG"""
    store = Store().take(lines(export))
    assert store.used == {"A1": {"2026-03": 4}, "B2": {"2026-03": 6}}
    assert not store.problems


def test_a_row_with_stock_but_no_item_is_a_total_only_if_it_adds_up():
    assert not Store().take(lines("Item,On hand\nA,4\nB,5\n,9")).problems
    assert "Item is missing" in Store().take(lines("Item,On hand\nA,4\nB,5\n,7")).problems


@pytest.mark.parametrize("total", ["", "\n,120,,"])
def test_nothing_but_receipts_is_not_use(total):
    export = "Material,Ctd.en UM entrada,Fe.contabilización,Clase de movimiento\n7000,120,2026-03-01,101" + total
    words = [["Your heading", "Means"], ["Fe.contabilización", "Date"], ["Ctd.en UM entrada", "Quantity"]]
    with pytest.raises(SparewiseError, match="No row has a movement type that counts as use"):
        Store(headings=words).take(lines(export))


ODOO = """Date,Reference,Product,From,To,Demand,Done,UoM,Status
    2026-03-01 08:00:00,WH/IN/1,[F-1] Filter,Partners/Vendors,WH/Stock,200,200,Units,Done
    2026-03-12 09:00:00,WH/OUT/1,[F-1] Filter,WH/Stock/Shelf 1,Partners/Customers,5,4,Units,Done
    2026-03-13 09:00:00,WH/IN/2,[F-1] Filter,Partners/Customers,WH/Stock,1,1,Units,Done
    2026-03-14 09:00:00,WH/INT/1,[F-1] Filter,WH/Stock,WH2/Stock,30,30,Units,Done
    2026-03-15 09:00:00,WH/PC/1,[F-1] Filter,WH/Stock,WH/Pre-Production,20,20,Units,Done
    2026-03-16 09:00:00,WH/MO/1,[F-1] Filter,WH/Pre-Production,Virtual Locations/Production,20,20,Units,Done
    2026-03-17 09:00:00,SP/1,[F-1] Filter,WH/Stock,Virtual Locations/Scrap,7,7,Units,Done
    2026-03-18 09:00:00,DS/1,[F-1] Filter,Partners/Vendors,Partners/Customers,60,60,Units,Done
    2026-03-19 09:00:00,WH/OUT/2,[F-1] Filter,WH/Stock,Partners/Customers,80,80,Units,Cancelled
    2026-03-31 09:00:00,WH2/OUT/1,[F-1] Filter,WH2/Stock,Partners/Customers,100,100,Units,Done"""
QUANTS = """Product,Location,Quantity,Reserved Quantity
    [F-1] Filter,WH/Stock,8,2
    [F-1] Filter,WH/Stock/Shelf 1,3,0
    [F-1] Filter,WH2/Stock,40,0
    [F-1] Filter,Partners/Vendors,-200,0"""


@pytest.mark.parametrize(("site", "used", "on_hand"), [(None, 123, 51), ("WH", 23, 11), ("WH2", 100, 40)])
def test_odoo_moves_and_stock(site, used, on_hand):
    store = Store({"Site": site}).take(lines(ODOO), lines(QUANTS))
    assert store.used == {"F-1": {"2026-03": used}}
    assert store.column("Items", "On hand") == {"F-1": on_hand}
    assert store.column("Items", "Description") == {"F-1": "Filter"}


@pytest.mark.parametrize("heading", ["Warehouse", "Storeroom"])
def test_a_site_picks_the_same_stock_in_movements_and_in_balances(heading):
    ledger = f"Item,Date,Qty issued,{heading}\nA,2026-03-01,5,Stores\nA,2026-03-02,20,South"
    balances = f"Item,{heading},Balance Qty\nA,Stores,2\nA,Rejected,25\nA,South,60"
    one, every = (Store({"Site": site}).take(lines(ledger), lines(balances)) for site in ("Stores", None))
    assert (one.used, one.column("Items", "On hand")) == ({"A": {"2026-03": 5}}, {"A": 2})
    assert every.column("Items", "On hand") == {"A": 62}
    assert "fit for use" in every.problems


@pytest.mark.parametrize(("count", "end"), [(12, "P11, P12."), (23, "P20 and 3 more.")])
def test_a_long_list_of_sites_is_not_cut_in_silence(count, end):
    store = Store().take([["Material", "Plant", "Unrestricted"], *(["A", f"P{at + 1:02}", 1] for at in range(count))])
    assert end in store.problems


def test_headings_over_three_rows_with_numbered_weeks():
    sheet = [
        ["SKU nr", "cost price", "lead time", 2026, *[None] * 8],
        [None, "per unit", None, *(f"week {number}" for number in range(10, 19))],
        [None, "(Euro)", "(weeks)"],
        ["K1", 4.5, 8, 0, 5, 0, 0, 7, 0, 2, 0, 3],
    ]
    store = Store().take(workbook(data=sheet))
    # The Thursdays of weeks 10 to 13 are in March.
    assert store.used == {"K1": {"2026-03": 5, "2026-04": 12}}
    assert (store.column("Items", "Lead time (days)"), store.column("Items", "Unit price")) == ({"K1": 56}, {"K1": 4.5})


def test_years_above_the_months():
    store = Store().take(lines(",,2025,,2026\nItem,Description,Nov,Dec,Jan\nA,Seal,1,2,3"))
    assert store.used == {"A": {"2025-11": 1, "2025-12": 2, "2026-01": 3}}


def test_a_year_and_a_month_in_columns_of_their_own_and_firsts_of_months():
    wanted = {"A": {"2026-02": 4, "2026-03": 5}}
    assert Store().take(lines("Item,Year,Month,Usage\nA,2026,2,4\nA,2026,3,5")).used == wanted
    assert Store().take(lines("Item,Month,Usage\nA,01/02/2026,4\nA,01/03/2026,5")).used == wanted


def test_items_across_the_top_keep_their_addresses():
    body = [[f"2026-0{month}-01", month, hose, 2026] for month, hose in enumerate("111?", start=1)]
    store = Store().take([["datum", "Seal", "Hose", "Year"], *body])
    assert store.used == {"Seal": {"2026-01": 1, "2026-02": 2, "2026-03": 3, "2026-04": 4}, "Hose": "held"}
    assert 'export0.csv!C5 ("?")' in store.problems


def test_every_column_that_is_not_read_is_named_and_no_all_clear_is_given():
    store = Store().take(lines("Material,current_stock,Del. time,Colour\nA1,40,90,red"))
    assert store.column("Items", "On hand") == {"A1": 40}
    assert "Columns not read: Del. time; Colour." in store.report
    assert "If it means Lead time (days)" in store.problems
    summary = Store().take(lines("Item,2026-03,Colour\nA,4,red")).last.summary
    assert "Columns not read: Colour" in summary
    assert "No problems" not in summary


def test_a_suggestion_fits_the_values():
    with pytest.raises(SparewiseError) as refused:
        Store().take(lines("MATNR,BWART,MENGE,Datec\nA1,261,4,x\nA1,261,6,y"))
    assert "No column is headed Date. Head that column" in str(refused.value)


def test_a_unit_that_is_a_vehicle_and_an_item_that_is_a_line_number():
    store = Store().take(lines("Item,Part no,Date,Qty,Unit\n10,P-7,2026-03-01,4,2104\n20,P-7,2026-03-09,5,2105"))
    assert store.used == {"P-7": {"2026-03": 9}}


def test_only_the_latest_of_several_stock_dates_counts():
    store = Store().take(lines("Item,Snapshot date,On hand\nA,2026-06-01,9\nA,2026-06-08,4\nA,2026-05-25,7"))
    assert store.column("Items", "On hand") == {"A": 4}
