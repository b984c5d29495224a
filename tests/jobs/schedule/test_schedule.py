from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sparewise.api import Results
from sparewise.demand.distribution import Forecast
from sparewise.files.grid import Book, Grid
from sparewise.files.read.opening import open_input
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.source import Source
from sparewise.jobs.schedule.job import order_schedule
from sparewise.planning.least_cost import LeastCost
from sparewise.planning.schedule_inputs import cost_rates, parts_in_service
from sparewise.planning.supply.dated import count_supply
from tests.support.inputs import AS_OF, consumption, plan, problem_at, table

PART = {"Unit price": 100, "Lead time (days)": 45, "On hand": 0}
HISTORY = (3, 5, 2, 6, 4, 4, 1, 7, 3, 5, 4, 4)
MONTHLY = {"Review period (days)": 30.4375}


def source_of(items, chosen=None, history=HISTORY, **sheets):
    """The items are named P0, P1 and so on, and all have one history."""
    records = [{"Item": f"P{at}", **PART, **item} for at, item in enumerate(items)]
    sheets |= {"Items": table(*records), "Consumption": consumption(**{each["Item"]: history for each in records})}
    book = Book()
    for name, rows in sheets.items():
        book.put(Grid.of(name, rows))
    return Source(book, {"As of": AS_OF, **(chosen or {})})


def run(source):
    return Results(source, order_schedule(source))


def decide(items, chosen=None, rate=4.0, variance=8.0, wanted=True, position=None, **sheets):
    source = source_of(items, chosen, **sheets)
    catalogue, forecast = read_catalogue(source), Forecast.nothing(len(items))
    forecast.rate[:], forecast.variance[:] = rate, variance
    position = count_supply(catalogue)[1].position if position is None else position
    return LeastCost(catalogue, forecast, np.full(len(items), wanted), position, parts_in_service(source, catalogue))


@pytest.mark.parametrize("lead_time", [0, 45, 1000])
def test_with_free_orders_the_level_is_the_newsvendors(lead_time):
    chosen = {"Order cost": 0, "Stock-out cost per unit": "yes", **MONTHLY}
    best = decide([{"Lead time (days)": lead_time}], chosen)
    months, units = lead_time / 30.4375, np.arange(600)
    left = units[:, None] - units
    cover = stats.nbinom.pmf(units, 4 * (months + 1), 0.5)
    lead = stats.nbinom.pmf(units, 4 * months, 0.5) if months else units == 0
    cost = 0.4 * 100 / 365 * 30.4375 * np.maximum(left, 0) @ (lead + cover) / 2 + 200 * np.maximum(-left, 0) @ cover
    assert best.order[0] == best.order_up_to[0] == best.reorder_at[0] + 1 == cost.argmin()


def test_stock_on_order_is_not_bought_again():
    far = {"Lead time (days)": 400}
    best = decide([far, far | {"On order": 30}, far | {"On hand": 35, "Reserved": 5}, far | {"On order": 200}])
    assert best.order.tolist() == [best.order[0], best.order[0] - 30, best.order[0] - 30, 0]
    assert best.why[1].startswith(f"Order {best.order[1]:.0f}: level {best.order[0]:.0f} − position 30 = ")
    assert best.why[3].startswith("No order: position 200 is above the reorder point")
    assert best.order_for(np.array([30.0, 0, 200, 0])).tolist() == best.order[[1, 0, 3, 0]].tolist()


def test_certain_demand_buys_the_economic_order_quantity():
    # Three months' use costs 150/3 + 1.5 × 30 a month; two months' or four cost more.
    item = {"Unit price": 3 * 365 / 0.4 / 30.4375, "Lead time (days)": 0}
    best = decide([item], {"Demand model": "Certain", **MONTHLY}, rate=10)
    assert best.schedule.ordered[0].tolist() == [30, 0, 0] * 4
    assert best.expected_cost[0] == pytest.approx(12 * (150 / 3 + 1.5 * 30))


def test_a_certain_fraction_is_bought_in_whole_units():
    chosen = {"Demand model": "Certain", "Order cost": 0, **MONTHLY}
    assert decide([{"Lead time (days)": 0}], chosen, rate=0.25).schedule.ordered[0].tolist() == [1, 0, 0, 0] * 3


def test_binomial_counts_the_parts_on_running_vehicles():
    fleet = table(
        {"Vehicle": "1", "In service": "2020-01-01", "Model": "A"},
        {"Vehicle": "2", "In service": "2020-01-01", "Model": "B"},
        {"Vehicle": "3", "In service": "2020-01-01", "Retired": "2025-01-01", "Model": "A"},
        {"Vehicle": "4", "In service": "2030-01-01", "Model": "A"},
    )
    item = {"Lead time (days)": 0, "Criticality": "Critical", "Fitted per vehicle": 3}
    items = [item, item | {"Fits models": "A"}, item | {"Fitted per vehicle": 1}]
    best = decide(items, {"Demand model": "Binomial", "Order cost": 0, **MONTHLY}, rate=2.5, Fleet=fleet)
    assert best.order_up_to[:2].tolist() == [6, 3]
    assert ["than is in service" in why for why in best.why] == [False, False, True]


def test_binomial_without_a_fleet_falls_back_and_says_so():
    results, usual = run(source_of([{}], {"Demand model": "Binomial"})), run(source_of([{}]))
    assert results["Schedule"]["Order up to"].equals(usual["Schedule"]["Order up to"])
    assert "Fleet" in results["Schedule"]["Note"][0]
    assert "Binomial needs" in problem_at(results, "Fleet!")


def test_holding_follows_criticality_and_on_request_volume():
    items = [{"Volume": 2}, {"Volume": 8, "Criticality": "Critical"}, {}]
    for by_volume, yearly in (("no", [40, 20, 40]), ("yes", [10, 20, 40])):
        rates = cost_rates(read_catalogue(source_of(items, {"Holding by volume": by_volume})))
        assert rates.holding_per_unit_day * 365 == pytest.approx(yearly)
        assert rates.stock_out.tolist() == [200, 10_000, 200]


def test_a_shared_supplier_makes_orders_cheaper_and_smaller():
    best = decide([{}, {"Supplier": "Alone"}, *[{"Supplier": name} for name in ("Acme", "ACME") * 10]])
    cost = best.schedule.rates.order
    assert cost[:2].tolist() == [150, 150]
    assert (best.order[2:] < best.order[0]).all()
    # At the fixed point the items together pay for about as many purchase orders as are placed.
    chance = best.schedule.order_chance[2:].mean(axis=1)
    assert cost[2:] @ chance == pytest.approx(150 * (1 - np.prod(1 - chance)), rel=0.15)


def test_the_fleet_surcharge_is_priced_in():
    items = [{"Criticality": "Critical", "Unit price": 3000 + 100 * at} for at in range(60)]
    chosen = {"Stock-out cost, critical": 500, "Fleet surcharge beyond": 5}
    ignored, priced = decide(items, chosen | {"Fleet surcharge": 0}), decide(items, chosen)

    def simulated(best):
        out = (np.random.default_rng(0).random((100_000, 60)) < best.chance_short).sum(axis=1)
        return (out > 5).mean(), 12 * 15_000 * np.maximum(out - 5, 0).mean()

    passes, surcharge = simulated(priced)
    assert priced.schedule.fleet_risk.passes == pytest.approx(passes, rel=0.05)
    assert priced.schedule.costs()["Fleet"].sum() == pytest.approx(surcharge, rel=0.05)
    assert priced.expected_cost.sum() < ignored.expected_cost.sum() + simulated(ignored)[1]
    assert priced.schedule.fleet_price == pytest.approx(15_000 * priced.schedule.fleet_risk.reaches, rel=0.2)


def test_a_critical_item_keeps_a_set_and_may_go_below_min_order():
    item = {"Min order": 50, "Fitted per vehicle": 2, "Unit price": 9000}
    best = decide([item | {"Criticality": "Critical"}, item, item | {"Reserved": 1}], rate=0, variance=0)
    assert best.order.tolist() == [2, 0, 50]
    assert "below Min order 50" in best.why[0]


def test_a_busy_part_is_stocked_even_where_running_out_is_cheaper():
    best = decide([{"Unit price": 500, "Lead time (days)": 30.4375}], MONTHLY, rate=100, variance=400)
    assert best.order[0] == pytest.approx(200, abs=5)
    assert "raise Stock-out cost" in best.why[0]


@pytest.mark.parametrize(("rate", "lead_time"), [(1e9, 45), (500, 3653), (1e6, 1000)])
def test_a_huge_demand_or_lead_time_is_counted_in_lots(rate, lead_time):
    item = {"Lead time (days)": lead_time, "Unit price": 1}
    best = decide(
        [item], {"Order cost": 0, "Stock-out cost": 0.3, "Stock-out cost per unit": "yes"}, rate, rate**2 / 25
    )
    months, holding = (lead_time + 30) / 30.4375, 0.4 / 365 * 30
    newsvendor = stats.gamma(25 * months, scale=rate / 25).ppf(0.3 / (0.3 + holding))
    assert best.order[0] == pytest.approx(newsvendor, abs=0.25 * rate)
    assert "in lots of" in best.why[0]


def test_a_policy_that_is_no_pair_of_levels_is_flagged():
    items, chosen = [{"Max order": 20, "Lead time (days)": 0}], {"Demand model": "Certain", **MONTHLY}
    best = decide(items, chosen, rate=7)
    # A pair of levels never orders more from a higher position.
    assert 0 < best.order_for(np.zeros(1)) < best.order_for(np.ones(1))
    assert not best.simple[0]
    assert "no simple pair of levels" in best.why[0]
    assert "No simple pair of levels" in run(source_of(items, chosen, history=(7,) * 12))["Schedule"]["Note"][0]


@settings(max_examples=150)
@given(
    rate=st.sampled_from([0, 1e-4, 0.3, 4, 700, 1e9]),
    spread=st.sampled_from([1, 30, 1e4]),
    price=st.sampled_from([0.001, 20, 1e6]),
    lead_time=st.sampled_from([0, 0.5, 100, 3653]),
    pack=st.sampled_from([1, 0.2, 2.5, 12, 5000]),
    least=st.sampled_from([0, 30, 1e7]),
    most=st.sampled_from([None, 60, 1e8]),
    position=st.sampled_from([-1e6, -2, 0, 3.5, 1e11]),
    review=st.sampled_from([0, 30, 3653]),
    model=st.sampled_from(["Forecast", "Certain"]),
)
def test_any_item_gets_a_valid_order_or_a_reason(
    rate, spread, price, lead_time, pack, least, most, position, review, model
):
    item = {
        "Unit price": price,
        "Lead time (days)": lead_time,
        "Pack size": pack,
        "Min order": least,
        "Max order": most,
    }
    chosen = {"Review period (days)": review, "Demand model": model}
    best = decide([item], chosen, rate, rate * spread, position=np.array([float(position)]))
    order = best.order[0]
    if not best.modelled[0]:
        assert np.isnan(order)
        assert best.note[0] or best.catalogue.items.held
        return
    assert order == 0 or least <= order <= (most or np.inf)
    assert order / pack == pytest.approx(round(order / pack), rel=1e-12)
    assert position + order >= 0 or order + pack > most
    assert 0 <= best.expected_cost[0] < np.inf
    assert best.why[0]


def test_only_the_items_wanted_are_decided():
    best = decide([{}, {}, {"Unit price": None}], wanted=[True, False, False])
    assert best.modelled.tolist() == [True, False, False]
    assert not best.refused.any()
    assert not decide([{}], wanted=False).modelled.any()


@pytest.mark.parametrize(
    ("item", "chosen", "note", "cell"),
    [
        ({"Unit price": None}, {}, "needs a Unit price", "Items!B2"),
        ({"Unit price": 0}, {}, "needs a Unit price", "Items!B2"),
        ({"Max order": 1}, {}, "cannot keep up", "Items!E2"),
        ({"Min order": 1e7}, {}, "too far from this item's use", "Items!A2"),
        ({}, {"Holding rate": 0}, "Holding rate above 0", "Settings!"),
        ({"On hand": "lots"}, {}, "Not planned", None),
        ({"Policy": "Do not order"}, {}, "Do not order", None),
    ],
)
def test_an_item_with_no_schedule_has_blanks_and_a_reason(item, chosen, note, cell):
    results = run(source_of([item], chosen))
    (row,) = results["Schedule"].to_dict("records")
    assert note in row["Note"]
    assert np.isnan([row["Expected order"], row["Reorder at"], row["Order up to"], row["Expected cost"]]).all()
    assert cell is None or note in problem_at(results, cell)


def test_spend_adds_up_by_month_by_supplier_and_by_cost():
    results = run(source_of([{"Supplier": "Acme"}, {"Supplier": "ACME", "Safety stock": 5}, {}, {"Unit price": None}]))
    schedule, spend = results["Schedule"].dropna(subset="Step"), results["Spend"].set_index(["Topic", "Line"])
    assert schedule["Date"][:2].tolist() == [date(2026, 4, 3), date(2026, 5, 3)]
    assert len(schedule) == 3 * 12
    assert spend.loc["By supplier"].index.tolist() == ["Acme", "(no supplier)"]
    assert (
        spend.loc["By month", "2026-04"]["Expected spend"] == 100 * schedule.query("Step == 1")["Expected order"].sum()
    )
    for topic in ("By month", "By supplier", "Total"):
        assert spend.loc[topic, "Expected spend"].sum() == pytest.approx(100 * schedule["Expected order"].sum())
    assert spend.loc["By cost", "Expected cost"].sum() == pytest.approx(schedule["Expected cost"].sum())
    assert "1 item could not be scheduled" in results.summary


def test_a_long_list_puts_later_steps_together(monkeypatch):
    whole = run(source_of([{}, {"Unit price": 5}]))["Schedule"]
    monkeypatch.setattr("sparewise.jobs.schedule.job.USUAL_MOST_ROWS", 6)
    short = run(source_of([{}, {"Unit price": 5}]))["Schedule"]
    assert short[["Step", "Steps covered"]].to_numpy().tolist() == [[1, 1], [2, 5], [7, 6]] * 2
    assert short["Expected cost"][1] == pytest.approx(whole["Expected cost"][1:6].sum())


def test_the_example_is_scheduled_and_saved(example):
    results = run(Source(open_input(example)))
    results.save("out")
    schedule, spend = pd.read_csv("out/schedule.csv"), pd.read_csv("out/spend.csv")
    assert set(schedule["Item"]) == set(plan(example)["Plan"]["Item"])
    assert spend["Expected spend"].iloc[-1] == pytest.approx(schedule["Expected spend"].sum())


def test_every_priced_raf_item_is_scheduled(reference):
    schedule = run(Source(open_input(reference / "demand" / "raf"), {"As of": "2003-01-01"}))["Schedule"]
    today = schedule[schedule["Step"] == 1]
    assert (schedule["Item"].nunique(), len(today)) == (5000, 4999)
    assert (today["Order up to"] > today["Reorder at"]).all()
    assert (today["Expected order"] == today["Order up to"] * (today["Reorder at"] >= 0)).all()
