"""Document numbers settle exports that overlap, and movements that were entered late."""

from datetime import date, timedelta

import pytest

from tests.support.file_forms import delimited, saved
from tests.support.importing import Store, import_into, lines, months_used


def issues(*moves, form="{}", heading="Document number"):
    return [
        ["Item", "Date", "Quantity", heading],
        *(["A", f"2026-{day}", units, form.format(number)] for day, units, number in moves),
    ]


MORNING = (("02-01", 5, 8), ("02-28", 5, 9), ("03-01", 2, 101), ("03-15", 2, 102))
LATER = (("03-15", 2, 102), ("03-15", 5, 103), ("03-31", 1, 104))


@pytest.mark.parametrize("form", ["{}", "MAT-STE-2026-{:05}"])
def test_two_exports_that_share_a_day_count_each_document_once(form):
    first, second = (saved(delimited(issues(*moves, form=form)), f"{len(moves)}.csv") for moves in (MORNING, LATER))
    import_into(None, first, out="1.xlsx")
    import_into("1.xlsx", second, out="2.xlsx")
    assert months_used(import_into("2.xlsx", second, out="3.xlsx")) == {"A": {"2026-02": 10, "2026-03": 10}}


@pytest.mark.parametrize("late", [[("02-26", 8, 199)], [("02-01", 8, 199)]])
def test_a_backdated_issue_is_added_to_its_month_once(late):
    store = Store().take(issues(*MORNING[:2]))
    for _ in range(2):
        assert store.take(issues(*late, ("03-31", 1, 201))).used == {"A": {"2026-02": 18, "2026-03": 1}}
        assert not store.problems


def test_more_documents_than_can_be_listed():
    days = [f"{date(2026, 3, 1) + timedelta(at // 10):%m-%d}" for at in range(310)]
    moves = [(day, 1, 4_900_000_000 + 7 * at) for at, day in enumerate(days)]
    store = Store().take(issues(*moves[:155])).take(issues(*moves[120:], ("03-02", 1000, 4_900_009_999)))
    assert store.used == {"A": {"2026-03": 1310}}
    assert max(len(row[-1] or "") for row in store.rows("Import report")) < 1000


def test_the_month_exported_again_without_a_document_says_so():
    store = Store().take(issues(*MORNING[2:], *LATER[1:])).take(issues(MORNING[2], *LATER[1:]))
    assert store.used == {"A": {"2026-03": 10}}
    assert "lacks 1 document of 2026-03" in store.problems


@pytest.mark.parametrize(("heading", "numbers"), [("Work order", (102, 102, 104)), ("Document number", (1, 2, 3))])
def test_numbers_that_do_not_tell_movements_apart_leave_the_shared_day_out_with_a_warning(heading, numbers):
    later = [(day, units, number) for (day, units, _), number in zip(LATER, numbers, strict=True)]
    store = Store().take(issues(*MORNING, heading=heading)).take(issues(*later, heading=heading))
    assert store.used["A"]["2026-03"] == 5
    assert "Some days of 2026-03 were imported before" in store.problems


def test_a_reversal_in_the_month_of_as_of_is_kept_below_zero():
    store = Store().take(lines("MATNR,BWART,BUDAT,MENGE\nA,261,20260528,500\nA,262,20260602,500"))
    assert store.rows("Consumption") == [["Item", "2026-05", "2026-06 (incomplete)"], ["A", 500, -500]]
