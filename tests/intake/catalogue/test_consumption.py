from datetime import date

import pytest

from sparewise import SparewiseError
from sparewise.files.read.opening import open_input
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.source import Source
from tests.support.inputs import AS_OF, consumption, folder, months, plan, problem_at, rows, table, workbook


def histories(path):
    catalogue = read_catalogue(Source(open_input(path), {"As of": AS_OF}))
    cleaned = [[None if month != month else month for month in row] for row in catalogue.history.tolist()]
    return dict(zip(catalogue.items.codes.names, cleaned, strict=True))


def test_the_month_of_as_of_is_left_out_and_summary_says_so():
    path = folder(consumption=[["Item", *months(3), "2026-04", "2026-05"], ["A", 8, 10, 12, 1, "junk"]])
    assert histories(path) == {"A": [8, 10, 12]}
    results = plan(path)
    assert results.complete
    assert results["Summary"]["Detail"].str.contains(r"April 2026 \(2026-04\) is left out").any()


def test_blank_is_zero_x_is_left_out_and_a_return_is_netted():
    path = folder(consumption=consumption(A=[6, "x", None, 6], B=[0, 5, -3, "-"], C=[9, "4-", 9, "(4)"]))
    assert histories(path) == {"A": [6, None, 0, 6], "B": [0, 2, 0, 0], "C": [5, 0, 5, 0]}
    assert rows(plan(path), "Forecast").loc["A", "Months of history"] == 3


def test_a_list_of_movements_spans_the_whole_file_for_every_item():
    moves = [("A", "2026-01-05", 2), ("A", "2026-01-20", 3), ("B", "2026-03-31", 4), ("A", "2026-04-01", 9)]
    assert histories(folder(consumption=[["Item", "Date", "Quantity"], *moves])) == {"A": [5, 0, 0], "B": [0, 0, 4]}


def test_a_missing_month_is_reported_and_left_out():
    path = folder(consumption=[["Item", "2026-01", "2026-2x", "2026-03"], ["A", 1, 2, 3]])
    assert histories(path) == {"A": [1, None, 3]}
    assert "No column is headed 2026-02" in problem_at(plan(path), "Consumption!D1")
    assert "not a month" in problem_at(plan(path), "Consumption!C1")


def test_months_not_yet_filled_in_do_not_pass_for_zeros():
    path = folder(consumption=consumption(**{f"P{number}": [None, 5, 5, None] for number in range(20)}))
    assert histories(path)["P0"] == [5, 5]
    assert "left out" in problem_at(plan(path), "Consumption!E1")


def test_in_a_small_table_an_empty_month_may_be_a_true_zero():
    path = folder(consumption=consumption(A=[None, 5, 5, None]))
    assert histories(path)["A"] == [0, 5, 5, 0]
    assert "counts as a month with no use" in problem_at(plan(path), "Consumption!E1")


def test_old_history_is_planned_from_its_end_with_a_warning():
    results = plan(settings={"As of": "2030-01-01"}, consumption=consumption(A=[5] * 12))
    assert rows(results).loc["A", "Forecast per month"] == pytest.approx(5, rel=0.1)
    assert "ends in 2026-03" in problem_at(results, "Consumption!")


def test_headings_that_excel_took_for_days_are_refused():
    headings = [date(2026, 11, 25), date(2026, 12, 25), date(2026, 1, 26), date(2026, 2, 26)]
    with pytest.raises(SparewiseError, match="taken the years in these headings for days"):
        plan(workbook(consumption=[["Item", *headings], ["A", 1, 2, 3, 4]]))


def test_leading_zeros_lost_on_one_sheet_are_matched_with_a_note():
    results = plan(workbook(items=table({"Item": "004417"}), consumption=[["Item", *months(2)], [4417, 3, 3]]))
    assert results["Plan"]["Item"].tolist() == ["004417"]
    assert "leading zeros" in problem_at(results, "Consumption!A2")


def test_but_not_when_another_item_collides():
    items = table({"Item": "004417"}, {"Item": "04417"})
    results = plan(workbook(items=items, consumption=[["Item", *months(2)], [4417, 3, 3]]))
    assert sorted(results["Plan"]["Item"]) == ["004417", "04417", "4417"]
