"""Seasons and trends, from the history through to every result that looks ahead."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import sparewise
from sparewise.choices import Method
from sparewise.demand.methods import Calibration, every, forecast
from sparewise.formulas import FORMULAS
from tests.support.catalogues import lumpy, named, sparse_seasonal
from tests.support.inputs import consumption, folder, plan, rows, table
from tests.support.scoring import planned_levels, real_history, score

PAST = pd.period_range("2023-11", "2026-10", freq="M")
HEATER = [40 if month.month in (11, 12, 1, 2) else 2 for month in PAST]
AIRCON = [40 if month.month in (7, 8, 9, 10) else 2 for month in PAST]


def run(job=sparewise.plan, as_of="2026-11-02", *more, **item):
    master = {"Unit price": 60, "Lead time (days)": 30, "On hand": 5} | item
    path = folder(
        items=table({"Item": "HEATER", **master}, {"Item": "AIRCON", **master}),
        consumption=[["Item", *PAST.astype(str)], ["HEATER", *HEATER], ["AIRCON", *AIRCON]],
    )
    return job(path, *more, settings={"As of": as_of})


def test_heaters_cover_the_winter_and_air_conditioning_orders_nothing():
    found = rows(run())
    assert 75 <= found.loc["HEATER", "Proposed"] <= 85
    assert found.loc["AIRCON", "Proposed"] == 0
    assert (found["Method"] == "Seasonal").all()


@pytest.mark.parametrize("as_of", ["2026-11-01", "2027-02-15", "2027-03-01", "2027-10-17"])
def test_the_level_and_the_run_out_date_follow_the_calendar_from_as_of(as_of):
    days = pd.date_range(as_of, periods=700)
    used = np.cumsum(np.where(days.month.isin([11, 12, 1, 2]), 40, 2) / days.days_in_month)
    found = rows(run(sparewise.plan, as_of, **{"On hand": 100})).loc["HEATER"]
    assert used[59] - 2 <= found["Base-stock level"] <= 1.1 * used[59] + 2
    assert abs(found["Run-out date"] - days[np.searchsorted(used, 100)].date()).days <= 3


def test_forecast_and_the_card_give_each_calendar_month():
    wanted = [40, 40, 40, 40, 2, 2, 2, 2, 2, 2, 2, 2]
    ahead = pd.period_range("2026-11", periods=12, freq="M").astype(str)
    assert rows(run(as_of="2026-11-20"), "Forecast").loc["HEATER", ahead].tolist() == pytest.approx(wanted, abs=0.1)
    card = run(sparewise.explain, "2026-11-20", "HEATER")["Item months"].set_index("Month")
    assert card.loc[ahead, "Forecast"].tolist() == pytest.approx(wanted, abs=0.1)
    assert card.loc["2027-03", "High (95%)"] < 5 < 35 < card.loc["2027-02", "Low (95%)"]


def test_the_cards_past_forecasts_use_only_earlier_months():
    history = np.random.default_rng(0).poisson(20, 30).tolist()
    path = folder(consumption=consumption(A=history))
    card = sparewise.explain(path, "A", settings={"As of": "2026-04-03", "Method": "Croston"})["Item months"][:30]
    smoothed = pd.Series(history).ewm(alpha=0.1, adjust=False).mean().shift()
    assert card["Forecast"][3:].tolist() == pytest.approx(smoothed[3:].tolist())
    assert 0.85 <= card["Used"].between(card["Low (95%)"], card["High (95%)"])[3:].mean() <= 1
    assert (card["High (95%)"] - card["Low (95%)"])[3:].between(8, 30).all()


def test_the_schedule_stocks_up_before_each_season():
    steps = run(sparewise.schedule, Criticality="Critical", **{"Unit price": 900})["Schedule"].set_index(
        ["Item", "Step"]
    )
    assert steps.loc["HEATER", "Expected order"][:3].sum() == pytest.approx(155, abs=15)
    assert steps.loc["HEATER", "Expected order"][3:10].sum() < 25
    assert steps.loc["AIRCON", "Expected order"][:6].sum() < 20
    assert steps["Stock-out chance"].drop(1, level="Step").max() < 0.2


def test_replay_follows_the_season():
    history = np.random.default_rng(0).poisson(np.tile(HEATER, (20, 2)))
    path = folder(consumption=consumption(**named(history)))
    auto, flat = (
        sparewise.replay(path, settings={"As of": "2026-04-03", "Method": method, "Replay months": 24})["Replay"].iloc[
            0
        ]
        for method in ("Auto", "SBA")
    )
    assert auto["Fill rate"] > max(flat["Fill rate"], 0.93)
    assert auto["Mean stock"] < 0.6 * flat["Mean stock"]


def test_a_trend_is_damped():
    ahead = rows(plan(consumption=consumption(A=list(range(1, 49)))), "Forecast").loc["A"][-12:]
    assert ahead.tolist() == pytest.approx(49 + np.cumsum([0, *0.9 ** np.arange(1, 12)]))


def test_a_method_that_is_named_is_used_where_auto_would_not():
    noisy = np.random.default_rng(3).poisson(10 + 2 * np.cos(np.arange(36) * np.pi / 6) + np.arange(36) / 12).tolist()
    items = table(*({"Item": name, "Method": name} for name in ("Auto", "Seasonal", "Damped trend")))
    found = rows(plan(items=items, consumption=consumption(**{row[0]: noisy for row in items[1:]})), "Forecast")
    assert found["Method"].tolist() == ["Pooled smoothing", "Seasonal", "Damped trend"]
    assert (found.iloc[:, -12:].std(axis=1) > 0.05).tolist() == [False, True, True]
    assert (
        "needs two years"
        in rows(plan(settings={"Method": "Seasonal"}, consumption=consumption(A=noisy[:18]))).loc["A", "Why"]
    )


@pytest.mark.parametrize("months", [24, 36, 60])
def test_few_seasons_or_trends_are_found_where_there_are_none(months):
    history = np.vstack([lumpy(1500, months), np.random.default_rng(0).poisson(8, (1500, months))])
    used = forecast(history, every(Method.AUTO, 3000), Calibration())[1]
    assert np.isin(used, ["Seasonal", "Damped trend"]).mean() < 0.01


def test_sparse_parts_do_better_with_a_season_group():
    history, groups = sparse_seasonal(200, 48)
    service = np.array([0.95])
    alone, grouped = (
        score(history, lambda before, items=items: planned_levels(before, items, service), service)
        for items in (None, {"Season group": groups})
    )
    assert grouped[0] < 0.9 * alone[0]
    assert grouped[1] >= 0.95


def test_a_group_lends_its_season_to_a_new_part_but_not_to_one_that_disagrees():
    history = {"H1": HEATER, "H2": HEATER, "H3": HEATER, "NEW": ["x"] * 31 + [1] * 5, "FLAT": [9, 10, 11] * 12}
    items = table(*({"Item": name, "Season group": "heating" if name == "NEW" else "Heating"} for name in history))
    path = folder(
        items=items, consumption=[["Item", *PAST.astype(str)], *([name, *row] for name, row in history.items())]
    )
    found = rows(sparewise.plan(path, settings={"As of": "2026-11-02"}), "Forecast")
    assert found.loc["NEW", "2026-12"] > 3 * found.loc["NEW", "2027-06"]
    assert found.loc["FLAT", "2026-12"] == pytest.approx(10, rel=0.1)


def test_a_group_with_no_season_changes_nothing():
    history = lumpy(60, 48)
    assert (planned_levels(history, {"Season group": "All"}, [0.95]) == planned_levels(history, None, [0.95])).all()


@pytest.mark.parametrize("unposted", [False, True])
def test_order_qty_equals_plan_for_every_kind_of_history(unposted):
    tyre = np.random.default_rng(0).poisson(30, 36).tolist()
    history = [HEATER, AIRCON, list(range(36)), [*tyre[:-4], 0, 0, 0, 0], [*tyre[:-2], 900, 30], *[tyre] * 9]
    history = np.array(history, dtype=float)
    history[:, -1] *= not unposted
    items = pd.DataFrame({"Item": list(named(history)), "Lead time (days)": 50, "On hand": 0})
    used = pd.DataFrame(history, columns=PAST.astype(str)).assign(Item=items["Item"])
    results = sparewise.plan(items=items, consumption=used, settings={"As of": date(2027, 1, 19)})
    ordered = FORMULAS["ORDER_QTY"](history.tolist(), 50, 0, calibration=results["Calibration"])
    assert [each for (each,) in ordered] == rows(results).sort_index()["Proposed"].tolist()
    assert results["Problems"]["Problem"].str.contains("posted").any() == unposted


def test_a_formula_needs_no_calendar_and_takes_an_older_calibration():
    assert FORMULAS["DEMAND_FORECAST"](HEATER, 5) == pytest.approx(162, abs=0.5)
    assert FORMULAS["FORECAST_METHOD"](HEATER) == "Seasonal"
    older = run(as_of="2027-03-01")["Calibration"][:21]
    assert FORMULAS["DEMAND_FORECAST"](HEATER, 5, calibration=older) == pytest.approx(162, abs=0.5)


def test_levels_on_a_real_seasonal_catalogue_beat_flat_ones_by_far(reference):
    history, service = real_history(reference, "pbs"), np.array([0.99])
    (auto, covered), (flat, _) = (
        score(history, lambda before, method=method: planned_levels(before, None, service, method), service)
        for method in ("Auto", "Classic")
    )
    assert auto < 0.5 * flat
    assert covered >= 0.98
