from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import sparewise
from sparewise.formulas import FORMULAS
from tests.support.inputs import EXAMPLE, command, consumption, folder, plan, problem_at, rows, table


@pytest.fixture(scope="module")
def example():
    return sparewise.lifespans(EXAMPLE)


@pytest.mark.parametrize(
    ("name", "running"), [("madison-buses", 166), ("valve-seats", 41), ("locomotive-cylinders", 1920)]
)
def test_the_real_fleets_run(reference, name, running):
    assert command("lifespans", reference / "fleets" / name, "--out", "out").code == 0
    forecast = pd.read_csv("out/failure-forecast.csv")
    assert len(forecast) == 12
    assert ((forecast["Low (95%)"] < forecast["Expected"]) & (forecast["Expected"] < forecast["High (95%)"])).all()
    assert forecast["Expected"][0] == pytest.approx(forecast["Classic"][0], rel=0.1)
    assert len(pd.read_csv("out/due-for-replacement.csv")) == running


def test_due_for_replacement_matches_scipy_and_the_formulas(example):
    due = example["Due for replacement"].query("Description == 'Water pump'")
    fit = example["Life-spans"].set_index("Description").loc["Water pump"]
    life, age = stats.weibull_min(fit["Shape"], scale=fit["Scale"]), due["Age (days)"].to_numpy()
    assert age.tolist() == [(date(2026, 12, 1) - fitted).days for fitted in due["Fitted"]]
    chances = 1 - life.sf(age + 30) / life.sf(age)
    np.testing.assert_allclose(due["Chance of failing by next review"], chances)
    np.testing.assert_allclose(due["Days to replacement"], np.maximum(life.ppf(0.1) - age, 0))
    assert FORMULAS["EXPECTED_FAILURES"](fit["Shape"], fit["Scale"], age, 30) == pytest.approx(chances.sum())
    np.testing.assert_allclose(
        np.ravel(FORMULAS["DAYS_TO_REPLACEMENT"](fit["Shape"], fit["Scale"], 10, age)), due["Days to replacement"]
    )


def test_the_charts_are_native_and_the_fit_explains_the_past(example):
    example.save("out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    assert [len(book[name]._charts) for name in ("Life curves", "Failure history")] == [len(example["Life-spans"])] * 2
    totals, curves = example["Failure history"][["Predicted", "Actual"]].sum(), example["Life curves"]
    assert totals["Predicted"] == pytest.approx(totals["Actual"], rel=0.08)
    past = example["Failure history"]
    assert past["High (95%)"].tolist() == stats.poisson.ppf(0.975, past["Predicted"] + 1e-12).tolist()
    assert past["Actual"].between(past["Low (95%)"], past["High (95%)"]).mean() >= 0.95
    assert (curves["Seen (Kaplan–Meier)"] - curves["Weibull fit"]).abs().mean() < 0.03


def test_in_the_example_an_ageing_batch_raises_an_order_before_consumption_rises():
    by_age, by_use = (
        sparewise.plan(EXAMPLE, settings={"Method": method})["Plan"]
        .set_index("Description")
        .loc["Stop-start capacitor pack"]
        for method in ("Auto", "Pooled smoothing")
    )
    used = pd.read_excel(EXAMPLE, "Consumption", index_col="Item", engine="calamine").loc[by_age["Item"]].astype(float)
    assert used[-6:].mean() <= used[-12:].mean() <= used.mean()
    assert by_age["Method"] == "Life-span"
    assert by_age["Order qty"] > by_use["Order qty"] == 0
    assert "ageing" in by_age["Why"]


def renewals(per_day=None):
    """Forty buses whose part lasts 40,000 km or so, with odometers."""
    random, start = np.random.default_rng(0), date(2019, 1, 1)
    fleet, changes, readings = [], [], []
    for bus, pace in enumerate(per_day or [100] * 40):
        fleet.append({"Vehicle": bus, "In service": start})
        days = np.ceil((40_000 * random.weibull(5, 30)).cumsum() / pace)
        changes += [{"Vehicle": bus, "Item": "A", "Date": start + timedelta(day)} for day in days if day < 2640]
        readings += [{"Vehicle": bus, "Date": start + timedelta(day), "Odometer": pace * day} for day in (1000, 2600)]
    return {"fleet": table(*fleet), "replacements": table(*changes), "odometers": table(*readings)}


def test_odometers_reveal_wear_that_days_blur():
    sheets = renewals([40, 100, 200, 60] * 10)
    fit = sparewise.lifespans(folder(**sheets), settings={"As of": "2026-04-03"})["Life-spans"].iloc[0]
    assert (fit["Shape by distance"], fit["Scale by distance"]) == pytest.approx((5, 40_000), rel=0.1)
    assert fit["Shape"] < 2.5
    sheets["odometers"][2][2] = 5
    assert "earlier reading in C2" in problem_at(sparewise.lifespans(folder(**sheets)), "Odometers!C3")


def test_auto_keeps_to_consumption_when_the_log_does_not_explain_it():
    used = consumption(A=[40, 44] * 18)
    assert rows(plan(consumption=used, **renewals())).loc["A", "Method"] != "Life-span"
    asked = rows(plan(settings={"Method": "Life-span"}, consumption=used, **renewals())).loc["A"]
    assert asked["Method"] == "Life-span"
    assert asked["Forecast per month"] == pytest.approx(
        40 * 100 * 30.4375 / stats.weibull_min(5, scale=40_000).mean(), rel=0.3
    )


def test_without_a_log_life_span_falls_back_to_consumption_and_says_so():
    row = rows(plan(settings={"Method": "Life-span"}, consumption=consumption(A=[4, 5, 6]))).loc["A"]
    assert row["Method"] == "Pooled smoothing"
    assert "two logged failures" in row["Why"]


def test_the_same_seed_gives_the_same_forecast(example):
    assert sparewise.lifespans(EXAMPLE)["Failure forecast"].equals(example["Failure forecast"])
    assert not sparewise.lifespans(EXAMPLE, settings={"Seed": 1})["Failure forecast"].equals(
        example["Failure forecast"]
    )
