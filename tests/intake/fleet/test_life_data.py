"""Reading Lives, Fleet and Replacements. The expected lives are worked out by hand from the dates."""

from datetime import date, timedelta

import numpy as np
import pytest

import sparewise
from sparewise.files.read.opening import open_input
from sparewise.intake.fleet.life_data import LifeData
from sparewise.intake.source import Source
from tests.support.inputs import consumption, folder, plan, problem_at, rows, table


def day(number):
    return date(2020, 1, 1) + timedelta(number)


def change(number, vehicle="V1", **more):
    return {"Vehicle": vehicle, "Item": "P", "Date": day(number), **more}


def log(*changes, fleet=({"Vehicle": "V1", "In service": "2020-01-01"},), records_start=None, **sheets):
    settings = [["Setting", "Value"], ["As of", day(1000)], ["Records start", records_start]]
    return folder(fleet=table(*fleet), replacements=table(*changes), settings=settings, **sheets)


def lives(path):
    """The failure ages, and the censored ages."""
    found = LifeData(Source(open_input(path))).lives
    return sorted(found.age[found.failed]), sorted(found.age[~found.failed])


def test_a_life_runs_from_one_change_to_the_next():
    assert lives(log(change(700), change(300), change(1001))) == ([300, 400], [300])


@pytest.mark.parametrize("reason", ["Preventive", "accident", "Planned"])
def test_a_change_without_failure_censors(reason):
    assert lives(log(change(300, Reason=reason), change(900))) == ([600], [100, 300])


def test_retired_and_untouched_vehicles_are_censored():
    fleet = [
        {"Vehicle": "V1", "In service": day(0), "Retired": day(500)},
        {"Vehicle": "V2", "In service": day(250), "Retired": "9999-12-31"},
        {"Vehicle": "V3", "In service": day(1200)},
    ]
    assert lives(log(change(300), fleet=fleet)) == ([300], [200, 750])


def test_each_position_has_its_own_lives():
    changes = change(300, Position="left"), change(400, Position="Right"), change(450, Position="LEFT")
    assert lives(log(*changes, items=table({"Item": "P", "Fitted per vehicle": 3}))) == (
        [150, 300, 400],
        [550, 600, 1000],
    )


def test_without_positions_the_oldest_goes_and_the_note_says_so():
    path = log(change(300), change(400, Quantity=2), items=table({"Item": "P", "Fitted per vehicle": 2}))
    assert lives(path) == ([100, 300, 400], [600, 600])
    assert "oldest is assumed" in sparewise.lifespans(path)["Life-spans"]["Note"][0]


def test_a_part_fitted_before_records_start_has_no_known_age():
    fleet = [{"Vehicle": "V1", "In service": day(0)}, {"Vehicle": "V2", "In service": day(250)}]
    path = log(change(300), change(700), change(600, "V2"), fleet=fleet, records_start=day(200))
    assert lives(path) == ([350, 400], [300, 400])


def test_only_the_models_that_carry_a_part_count():
    fleet = [
        {"Vehicle": name, "In service": day(0), "Model": model}
        for name, model in (("V1", "a"), ("V2", "a"), ("V3", "b"))
    ]
    assert lives(log(change(300), fleet=fleet, items=table({"Item": "P", "Fits models": "A"}))) == ([300], [700, 1000])


@pytest.mark.parametrize(
    ("bad", "reference", "remedy"),
    [
        (change(400, "V9"), "Replacements!A3", "not on Fleet"),
        (change(-5), "Replacements!C3", "not yet in service"),
        (change(300), "Replacements!C3", "Delete the row if it is a copy"),
        (change(0) | {"Date": "2021-02-30"}, "Replacements!C3", "not a date"),
        (change(400, Reason="dunno"), "Replacements!D3", "Failure, Preventive, Accident"),
    ],
)
def test_a_bad_row_is_named_and_left_out(bad, reference, remedy):
    path = log(change(300), bad)
    results = sparewise.lifespans(path)
    assert lives(path) == ([300], [700])
    assert remedy in problem_at(results, reference)
    assert reference in results["Life-spans"]["Note"][0]


def test_a_bad_lives_row_holds_back_its_own_item():
    ages = [
        ["Item", "Age", "Failed"],
        *([item, age, "yes"] for item in "AB" for age in (10, 14, 19)),
        ["A", "old", "no"],
    ]
    fitted = rows(sparewise.lifespans(folder(lives=ages)), "Life-spans")
    assert np.isnan(fitted.loc["A", "Shape"])
    assert "Lives!B8" in fitted.loc["A", "Note"]
    assert fitted.loc["B", "Shape"] > 1


def test_unreadable_life_data_does_not_stop_the_orders():
    results = plan(consumption=consumption(A=[4, 4]), lives=[["Item", "Years"], ["A", 3]])
    assert rows(results).loc["A", "Proposed"] > 0
    assert "No column is headed Age" in problem_at(results, "Life-spans!")


def simulated_log(first_logged, last_logged):
    random, changes = np.random.default_rng(0), []
    for vehicle in range(40):
        days = np.cumsum(1 + (400 * random.weibull(3, 30)).astype(int)).tolist()
        changes += [change(number - 3000, vehicle) for number in days if first_logged <= number <= last_logged]
    return log(*changes, fleet=[{"Vehicle": vehicle, "In service": day(-3000)} for vehicle in range(40)])


@pytest.mark.parametrize(
    ("span", "warning"), [((0, 4000), None), ((1500, 4000), "Records start"), ((0, 3000), "long before As of")]
)
def test_years_with_no_records_are_pointed_out(span, warning):
    results = sparewise.lifespans(simulated_log(*span))
    if warning:
        assert warning in results["Life-spans"]["Note"][0]
    else:
        assert results.messages == []
        assert results["Life-spans"]["Shape"][0] == pytest.approx(3, rel=0.1)
