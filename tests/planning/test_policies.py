"""Policies, and the worked cases about ordering."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.support.inputs import consumption, plan, plan_one, problem_at, rows, table

MIN_MAX = {"Policy": "Min-max"}


@pytest.mark.parametrize(
    ("item", "order", "packs", "why"),
    [
        ({"Min": 5, "Max": 30, "On hand": 0, "Pack size": 12}, 36, 3, "3 packs of 12"),
        ({"Min": 0.5, "Max": 0.8, "On hand": 0.2, "Pack size": 0.2}, 0.6, 3, "0.8 − position 0.2 = 0.6"),
        ({"Min": 20, "Max": 37.8, "On hand": 18.9, "Pack size": 18.9}, 18.9, 1, "1 pack of 18.9"),
        ({"Min": 4, "Max": 14, "On hand": 3, "Pack size": 4}, 12, 3, "1 over Max"),
        ({"Min": 4, "Max": 10, "On hand": 4}, 6, 6, "Max 10 − position 4 = 6"),
        ({"Min": 4, "Max": 10, "On hand": 5}, 0, 0, "above Min 4"),
        ({"Min": 3, "Max": 8, "On hand": 14, "Reserved": 12}, 6, 6, "14 − 12 = 2"),
        ({"Min": 4, "Max": 10, "On hand": 4, "Min order": 9, "Pack size": 4}, 12, 3, "raised to Min order 9"),
        ({"Min": 4, "Max": 30, "On hand": 0, "Max order": 11, "Pack size": 4}, 8, 2, "Max order 11"),
        ({"Min": 4, "Max": 10, "On hand": 1, "On order": 4, "Min order": 50}, 0, 0, "1 + 4 = 5"),
    ],
)
def test_min_max(item, order, packs, why):
    row = plan_one(MIN_MAX | item | {"Unit price": 5})
    assert (row["Order qty"], row["Packs"]) == (order, packs)
    assert row["Order value"] == pytest.approx(order * 5)
    assert why in row["Why"]


def test_periodic_covers_lead_time_and_review_with_the_normal_quantile():
    # Over 4, 8, 4, 8 the two-month mean is best: it forecasts 6 and always misses by 2.
    row = plan_one({"Lead time (days)": 60, "On hand": 5}, (4, 8, 4, 8), {"Method": "Classic"})
    months = 90 / 30.4375
    level = math.ceil(stats.norm.ppf(0.95, 6 * months, math.sqrt(4 * months)))
    assert (row["Policy"], row["Forecast per month"]) == ("Periodic", 6)
    assert (row["Base-stock level"], row["Order qty"]) == (level, level - 5)


@pytest.mark.parametrize("review", [0, 30])
def test_one_for_one_is_poisson_over_the_lead_time(review):
    settings = {"Method": "Classic", "One-for-one review (days)": review}
    row = plan_one({"Lead time (days)": 60, "Policy": "One-for-one"}, settings=settings)
    assert row["Base-stock level"] == stats.poisson.ppf(0.95, 4 * (60 + review) / 30.4375)
    assert ("reorder the day one is issued" in row["Why"]) == (review == 0)


@pytest.mark.parametrize(
    ("price", "history", "policy"),
    [(500, [0, 1, 0, 1, 0, 1], "One-for-one"), (499, [0, 1, 0, 1, 0, 1], "Periodic"), (900, [5] * 6, "Periodic")],
)
def test_auto_is_one_for_one_for_dear_slow_parts(price, history, policy):
    assert plan_one({"Unit price": price}, history)["Policy"] == policy


@pytest.mark.parametrize("word", ["Do not order", "Consignment", "obsolete"])
def test_do_not_order(word):
    row = plan_one({"Policy": word, "Criticality": "Critical", "On hand": 0, "Reserved": 3})
    assert (row["Policy"], row["Base-stock level"], row["Order qty"]) == ("Do not order", 0, 0)


@pytest.mark.parametrize(("criticality", "fitted", "level"), [("A", None, 1), ("P", 4, 4), ("B", 4, 0), (None, 4, 0)])
def test_a_critical_item_keeps_one_set_even_if_never_used(criticality, fitted, level):
    row = plan_one({"Criticality": criticality, "Fitted per vehicle": fitted}, [0] * 12, {"Method": "Classic"})
    assert row["Base-stock level"] == level


def test_an_items_own_choices_win_over_the_settings():
    item = {"Policy": "Periodic", "Method": "Moving mean", "Service level": "80", "Criticality": "Critical"}
    row = plan_one(item, settings={"Policy": "Do not order", "Method": "Classic"})
    assert (row["Policy"], row["Method"], row["Service level"]) == ("Periodic", "Moving mean", 0.8)


@pytest.mark.parametrize(
    ("status", "on_order", "position"),
    [
        ("Awaiting approval", None, 7),
        ("Approved", 2, 9),
        ("Ordered", None, 7),
        ("Ordered", 7, 7),
        ("Received", 0, 0),
        ("Rejected", 0, 0),
    ],
)
def test_requests_count_once_until_closed(status, on_order, position):
    requests = table({"Request": "R1", "Item": "A", "Quantity": 7, "Status": status})
    row = plan_one(MIN_MAX | {"Min": 6, "Max": 7, "On hand": 0, "On order": on_order}, requests=requests)
    assert (row["Position"], row["Order qty"]) == (position, max(7 - position, 0))
    assert ("7 await approval" in row["Why"]) == (status == "Awaiting approval")


def test_a_successor_takes_over_history_and_stock():
    items = table(
        {"Item": "A", "On hand": 3, "Replaced by": "B"}, {"Item": "B", "On hand": 1}, {"Item": "C", "On hand": 4}
    )
    planned = rows(plan(items=items, consumption=consumption(A=[5, 7, 0, 0], B=[0, 0, 6, 5], C=[5, 7, 6, 5])))
    same = ["Forecast per month", "Position", "Order qty"]
    assert planned.loc["B", same].tolist() == planned.loc["C", same].tolist()
    assert planned.loc["B", "Order qty"] > 0 == planned.loc["A", "Order qty"]


def test_a_supersession_loop_is_reported():
    items = table({"Item": "A", "Replaced by": "B"}, {"Item": "B", "Replaced by": "A"})
    results = plan(items=items, consumption=consumption(A=[1, 2], B=[1, 2]))
    assert "loop" in problem_at(results, "Items!B2")
    assert set(results["Plan"]["Status"]) == {"Check data"}


def test_items_on_one_sheet_only_are_planned_and_say_so():
    planned = rows(plan(items=table({"Item": "A", "On hand": 2}), consumption=consumption(B=[3, 3, 3])))
    assert "Consumption is missing" in planned.loc["A", "Why"]
    assert "not on Items, so On hand is missing" in planned.loc["B", "Why"]


def test_the_plan_lists_the_most_urgent_first():
    stock = {"fine": 17, "bad": "n/a", "order": 9, "late": 2, "out": 0}
    items = table(*({"Item": name, "On hand": count, "Lead time (days)": 61} for name, count in stock.items()))
    planned = plan(
        settings={"Method": "Classic"}, items=items, consumption=consumption(**{name: [4] * 6 for name in stock})
    )["Plan"]
    assert planned["Item"].tolist() == ["out", "late", "order", "bad", "fine"]
    assert planned["Status"].tolist() == ["Out of stock", "Runs out before delivery", "Order now", "Check data", "Fine"]
    assert np.isnan(planned["Proposed"][3])


@pytest.mark.parametrize(("on_hand", "order"), [(4, 0), (3, 1), (0, 4)])
def test_a_critical_min_max_item_is_refilled_as_soon_as_it_lacks_a_set(on_hand, order):
    item = {"Criticality": "Critical", "Fitted per vehicle": 4, "Min": 1, "Max": 2, "On hand": on_hand}
    assert plan_one(MIN_MAX | item)["Order qty"] == order


@pytest.mark.parametrize(
    ("item", "service"),
    [({}, 0.9), ({"Criticality": "Critical"}, 0.999), ({"Criticality": "Critical", "Service level": "70%"}, 0.7)],
)
def test_each_item_is_planned_at_the_service_level_that_applies_to_it(item, service):
    settings = {"Method": "Classic", "Service level": 0.9, "Service level, critical": 0.999}
    row = plan_one(item | {"Lead time (days)": 60, "Policy": "One-for-one"}, settings=settings)
    assert row["Base-stock level"] == stats.poisson.ppf(service, 4 * 60 / 30.4375)
