"""Statuses, Chase and the item card follow the dates."""

from datetime import date

import openpyxl
import pytest
from scipy import stats

import sparewise
from tests.support.inputs import problem_at, workbook
from tests.support.orders import JULY, july, purchase, request, row, store

CLASSIC = {"Method": "Classic"}


@pytest.mark.parametrize(
    "sheets",
    [
        {"purchases": [purchase(60, ordered_on="2026-06-01", due="2027-01-15")]},
        {"requests": [request(60, ordered_on="2026-06-01", due="2027-01-15")]},
        {"item": {"On order": 60, "Due date": "2027-01-15"}},
        {"item": {"On order": 60}, "requests": [request(60, ordered_on="2026-06-01", due="2027-01-15")]},
    ],
)
def test_an_order_that_comes_too_late_is_not_bought_twice_but_is_chased(sheets):
    item = sheets.get("item", {})
    results = july(
        {"On hand": 5} | item, settings=CLASSIC, **{name: rows for name, rows in sheets.items() if name != "item"}
    )
    planned, [chased] = row(results), results["Chase"].to_dict("records")
    assert (planned["Order qty"], planned["Status"]) == (0, "Runs out before delivery")
    assert (planned["Run-out date"], planned["Next delivery"]) == (date(2026, 7, 21), date(2027, 1, 15))
    assert (chased["Open quantity"], chased["Due"], chased["Needed by"]) == (60, date(2027, 1, 15), date(2026, 7, 21))
    assert "Too late" in chased["Action"]


@pytest.mark.parametrize(
    ("line", "settings", "due"),
    [
        (request(60, ordered_on="2026-07-01", date="2026-06-25"), {}, date(2026, 7, 31)),
        (request(60, date="2026-07-03"), {}, date(2026, 8, 2)),
        (request(60, "Approved", date="2026-06-25"), {}, date(2026, 8, 5)),
        (request(60, "Approved", date="2026-06-25", due="2026-07-25"), {}, date(2026, 8, 5)),
        (request(60, "Approved", date="2026-06-25"), {"Approval days": 5}, date(2026, 8, 10)),
        (request(60, ordered_on="2026-07-01"), {"Approval days": 5}, date(2026, 7, 31)),
    ],
)
def test_a_line_with_no_promised_date_is_due_a_lead_time_after_ordering(line, settings, due):
    assert row(july({"On hand": 50}, requests=[line], settings=settings))["Next delivery"] == due


def test_a_delivery_in_time_puts_the_run_out_date_off():
    results = july({"On hand": 5}, purchases=[purchase(25, due="2026-07-15")], settings=CLASSIC)
    assert row(results)[["Status", "Run-out date"]].tolist() == ["Fine", date(2026, 10, 5)]
    assert results["Chase"].empty
    results.save("planned.xlsx")
    assert not {"Chase", "Suppliers"} & set(openpyxl.load_workbook("planned.xlsx").sheetnames)


def test_the_stock_out_chance_is_that_of_the_days_before_the_delivery():
    item = {"On hand": 4, "Policy": "One-for-one", "Lead time (days)": 60}
    planned = row(july(item, purchases=[purchase(90, due="2026-07-16")], settings=CLASSIC))
    assert planned["Stock-out chance"] == pytest.approx(stats.poisson.sf(4, 10 * 10 / 30.4375))


def test_an_order_just_exported_does_not_fill_the_shelf():
    planned = row(july({"On hand": 0}, requests=[request(30, "Awaiting approval", date="2026-07-06")]))
    assert (planned["Order qty"], planned["Status"]) == (0, "Out of stock")
    assert planned["Stock-out chance"] > 0.99


def test_chase_lists_each_kind_of_line_by_supplier_on_pages_of_their_own():
    stock = {"LATE": ("ACME Ltd", 40), "SPARE": ("Bolt", 400), "EARLY": ("Acme Ltd.", 80), "GOOD": ("Bolt", 15)}
    items = [{"Item": item, "Supplier": supplier, "On hand": units} for item, (supplier, units) in stock.items()]
    lines = [purchase(20, item=item, supplier="acme ltd" * (item == "LATE"), due="2026-07-20") for item in stock]
    lines[0]["Due"] = "2026-06-30"
    results = july(*items, purchases=lines, settings=CLASSIC)
    chase = results["Chase"]
    assert chase[["Item", "Supplier"]].to_numpy().tolist() == [
        ["LATE", "ACME Ltd"],
        ["EARLY", "ACME Ltd"],
        ["SPARE", "Bolt"],
    ]
    assert [action.split(":")[0] for action in chase["Action"]] == ["Overdue", "Not needed yet", "No longer needed"]
    # 60 above the level of 20 last six months; then a lead time.
    assert chase["Needed by"][1] == date(2027, 2, 3)
    results.save("planned.xlsx")
    assert [each.id for each in openpyxl.load_workbook("planned.xlsx")["Chase"].row_breaks.brk] == [3]


def test_the_card_shows_each_delivery_in_its_month():
    source = store({"On hand": 5}, purchases=[purchase(60, order="45", due="2026-10-15")])
    card = sparewise.explain(source, "A", settings=JULY | CLASSIC)
    assert card["Item card"].query("Line == 'On its way'")["Detail"].tolist() == ["Ordered, 45: due on 2026-10-15."]
    stock = card["Item months"].set_index("Month")["Without it"]
    assert stock["2026-07":"2026-10"].tolist() == pytest.approx([0, 0, 0, 65 - 10 * 118 / 30.4375])


ALTERNATOR = {"Unit price": 1800, "Lead time (days)": 90, "Policy": "One-for-one", "Repair time (days)": 15}


def test_a_part_that_is_always_repaired_is_not_bought():
    planned = row(july(ALTERNATOR | {"On hand": 6, "Policy": None}, use=4))
    assert planned[["Order qty", "Run-out date"]].tolist() == [0, None]
    assert "15 days’ repair" in planned["Why"]


@pytest.mark.parametrize(("scrap", "share"), [(None, 0), ("25%", 0.25), (0.25, 0.25), ("100%", 1)])
def test_the_level_covers_repairs_over_the_repair_time_and_scrap_over_the_lead_time(scrap, share):
    item = ALTERNATOR | {"On hand": 1, "In repair": 4, "Scrap rate": scrap}
    planned = row(july(item, use=4, settings=CLASSIC | {"One-for-one review (days)": 30}))
    assert planned["Base-stock level"] == stats.poisson.ppf(0.95, 4 * ((1 - share) * 15 + share * 120) / 30.4375)
    assert planned["Position"] == 1 + 4 * (1 - share)


def test_a_repaired_part_runs_out_only_as_fast_as_it_is_scrapped():
    """Two go in the 15 days before repairs start to come back; the other three at one a month."""
    item = ALTERNATOR | {"On hand": 5, "Scrap rate": 0.25, "Repair time (days)": 30.4375 / 2}
    assert row(july(item, use=4, settings=CLASSIC))["Run-out date"] == date(2026, 10, 20)


def test_a_part_on_repairables_with_no_repair_time_gets_a_warning():
    shop = [["Item", "Failure rate", "Repair rate", "Holding cost"], ["A", 4, 12, 30]]
    assert "Repair time" in problem_at(july({"On hand": 6}, use=4, repairables=shop), "Items!A2")


def test_a_repaired_part_is_not_scheduled_as_if_all_were_bought():
    results = sparewise.schedule(store(ALTERNATOR, {"Item": "B"}), settings=JULY)
    assert "repaired" in results["Schedule"].set_index("Item").loc["A", "Note"]


@pytest.mark.parametrize(
    ("on_hand", "status", "chased"), [(3, "Runs out before delivery", 1), (8, "Fine", 1), (12, "Fine", 0)]
)
def test_an_order_with_no_date_is_taken_to_be_half_way_and_chased_if_it_may_come_too_late(on_hand, status, chased):
    results = july({"On hand": on_hand, "On order": 30}, settings=CLASSIC)
    assert (row(results)["Status"], len(results["Chase"])) == (status, chased)


def test_a_users_own_sheets_with_the_new_names_stay_theirs(calc):
    own = [["Name", "Phone"], ["Ames", "555"]]
    book = workbook(consumption=[["Item", "2026-06"], ["A", 4]], suppliers=own, **{"purchase orders": own})
    sparewise.plan(book).save("planned.xlsx")
    assert "Planned 1 item" in calc.open(book).press("plan")
    for name in ("Suppliers", "Purchase orders"):
        assert calc.rows(name) == own == [list(cells) for cells in openpyxl.load_workbook("planned.xlsx")[name].values]
    assert "were not counted" in problem_at(sparewise.plan(book), "Purchase orders!A1")


def test_an_overdue_order_is_not_taken_to_be_on_the_shelf():
    results = july({"On hand": 2}, purchases=[purchase(50, due="2026-06-16")], settings=CLASSIC)
    assert row(results)[["Status", "Run-out date"]].tolist() == ["Runs out before delivery", date(2026, 7, 12)]


@pytest.mark.parametrize(("due", "status"), [("2026-09-01", "Fine"), ("2027-01-15", "Runs out before delivery")])
def test_a_replaced_parts_order_fills_its_successors_shelf_on_its_day(due, status):
    """Between them they use 10 a month, so the 30 on hand last until October."""
    items = {"On hand": 30}, {"Item": "OLD", "On hand": 0, "Replaced by": "A"}
    results = july(*items, use=5, purchases=[purchase(60, item="OLD", due=due)], settings=CLASSIC)
    assert row(results)[["Status", "Position", "Next delivery"]].tolist() == [status, 90, date.fromisoformat(due)]
