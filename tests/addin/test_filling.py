"""Import's changes, written into a live LibreOffice Calc."""

from datetime import date
from pathlib import Path

import openpyxl
import pytest

from sparewise import SparewiseError
from sparewise.files.read.opening import open_input
from sparewise.intake.source import Source
from sparewise.sheets.inputs import PURCHASE_ORDERS
from sparewise.templates.workbooks import write_blank
from tests.support.file_forms import delimited, saved
from tests.support.importing import AS_OF, IMPORT_REPORT, daily, mb51, months_used
from tests.support.inputs import workbook


@pytest.fixture
def take(calc):
    """Press Import. Gives the workbook as it then reads."""

    def run(*exports, **options):
        files = [saved(delimited(rows), f"{at}.csv") for at, rows in enumerate(exports)]
        calc.press_here("import_files", files, **options)
        return Source(open_input(Path(calc.save("taken.xlsx"))), {"As of": AS_OF})

    return run


def test_the_blank_template_is_filled_and_then_added_to(calc, take):
    write_blank(Path("blank.xlsx"), date(2026, 6, 10))
    calc.open("blank.xlsx")
    take(daily("01-01", "02-14", item="004417"), [["Item", "Description", "On hand"], ["004417", "=1+1", 3]])
    assert calc.rows("Consumption") == [["Item", "2026-01", "2026-02 (incomplete)"], ["004417", 62, 28]]
    assert calc.rows("Items")[1][:2] == ["004417", "=1+1"]
    after = take(daily("02-10", "03-31", item="004417"))
    assert months_used(after) == {"004417": {"2026-01": 62, "2026-02": 56, "2026-03": 62}}
    assert openpyxl.load_workbook(calc.save("saved.xlsx"))["Consumption"].tables["ConsumptionTable"].ref == "A1:D2"


def test_formulas_in_other_cells_survive(calc, take):
    items = [["Item", "On hand", "Unit price", "Worth"], ["A", 1, "=2*3", "=B2*C2"], ["B", "=1+1", 4], ["C", 1, 4]]
    calc.open(workbook(items=items, consumption=[["Item", "2026-02"], ["A", "=3+4"], ["B", "x"], ["C", 1]]))
    moves = mb51(("C", "2026-02-09", -5), ("B", "2026-02-09", -5), ("007", "2026-03-09", -2))
    take(moves, [["Item", "On hand"], ["A", 10], ["B", 2], ["C", 30]])
    formulas = "result = cells.FormulaArray"
    assert calc.on("Items!B2:D3", formulas) == [["10", "=2*3", "=B2*C2"], ["=1+1", "4", ""]]
    assert calc.on("Consumption!B2:C5", formulas) == [["=3+4", ""], ["x", ""], ["5", ""], ["", "2"]]
    assert calc.value("Items!A4:B5") == [["C", 30], ["007", ""]]


def test_a_missing_sheet_is_made_and_a_protected_one_stops_everything(calc, take):
    calc.open(workbook(consumption=[["Item", "2026-02"], ["A", 1]]))
    take([["Item", "On hand"], ["A", 10]])
    assert calc.value(calc.find("Items", "A", "On hand")) == 10
    calc.on(IMPORT_REPORT.name, "sheet.protect('')")
    with pytest.raises(SparewiseError, match="Import report sheet is protected"):
        take(mb51(("A", "2026-03-09", -2)))
    assert calc.rows("Consumption") == [["Item", "2026-02"], ["A", 1]]


def test_a_failure_while_writing_puts_the_inputs_back(calc, take):
    calc.open(workbook(items=[["Item", "On hand"], ["A", 1]], consumption=[["Item", "2026-02"], ["A", 1]]))

    def fail(call, *arguments):
        if call == "add_sheet":
            raise OSError("no room")

    with pytest.raises(OSError, match="no room"):
        take(mb51(("A", "2026-03-09", -2)), [["Item", "On hand"], ["A", 10]], watch=fail)
    assert calc.value("Items!A1:B2") == [["Item", "On hand"], ["A", 1]]
    assert calc.value("Consumption!A1:C2") == [["Item", "2026-02", ""], ["A", 1, ""]]


def test_balances_set_stock_as_of(calc, take):
    write_blank(Path("blank.xlsx"), date(2026, 6, 10))
    calc.open("blank.xlsx")
    after = take([["Stock at 05.06.2026", None], ["Item", "On hand"], ["A", 10]])
    assert after.settings.stock_as_of == date(2026, 6, 5)


UNKNOWN = [["Nimike", "Päivä", "Määrä"], ["A-1", "2026-03-02", -4], ["A-1", "2026-03-09", 50]]


def test_a_proposed_mapping_is_confirmed_in_one_step_and_remembered(calc, take):
    write_blank(Path("blank.xlsx"), date(2026, 6, 10))
    calc.open("blank.xlsx")
    shown = []
    after = take(UNKNOWN, answer="yes", watch=lambda call, *arguments: call == "alert" and shown.append(arguments[0]))
    assert "Määrä = Quantity   (-4, 50)" in shown[0]
    assert months_used(after) == {"A-1": {"2026-03": 4}}
    assert months_used(take([UNKNOWN[0], ["A-1", "2026-04-02", -6]]))["A-1"] == {"2026-03": 4, "2026-04": 6}


def test_a_mapping_that_is_declined_is_corrected_on_headings(calc, take):
    calc.open(workbook(items=[["Item", "On hand"], ["A-1", 1]]))
    # With no answer given, Calc's own dialog is shown, and closes as it does when nobody is there.
    take(UNKNOWN)
    assert "Consumption" not in calc.sheet_names()
    assert calc.value(calc.find("Headings", "Quantity above 0", "Means")) == "Not use"
    take([UNKNOWN[0], UNKNOWN[1], ["A-1", "2026-03-09", 3]], answer="no")
    calc.type(calc.find("Headings", "Quantity above 0", "Means"), "Return")
    after = take([UNKNOWN[0], UNKNOWN[1], ["A-1", "2026-03-09", 3]], answer="yes")
    assert months_used(after) == {"A-1": {"2026-03": 1}}
    assert set(calc.table("Headings")["Confirmed"]) == {"yes"}


def test_units_and_purchase_orders_are_written_and_read_back(calc, take):
    calc.open(workbook(items=[["Item", "Unit"], ["007", "EA"]], consumption=[["Item", "2026-03"], ["007", 1]]))
    orders = [["PO", "Item", "Due", "Quantity", "Received", "Order unit"], ["0045", "007", "2026-07-01", 2, 0, "BOX"]]
    take(orders)
    calc.type(calc.find("Units", "007", "Holds"), 12)
    table = take(orders).table(PURCHASE_ORDERS)
    assert [table[each].tolist() for each in ("Order", "Quantity", "Due")] == [
        ["0045"],
        [24],
        [date(2026, 7, 1).toordinal()],
    ]
