import pandas as pd
import pytest

import sparewise
from sparewise.formulas import FORMULAS
from tests.support.inputs import EXAMPLE, rows


@pytest.fixture(scope="module")
def example():
    results = sparewise.plan(EXAMPLE, settings={"Service measure": "Fill rate"})
    used = pd.read_excel(EXAMPLE, "Consumption", index_col="Item", engine="calamine")
    plain = rows(results).query("Policy == 'Periodic' and Method != 'Life-span'")
    plain = plain[~plain["Why"].str.contains("replaces|critical|planned work|empty shelf")]
    items = pd.read_excel(EXAMPLE, "Items", index_col="Item", engine="calamine")
    plain = plain[items.loc[plain.index, ["Season group", "Stocked since"]].isna().all(axis=1)]
    return used.loc[plain.index].to_numpy().tolist(), plain, results


def test_given_the_calibration_each_formula_returns_the_sheets_figure(example):
    histories, planned, results = example
    forecast, calibration = rows(results, "Forecast").loc[planned.index], results["Calibration"].to_numpy()
    lead_times = pd.read_excel(EXAMPLE, "Items", index_col="Item", engine="calamine").loc[
        planned.index, ["Lead time (days)"]
    ]
    for name, arguments, expected in (
        ("DEMAND_FORECAST", (), forecast[["Forecast per month"]]),
        ("DEMAND_FORECAST", (12,), forecast[["Next 12 months"]]),
        ("DEMAND_INTERVAL", (12, 95), forecast[["Year low (95%)", "Year high (95%)"]]),
        ("FORECAST_METHOD", (), planned[["Method"]]),
        ("BASE_STOCK", (lead_times, planned[["Service level"]], 30), planned[["Base-stock level"]]),
    ):
        assert FORMULAS[name](histories, *arguments, calibration=calibration) == expected.to_numpy().tolist()
    assert FORMULAS["DEMAND_PROFILE"](histories) == planned[["Profile"]].to_numpy().tolist()
    assert (planned["Expected fill rate"].dropna() >= 0.95).all()


def test_without_a_calibration_the_rows_of_a_block_are_independent(example):
    histories = example[0][:20]
    assert FORMULAS["DEMAND_FORECAST"](histories) == [[FORMULAS["DEMAND_FORECAST"](history)] for history in histories]


@pytest.mark.parametrize(
    "spoil",
    [lambda rows: rows[:-1], lambda rows: 5, lambda rows: [[name, -1] for name, *_ in rows], lambda rows: "#NAME?"],
)
def test_a_wrong_calibration_range_is_refused(example, spoil):
    calibration = spoil(example[2]["Calibration"].to_numpy().tolist())
    assert FORMULAS["DEMAND_FORECAST"]([1, 2, 3], calibration=calibration).startswith("#calibration")
