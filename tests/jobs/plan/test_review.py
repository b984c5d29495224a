"""Statuses, overrides, Summary, the budget and the item card."""

import itertools
import re
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import sparewise
from sparewise.demand.distribution import Demand
from sparewise.files.read.opening import open_input
from sparewise.intake.source import Source
from sparewise.planning.pipeline import make_plan
from sparewise.stock.budget import expected_shortage, within_budget
from tests.support.inputs import (
    AS_OF,
    EXAMPLE,
    command,
    consumption,
    edit,
    folder,
    plan,
    plan_one,
    problem_at,
    rows,
    table,
)

CLASSIC = {"Method": "Classic"}


@pytest.fixture
def planned():
    """A workbook in which A is proposed 6, and B 4."""
    items = table(
        *(
            {"Item": name, "Policy": "Min-max", "Min": 8, "Max": 10, "On hand": stock, "Unit price": 2}
            for name, stock in (("A", 4), ("B", 6))
        )
    )
    plan(items=items, consumption=consumption(A=[1, 1], B=[1, 1])).save("book.xlsx")
    return "book.xlsx"


def test_an_override_stays_with_its_item_beside_the_new_proposal(planned):
    edit(planned, "Plan", "A", "Override", 15)
    edit(planned, "Plan", "A", "Override reason", "campaign")
    edit(planned, "Items", "A", "On hand", 7)
    edit(planned, "Items", "B", "On hand", 0)
    sparewise.plan(planned).save("again.xlsx")
    again = sparewise.plan("again.xlsx")["Plan"]
    assert again[["Item", "Order qty", "Proposed", "Order value"]].to_numpy().tolist() == [
        ["B", 10, 10, 20],
        ["A", 15, 3, 30],
    ]
    assert again["Override reason"][1] == "campaign"


def test_a_computed_value_never_turns_into_an_override_and_summary_says_what_changed(planned):
    edit(planned, "Items", "A", "On hand", 2)
    edit(planned, "Items", "B", "On hand", 9)
    results = sparewise.plan(planned)
    assert rows(results).loc["A", "Order qty"] == 8
    changes = results["Summary"].query("Topic == 'Since last plan'").drop(columns="Topic").to_numpy().tolist()
    assert changes == [["Raised", 1, 4, "A"], ["No longer proposed", 1, -8, "B"]]


def test_an_unreadable_override_holds_its_item_and_is_not_lost(planned):
    edit(planned, "Plan", "A", "Override", "ten")
    results = sparewise.plan(planned)
    assert rows(results).loc["A", ["Status", "Override"]].tolist() == ["Check data", "ten"]
    assert np.isnan(rows(results).loc["A", "Order qty"])


def test_the_default_output_never_replaces_typed_overrides(planned):
    command("plan", planned)
    edit("book-plan.xlsx", "Plan", "A", "Override", 15)
    assert "book-plan (2).xlsx" in command("plan", planned).out
    assert rows(sparewise.plan("book-plan.xlsx")).loc["A", "Order qty"] == 15


def test_run_out_date_and_chance():
    row = plan_one({"On hand": 9, "On order": 3, "Lead time (days)": 60}, (4, 8, 4, 8), CLASSIC)
    months = 60 / 30.4375
    assert row["Run-out date"] == date.fromisoformat(AS_OF) + timedelta(60)
    assert row["Stock-out chance"] == pytest.approx(stats.norm.sf(12, 6 * months, 2 * months**0.5))


@pytest.mark.parametrize(
    ("item", "history", "status", "excess"),
    [
        ({"On hand": 100}, [2] * 24, "Excess", 100 - 4 - 24),
        ({"On hand": 28}, [2] * 24, "Fine", np.nan),
        ({"On hand": 7}, [2] * 6 + [0] * 24, "Obsolete", 7),
        ({"On hand": 1, "Criticality": "Critical"}, [0] * 30, "Fine", np.nan),
        ({"On hand": 7, "Policy": "Obsolete"}, [2] * 6, "Obsolete", 7),
        ({"On hand": 700, "Policy": "Consignment"}, [2] * 6, "Fine", np.nan),
    ],
)
def test_excess_and_obsolete_stock_in_money(item, history, status, excess):
    row = plan_one({"Unit price": 3, "Lead time (days)": 30.875} | item, history, CLASSIC)
    assert (row["Status"], row["Excess value"]) == (status, pytest.approx(3 * excess, nan_ok=True))


def test_the_sums_in_every_why_of_the_example_add_up():
    number, checked = r"(−?[\d.]+)", 0
    for row in sparewise.plan(EXAMPLE)["Plan"].to_dict("records"):
        why = row["Why"].replace("position ", "").replace(" + on order", "")
        for terms, result in re.findall(rf"((?:[\d.]+ [−+] )+−?[\d.]+) = {number}", why):
            assert eval(terms.replace("−", "-")) == pytest.approx(float(result.rstrip(".").replace("−", "-")))
            checked += 1
        for expected, rate, *days, margin in re.findall(
            r"is ([\d.]+) expected \(([\d.]+) a month over (\d+) days’ lead time(?: \+ (\d+) review)?\) \+ ([\d.]+)",
            why,
        ):
            planned = sum(map(float, re.findall(r"and ([\d.]+) more for planned work", why)))
            assert float(expected) + float(margin) + planned == pytest.approx(row["Base-stock level"])
            assert float(rate) * sum(float(each or 0) for each in days) / 30.4375 == pytest.approx(
                float(expected), rel=0.01, abs=0.06
            )
            checked += 1
        assert why.startswith(f"Order {row['Proposed']:g}:" if row["Proposed"] else "No order:")
    assert checked > 250


@pytest.mark.parametrize("seed", range(8))
def test_with_equal_prices_the_budget_is_spent_as_well_as_brute_force_can(seed):
    random = np.random.default_rng(seed)
    mean, wanted, one = random.uniform(0.5, 6, 4), random.integers(1, 6, 4) + 0.0, np.ones(4)
    demand = Demand(mean, mean * random.uniform(1, 4, 4), one == 0)
    bought = within_budget(60, wanted, demand, one, 10 * one, one, 0 * one, one == 0, np.arange(4))
    choices = (
        np.array(each, float)
        for each in itertools.product(*(range(int(most) + 1) for most in wanted))
        if sum(each) <= 6
    )
    assert expected_shortage(demand, 1 + bought).sum() == pytest.approx(
        min(expected_shortage(demand, 1 + each).sum() for each in choices)
    )


def test_overrides_come_first_then_critical_items_and_no_order_falls_below_its_minimum():
    terms = {"Policy": "Min-max", "Min": 5, "Max": 10, "On hand": 0, "Unit price": 10}
    items = table(
        {"Item": "A"} | terms,
        {"Item": "B", "Criticality": "A"} | terms,
        {"Item": "C", "Min order": 6} | terms,
        {"Item": "D"} | terms,
    )
    used = consumption(A=[1] * 4, B=[1] * 4, C=[9] * 4, D=[2] * 4)
    results = plan(settings={"Budget": 175}, items=items, consumption=used, plan="Item,Override\nA,3\n")
    assert rows(results).sort_index()["Order qty"].tolist() == [3, 10, 0, 4]
    assert rows(results).loc["C", "Why"].startswith("No order: Budget defers 10")
    assert results["Summary"].set_index("Line").loc["Deferred by Budget", ["Items", "Order value"]].tolist() == [2, 160]
    assert "over Budget" in problem_at(plan("input", {"Budget": 20}), "Settings!")


def test_a_quarter_budget_on_raf_beats_cutting_every_line_alike(reference):
    book = open_input(reference / "demand/raf")
    budget = np.nansum(make_plan(Source(book)).orders.value) / 4
    planned = make_plan(Source(book, {"Budget": budget}))
    assert 0.98 * budget <= np.nansum(planned.orders.value) <= budget
    demand = planned.policies.cover.demand()
    assert (
        expected_shortage(demand, planned.orders.quantity).sum()
        < 0.5 * expected_shortage(demand, planned.orders.needed / 4).sum()
    )


def test_the_item_card_agrees_with_the_plan(example):
    planned = (
        rows(sparewise.plan(example))
        .query("`Order qty` > 3 and Policy == 'Periodic' and `Service level` == 0.95")
        .iloc[0]
    )
    assert command("explain", example, planned.name.lower(), "--out", "card.xlsx").code == 0
    card, months = pd.read_excel("card.xlsx", ["Item card", "Item months"], engine="openpyxl").values()
    figures = card.set_index("Line")["Figure"]
    assert (figures["Order qty"], figures["Level at 95% service"]) == (
        planned["Order qty"],
        planned["Base-stock level"],
    )
    assert figures.filter(like="Level at").is_monotonic_increasing
    assert months["Used"].count() == 60
    assert months["Without it"][60] == pytest.approx(max(planned["Position"] - planned["Forecast per month"], 0))
    assert len(openpyxl.load_workbook("card.xlsx")["Item card"]._charts) == 2
    assert "Did you mean" in command("explain", example, "BR-101").err


def test_least_cost_in_the_plan_is_the_schedules_first_decision():
    items = table({"Item": "A", "Unit price": 40, "On hand": 1, "Pack size": 3}, {"Item": "B", "On hand": 1})
    path, settings = (
        folder(items=items, consumption=consumption(A=[3, 5, 2, 6] * 6, B=[3, 5, 2, 6] * 6)),
        {"As of": AS_OF, "Policy": "Least cost"},
    )
    planned, first = rows(plan(path, settings)), sparewise.schedule(path, settings=settings)["Schedule"].iloc[0]
    assert planned.loc["A", ["Policy", "Order qty", "Base-stock level"]].tolist() == [
        "Least cost",
        first["Expected order"],
        first["Order up to"],
    ]
    assert "cost least" in planned.loc["A", "Why"]
    assert planned.loc["B", "Policy"] == "Periodic"
    assert "Least cost could not be worked out" in planned.loc["B", "Why"]
