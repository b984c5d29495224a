"""Whatever a cell holds, a parser gives a value or a named problem."""

import math
from datetime import date

from hypothesis import given, settings
from hypothesis import strategies as st

from sparewise import SparewiseError
from sparewise.files.grid import Book, Grid
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.cells.parsing import parse
from sparewise.intake.cells.words import as_text
from sparewise.intake.recognition.questions import Question
from sparewise.intake.source import Source
from sparewise.sheets.layout import DATE, SERVICE, SIGNED
from tests.support.importing import MB51, Store

PIECES = [*"0123456789,.-/()%$ '+eE:Tx²٣\u00a0", "2026", "9999", "00", "31", "Mar", "mai", "W", "#N/A", "inf", "nan"]
CELLS = st.one_of(
    st.lists(st.sampled_from(PIECES), max_size=10).map("".join),
    st.text(max_size=12),
    st.floats(allow_nan=False),
    st.integers(-(10**12), 10**12),
    st.dates(),
    st.datetimes(),
    st.times(),
    st.booleans(),
    st.none(),
)
HEADINGS = st.sampled_from(["Item", "Date", "Quantity", "Site", "On hand", "Total", "2026-01", "Feb 26", "01/02/2026"])


@settings(max_examples=300)
@given(st.lists(CELLS, max_size=4), st.sampled_from([SIGNED, SERVICE, DATE]))
def test_a_cell_is_a_value_a_fault_or_blank(cells, kind):
    parsed = parse(cells, kind)
    for at, (cell, value) in enumerate(zip(cells, parsed.values, strict=True)):
        assert [math.isfinite(value), bool(parsed.faults.get(at)), as_text(cell) == ""].count(True) == 1


@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_comes_back_from_its_text(cents, marks):
    assert parse([f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))], SIGNED).values[0] == cents / 100


@given(st.dates(date(1970, 1, 1), date(2068, 1, 1)), st.sampled_from(["%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%d-%b-%y"]))
def test_a_date_is_read_right_or_not_at_all(day, form):
    parsed = parse([day.strftime(form)], DATE)
    assert parsed.values[0] == day.toordinal() or (day.day <= 12 and "comes first" in parsed.faults[0])


@settings(max_examples=200)
@given(st.lists(HEADINGS | CELLS, max_size=4), st.lists(st.lists(CELLS, max_size=5), max_size=2))
def test_any_headings_give_a_table_or_a_refusal_that_says_where(headings, body):
    book = Book()
    book.put(Grid.of("Consumption", [["Item", *headings], ["A", 1, 2, 3, 4], *body]))
    try:
        catalogue, message = read_catalogue(Source(book, {"As of": "2026-04-03"})), ""
    except SparewiseError as error:
        catalogue, message = None, str(error)
    assert "A" in catalogue.items.codes.names if catalogue else message.startswith("Consumption")


@settings(max_examples=60)
@given(st.integers(0, len(MB51) - 1), CELLS)
def test_one_odd_cell_in_an_export_spoils_no_other_item(column, cell):
    odd = ["B", "1000", 261, 2, 1, "2026-03-09", -1]
    odd[column] = cell
    try:
        store = Store().take([MB51, ["Sound", "1000", 261, 1, 1, "2026-03-02", -4], odd])
    except Question:
        outcome = MB51[column] == "Movement Type"
    except SparewiseError as error:
        outcome = "limit of 600" in str(error) or not as_text(cell).isprintable()
    else:
        outcome = store.column("Consumption", "2026-03")["Sound"] == 4
    assert outcome
