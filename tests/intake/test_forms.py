"""Layouts, months and numbers as clerks write them."""

import random
from datetime import date, datetime, timedelta

import pytest

from sparewise import SparewiseError
from sparewise.files.read.opening import open_input
from sparewise.intake.cells.dates import date_readings
from sparewise.intake.source import Source
from tests.support import file_forms as forms
from tests.support.file_forms import saved
from tests.support.importing import mb51, months_used
from tests.support.inputs import (
    AS_OF,
    assert_same_table,
    consumption,
    folder,
    months,
    plan,
    plan_one,
    problem_at,
    rows,
    table,
    workbook,
)


def used(path, **settings):
    found = months_used(Source(open_input(path), {"As of": AS_OF, **settings}))
    return {item: each if each == "held" else list(each.values()) for item, each in found.items()}


@pytest.mark.parametrize(
    "heading",
    [
        date(2026, 3, 1), datetime(2026, 3, 31, 23, 59), 46082, 46082.0, "2026-03", "202603", 202603, "03/2026",
        "03.2026", "3-2026", "Mar-26", "MAR26", "Mar '26", "2026-03 usage", "Usage 2026/03", "mars 2026", "Mär 2026",
        "März 26", "Mrz. 2026", "2026M03", "March 2026", "2026 Mar", "2026-W11", "KW 11 2026", "Week 11/2026",
        "w/c 16 Mar 2026", "Mon 16/03/2026", "16-MAR-26", "16-MAR-26 10.15.00.000000 AM", "2026-03-16-10.15.00.000000",
        "2026-03-16T10:15:00+01:00", "Mar 16, 2026", "3/16/26 9:05 PM", "1er mars 2026",
    ],
)  # fmt: skip
def test_a_way_to_write_march(heading):
    assert {(day.year, day.month) for day in date_readings(heading) if day} == {(2026, 3)}


def test_french_months_that_begin_alike():
    assert [date_readings(text)[0].month for text in ("juin 2026", "juill. 2026", "juil. 2026")] == [6, 7, 7]


@pytest.mark.parametrize(
    ("text", "value"),
    [("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\u00a0234,50 $", 1234.5), ("1\u202f234,50 $", 1234.5), ("2,5", 2.5),
     ("1'234.50", 1234.5), ("-", 0)],
)  # fmt: skip
def test_a_way_to_write_a_number(text, value):
    results = plan(items=f"Item;On hand\nA;{text}\n", consumption=consumption(A=[1, 1]))
    assert rows(results).loc["A", "Position"] == value


@pytest.mark.parametrize(("other", "value"), [("2,5", 1.25), ("2.5", 1250)])
def test_the_column_settles_the_decimal_mark(other, value):
    results = plan(items=f"Item;On hand\nA;1,250\nB;{other}\n", consumption=consumption(A=[1, 1]))
    assert rows(results).loc["A", "Position"] == value


@pytest.mark.parametrize(("other", "history"), [("13/03/2026", [5, 1]), ("03/13/2026", [5, 0, 1])])
def test_the_column_settles_the_order_of_day_and_month(other, history):
    assert used(folder(consumption=f"Item,Date,Qty\nA,01/02/2026,5\nA,{other},1\n")) == {"A": history}


@pytest.mark.parametrize(("heading", "days"), [("Lead time (weeks)", 14), ("LEAD TIME in months", 60.875)])
def test_a_lead_time_in_other_units(heading, days):
    assert plan_one({heading: 2})["Why"] == plan_one({"Lead time (days)": days})["Why"] != plan_one({})["Why"]


def test_titles_gaps_repeated_headings_and_totals_are_not_data():
    headings = [None, " ITEM  no ", "Plant", None, "Mar-26", "Feb-26", "Total"]
    sheet = [
        ["Usage report"], [], headings,
        [None, "A", "1", None, 1, 2, 3],
        ["*", "A", "1", None, 1, 2, 3],
        [None, "A Total", None, None, 1, 2, 3],
        [], headings,
        [None, "Total Rubia", "1", None, 4, 5, 9],
        [None, "Total Rubia", "Total", None, 4, 5, 9],
        [None, "Grand Total", None, None, 5, 7, 12],
        ["**", None, None, None, 5, 7, 12],
    ]  # fmt: skip
    assert used(saved(forms.xlsx(sheet))) == {"A": [2, 1], "Total Rubia": [5, 4]}


def test_columns_of_weeks_are_summed_and_a_part_month_is_pointed_out():
    weeks = [date(2026, 1, 26) + timedelta(weeks=week) for week in range(10)]
    path = workbook(consumption=[["Item", *weeks], ["A", *[1] * 10], ["B", 1, "x", *[1] * 8]])
    assert used(path) == {"A": [1, 4, 5], "B": [1, None, 5]}
    assert "only part of this month" in problem_at(plan(path), "Consumption!B1")


def test_week_numbers_do_not_pass_for_months():
    with pytest.raises(SparewiseError, match=r"N1.*2026-W13"):
        plan(consumption=[["Item", *(f"2025-{week:02}" for week in range(1, 53))], ["A", *[1] * 52]])


def test_the_year_9999_is_later_data():
    assert used(workbook(consumption=[["Item", date(2026, 3, 1), date(9999, 12, 31)], ["A", 1, 2]])) == {"A": [1]}
    moves = [["Item", "Date", "Quantity"], ["A", "2026-03-01", 1], ["A", "9999-12-31", 2]]
    assert used(folder(consumption=moves)) == {"A": [1]}


def test_an_item_number_that_a_spreadsheet_rounded_is_reported():
    results = plan(consumption=[["Item", *months(1)], ["1.23457E+17", 1], ["1E5", 1], ["3-12", 1]])
    assert "rounded this long number" in problem_at(results, "Consumption!A2")
    assert sorted(rows(results).index) == ["1E5", "3-12"]


def test_sheets_with_names_of_their_own_are_known_by_their_headings():
    path = workbook(notes=[["Hello"]], parts=table({"Part no": "A", "Stock": 7}), usage=consumption(A=[1, 2]))
    assert rows(plan(path)).loc["A", "Position"] == 7
    assert "Usage was read as Consumption" in problem_at(plan(path), "Consumption!")
    with pytest.raises(SparewiseError, match="give that name to the sheet"):
        plan(workbook(north=consumption(A=[1, 2]), south=consumption(A=[3, 4])))


def test_an_erp_export_is_not_read_as_it_stands():
    with pytest.raises(SparewiseError, match=r"SAP MB51.*Import"):
        used(saved(forms.delimited(mb51(("A", "2026-03-02", 50, 101), ("A", "2026-03-03", -4)))))


def test_own_headings_are_mapped_on_the_headings_sheet():
    sheets = {"items": table({"Ref": "A", "Shelf count": 7, "Wait": 2}), "consumption": consumption(A=[4] * 4)}
    with pytest.raises(SparewiseError, match="Headings sheet"):
        plan(**sheets)
    words = [["Your heading", "Means"], ["ref", "Item"], ["Shelf count", "On hand"], ["Wait", "Lead time (weeks)"]]
    assert rows(plan(headings=words, **sheets)).loc["A", "Why"] == plan_one({"On hand": 7, "Lead time": 14})["Why"]


def test_the_site_setting_picks_one_site_and_without_it_they_are_added():
    path = folder(consumption=[["Item", "Plant", *months(2)], ["A", "0010", 1, 2], ["A", "20", 10, 20]])
    assert used(path, Site="10") == {"A": [1, 2]}
    assert used(path) == {"A": [11, 22]}
    assert "added together" in problem_at(plan(path), "Consumption!B1")
    with pytest.raises(SparewiseError, match="Set Site to one of 0010, 20"):
        used(path, Site="30")


def test_a_chain_of_replacements_ends_on_one_item_and_a_loop_is_reported():
    links = {"0017": "b", "B": "C", "C": None, "X": "Y", "Y": "X"}
    items = table(*({"Item": item, "On hand": 1, "Superseded by": heir} for item, heir in links.items()))
    path = workbook(items=items, consumption=[["Item", *months(2)], [17, 5, 0], ["B", 1, 2], ["C", 0, 4], ["X", 1, 1]])
    assert used(path) == {"0017": [0, 0], "B": [0, 0], "C": [6, 6], "X": "held", "Y": "held"}
    assert rows(plan(path)).loc["C", "Position"] == 3
    assert rows(plan(path)).loc["0017", "Order qty"] == 0
    assert "loop" in problem_at(plan(path), "Items!C5")


def test_what_is_legal_but_suspicious_is_flagged():
    items = table({"Item": "A", "Unit price": 0, "Lead time": 0}, {"Item": "Only here"})
    results = plan(items=items, consumption=consumption(A=[2, 3, 400], Unlisted=[1, 1, 1]))
    assert "hundred times" in problem_at(results, "Consumption!D2")
    assert "price is 0" in problem_at(results, "Items!B2")
    assert "lead time of 0" in problem_at(results, "Items!C2")
    assert results.complete
    assert sorted(rows(results).index) == ["A", "Only here", "Unlisted"]


MASTER = {"004417": (1234.5, 14, 3), "1E5": (0.75, 28, 0), "3-12": (18.9, 7, 1200), "NA": (640, 70, 1)}
HISTORY = {
    "004417": [4, 0, 6, -2, 0, 5], "1E5": [1200, 900, 1500.5, 0, 1100, 1300], "3-12": [0, 0, 3, 0, 0, 0],
    "NA": [1, "x", 0, 0, 1, 0],
}  # fmt: skip
DAYS = [date.fromisoformat(f"{month}-01") for month in months(6)]
MONTH_FORMS = ("%Y-%m", "%Y%m", "%m/%Y", "%m.%Y", "%b-%y", "%b%y", "%Y-%m usage", "%B %Y", "%d.%m.%Y")


def in_a_random_form(chance):
    """The files of one catalogue, with every choice of form left to chance."""
    form = chance.choice([*forms.WORKBOOKS, *forms.TEXTS])
    if form is forms.delimited:
        options = chance.choice(",;\t|"), chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        form = lambda sheet: forms.delimited(sheet, *options)  # noqa: E731
    marks = chance.choice([None, ",.", ".,", "\u00a0,"])
    minus, zero = chance.choice(["-{}", "{}-", "({})"]), chance.choice([None, "-", 0])

    def number(value):
        if value == "x" or marks is None:
            return value
        text = f"{abs(value):,.2f}".translate(str.maketrans(",.", marks))
        return minus.format(text) if value < 0 else text

    def heading(*spellings):
        return chance.choice([str, str.upper, str.lower, " {} ".format])(chance.choice(spellings))

    def dressed(headings, body):
        body = chance.sample(body, len(body))
        body.insert(chance.randrange(len(body)), chance.choice([[None] * len(headings), headings]))
        titles = chance.choice([[], [["Stores report"], [None]]])
        total = chance.choice([[], [["Total", *[None] * (len(headings) - 2), 99]]])
        return form([*titles, headings, *body, *total])

    item, weeks = heading("Item", "Part number", "SKU", "Article"), chance.random() < 0.5
    master = [
        heading("Unit price", "Price (£)"),
        heading("Lead time (weeks)" if weeks else "Lead time"),
        heading("Stock"),
    ]
    data = {
        name: list(map(number, (price, days / 7 if weeks else days, stock)))
        for name, (price, days, stock) in MASTER.items()
    }
    written = chance.choice([lambda day: day, *(f"{{:{each}}}".format for each in MONTH_FORMS)])
    layout = chance.choice(["together", "apart", "list"])
    files = {} if layout == "together" else {"items": dressed([item, *master], [[name, *data[name]] for name in data])}
    if layout == "list":
        body = [
            [name, written(day), number(units)]
            for name in data
            for day, units in zip(DAYS, HISTORY[name], strict=True)
            if units
        ]
        return files | {"consumption": dressed([item, heading("Date", "Month"), heading("Qty", "Usage")], body)}
    step, beside = chance.choice([1, -1]), layout == "together"
    body = [
        [name, *data[name] * beside, *(number(units) if units else zero for units in HISTORY[name][::step])]
        for name in data
    ]
    return files | {"consumption": dressed([item, *master * beside, *map(written, DAYS[::step])], body)}


def test_one_catalogue_in_random_forms_gives_one_plan():
    def planned(path):
        return plan(path)["Plan"].sort_values("Item")

    items = [["Item", "Unit price", "Lead time (days)", "On hand"], *([name, *data] for name, data in MASTER.items())]
    expected = planned(folder(items=items, consumption=consumption(**HISTORY)))
    assert expected["Proposed"].notna().all()
    for seed in range(100):
        assert_same_table(planned(folder(f"seed {seed}", **in_a_random_form(random.Random(seed)))), expected)


def test_a_lone_list_that_names_the_vehicle_is_consumption_and_a_blank_quantity_is_pointed_out():
    path = saved(b"Bus,Part,Date,Qty\n7,A,46084.5,2\n8,A,2026-03-04,\n", "issues.csv")
    assert used(path) == {"A": [2]}
    assert "Quantity is missing" in problem_at(plan(path), "Consumption!D3")


def test_one_damaged_letter_does_not_garble_the_rest():
    results = plan(items="Item,Description\nA,Écrou à tête\n".encode() + b"B,\xe9\n", consumption=consumption(A=[1]))
    assert rows(results).loc["A", "Description"] == "Écrou à tête"
    assert "damaged" in problem_at(results, "Items!")
