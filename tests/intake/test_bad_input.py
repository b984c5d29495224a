"""A bad cell is named, with its remedy, and holds back its own item only."""

from datetime import date

import numpy as np
import pytest

from sparewise import SparewiseError
from tests.support.inputs import consumption, folder, plan, plan_one, problem_at, rows, table, workbook

USED = consumption(A=[4, 5, 6], B=[4, 5, 6])


def assert_only_a_is_held(results, reference, remedy):
    planned = rows(results)
    assert planned.loc["A", "Status"] == "Check data"
    assert np.isnan(planned.loc["A", ["Proposed", "Order qty", "Base-stock level"]].astype(float)).all()
    assert reference in planned.loc["A", "Why"]
    assert remedy in problem_at(results, reference)
    assert planned.loc["B", "Proposed"] > 0
    assert not results.complete


@pytest.mark.parametrize("make", [folder, workbook])
@pytest.mark.parametrize(
    ("heading", "value", "remedy"),
    [
        ("On hand", "n/a", "Type a number"),
        ("On hand", "#N/A", "Mend its formula"),
        ("Reserved", -3, "0 or more"),
        ("On hand", "1,250", "could be 1250 or 1.25"),
        ("On hand", "5%", "Type a number"),
        ("On hand", True, "Type a number"),
        ("On hand", date(2026, 1, 2), "Type a number"),
        ("On hand", "inf", "Type a number"),
        ("Pack size", 0, "above 0"),
        ("Lead time (days)", 99999, "from 0 to 3,653"),
        ("Service level", 100, "from 50% to 99.99%"),
        ("Service level", "0.95%", "from 50% to 99.99%"),
        ("Policy", "Peridoic", "Did you mean Periodic?"),
        ("Fitted per vehicle", 1.5, "whole number"),
        ("Replaced by", "Z", "Add it to Items"),
    ],
)
def test_a_bad_master_data_cell(make, heading, value, remedy):
    results = plan(make(items=table({"Item": "A", heading: value}, {"Item": "B"}), consumption=USED))
    assert_only_a_is_held(results, "Items!B2", remedy)


@pytest.mark.parametrize(
    ("value", "remedy"), [("lots", "Type a number"), ("#DIV/0!", "Mend"), ("=1+1", "let it calculate")]
)
def test_a_bad_month_is_never_read_as_zero(value, remedy):
    results = plan(workbook(consumption=consumption(A=[4, 5, value], B=[4, 5, 6])))
    assert_only_a_is_held(results, "Consumption!D2", remedy)


@pytest.mark.parametrize(
    ("item", "reference", "remedy"),
    [
        ({"Min": 9, "Max": 3, "Policy": "Min-max"}, "Items!B2", "Min is above Max"),
        ({"Max": None, "Min": 3, "Policy": "Min-max"}, "Items!B2", "needs a Max"),
        ({"Max order": 11, "Min order": 10, "Pack size": 4}, "Items!B2", "Raise Max order"),
    ],
)
def test_cells_that_contradict_each_other(item, reference, remedy):
    assert_only_a_is_held(plan(items=table({"Item": "A", **item}, {"Item": "B"}), consumption=USED), reference, remedy)


def test_a_shifted_csv_row_is_not_read():
    results = plan(items="Item,Description,On hand\nA,Bolt M8,20,3\nB,Nut,1\n", consumption=USED)
    assert_only_a_is_held(results, "Items!D2", "Put quotes")


def test_a_bad_request_holds_its_item():
    requests = table({"Request": "R", "Item": "A", "Quantity": 7, "Status": "maybe"})
    assert_only_a_is_held(plan(consumption=USED, requests=requests), "Requests!D2", "Awaiting approval")


def test_bins_add_up_unless_their_master_data_differ():
    bins = [{"Item": "A", "On hand": 3, "Unit price": 2}, {"Item": "B"}, {"Item": "A", "On hand": 9}]
    results = plan(items=table(*bins), consumption=USED)
    assert rows(results).loc["A", "Position"] == 12
    assert "added up" in problem_at(results, "Items!A4")
    bins[2]["Unit price"] = 3
    assert_only_a_is_held(plan(items=table(*bins), consumption=USED), "Items!C4", "Make the rows agree")


def test_a_missing_on_hand_counts_as_zero_and_both_places_say_so():
    results = plan(items=table({"Item": "A", "On hand": None}), consumption=consumption(A=[4, 4]))
    assert rows(results).loc["A", "Position"] == 0
    assert "On hand is missing" in rows(results).loc["A", "Why"]
    assert "On hand is missing" in problem_at(results, "Items!B2")


def test_a_row_with_no_item_number_is_reported():
    assert "Item is missing" in problem_at(plan(consumption=[*USED, [None, 1, 2, 3]]), "Consumption!A4")


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"items": [["Itme", "On hand"], ["A", 1]]}, r'Items!A1.*"Itme".*rename it Item'),
        ({"items": [["Item", "On hand", "on  hand"], ["A", 1, 2]]}, "Items!C1.*B1 both"),
        ({"consumption": [["Item", "one", "two"], ["A", 1, 2]]}, "Consumption!B1.*like 2026-03"),
        ({"consumption": [["Item", "2026-01", "Jan 2026"], ["A", 1, 2]]}, "Consumption!C1.*B1 has the same date"),
        ({"consumption": [["Item", "2026-04"], ["A", 1]]}, "Consumption!B1.*set As of"),
        ({"consumption": [["Item", "2026-03"]]}, "Consumption!A2.*no consumption yet"),
        ({"settings": [["Setting", "Value"], ["Service level", "high"]]}, "Settings!B2.*percentage"),
        ({"settings": [["Setting", "Value"], ["Servce level", "90"]]}, 'Settings!A2.*"Service level"'),
        (
            {"settings": [["Setting", "Value"], ["Policy", "Auto"], ["Policy", "Periodic"]]},
            "Settings!B3.*also set in B2",
        ),
    ],
)
def test_a_fault_that_bears_on_every_item_refuses_the_run(sheets, message):
    with pytest.raises(SparewiseError, match=message):
        plan(folder(**{"consumption": USED} | sheets))


@pytest.mark.parametrize("written", ["98%", "98", "0.98", "0,98", " 98 % ", 0.98, 98])
def test_a_share_may_be_written_three_ways(written):
    assert plan_one({}, settings={"Service level": written})["Service level"] == 0.98


def test_a_slip_in_a_heading_is_pointed_out():
    results = plan(items=table({"Item": "A", "On ordre": 5, "Shelf": "7B"}), consumption=USED)
    assert "If it means On order" in problem_at(results, "Items!B1")
    assert not any("Shelf" in message for message in results.messages)


def test_repeats_of_one_problem_share_a_row():
    names = [f"P{number}" for number in range(300)]
    results = plan(items=table(*({"Item": name, "On hand": "?"} for name in names)), consumption=consumption(P0=[1, 2]))
    assert "The same in 299 more: B3, B4" in problem_at(results, "Items!B2")
    assert "Items!B301" in rows(results).loc["P299", "Why"]
    assert len(results["Problems"]) < 5
