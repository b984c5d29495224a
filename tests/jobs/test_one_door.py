"""An export is planned as it would be after Import, however it is handed over."""

from pathlib import Path

import openpyxl
import pytest

import sparewise
from sparewise import SparewiseError
from tests.support.file_forms import delimited, saved
from tests.support.importing import AS_OF, lines, mb51
from tests.support.inputs import assert_same_table, command, folder, workbook

SETTINGS = {"As of": AS_OF}
MOVES = mb51(
    *(("A", f"2026-0{month}-{day}", -5) for month in (3, 4, 5) for day in ("01", "30")), ("A", "2026-04-09", 90, 101)
)
STOCK = lines("Material,Centro,Libre utilización\nA,1000,3")
ORDERS = lines("Purchasing Document,Item,Material,Order Quantity,Still to be delivered (qty)\n45001,10,A,40,4")
PLAIN = {
    "items": lines("Item,On hand\nA,3"),
    "consumption": lines("Item,2026-03,2026-04,2026-05\nA,10,10,10"),
    "purchase-orders": lines("Item,Quantity,Order,Received\nA,40,45001,36"),
}


def files():
    return [
        saved(delimited(rows, "\t", "utf-16"), name)
        for name, rows in (("mb52.xls", STOCK), ("mb51.xls", MOVES), ("me2n.xls", ORDERS))
    ]


WAYS = {
    "as tables": lambda: {
        "source": None,
        **dict(zip(("items", "consumption", "purchase_orders"), files(), strict=True)),
    },
    "under their own names": lambda: {"source": folder(mb52=STOCK, mb51=MOVES, me2n=ORDERS)},
    "under the sheets' names": lambda: {
        "source": folder(items=STOCK, consumption=MOVES, **{"purchase-orders": ORDERS})
    },
    "in one workbook": lambda: {"source": workbook(stock=STOCK, moves=MOVES, **{"purchase orders": ORDERS})},
    "beside plain sheets": lambda: {"source": folder(consumption=PLAIN["consumption"], mb52=STOCK, me2n=ORDERS)},
}


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_the_plan_is_that_of_the_plain_sheets_and_its_workbook_plans_the_same(way):
    wanted = sparewise.plan(folder("plain", **PLAIN), settings=SETTINGS | {"Stock as of": AS_OF})["Plan"]
    results = sparewise.plan(settings=SETTINGS, **way())
    assert wanted["Position"].tolist() == [7]
    assert_same_table(results["Plan"], wanted)
    results.save("planned.xlsx")
    assert_same_table(sparewise.plan("planned.xlsx")["Plan"], wanted)


def test_an_export_on_a_sheet_of_the_workbook_is_not_lost():
    sparewise.plan(workbook(items=PLAIN["items"], consumption=MOVES), settings=SETTINGS).save("planned.xlsx")
    assert openpyxl.load_workbook("planned.xlsx")["Consumption (export)"].max_row == len(MOVES)


def test_a_bad_cell_is_named_in_the_export_and_holds_its_item():
    saved(delimited([*MOVES, *mb51(("A", "2026-04-10", "lots"))[1:]]), "mb51.csv")
    done = command("plan", "--consumption", "mb51.csv", "--set", f"As of={AS_OF}", "--out", "out", "--strict")
    assert done.code == 1
    assert 'mb51.csv!G9 ("lots")' in done.err


def test_an_export_does_not_displace_the_folders_own_sheet_in_silence():
    results = sparewise.plan(folder(consumption=lines("Item,2026-05\nB,1"), mb51=MOVES), settings=SETTINGS)
    assert results["Plan"]["Item"].tolist() == ["B"]
    assert any(message.startswith("mb51.csv: This seems to be an export") for message in results.messages)


def test_a_doubtful_list_is_not_planned_until_import_has_had_it_confirmed():
    path = saved(b"Item,Date,Qty,Kind\nA,2026-05-02,4,Issue\nA,2026-05-03,90,Receipt\n", "list.csv")
    with pytest.raises(SparewiseError, match=r"(?s)Kind = Movement type.*Bring it in with Import"):
        sparewise.plan(consumption=path, settings=SETTINGS)
    sparewise.import_files([path], confirm=True, settings=SETTINGS).save("book.xlsx")
    plans = (sparewise.plan("book.xlsx", **more)["Plan"] for more in ({}, {"consumption": path}))
    assert_same_table(*plans)


@pytest.mark.parametrize("more", ["A,2026-05-03,1,EA", "A,2026-05-03,1,BOX"])
def test_boxes_on_consumption_are_not_planned_as_pieces(more):
    path = folder(items=lines("Item,Unit\nA,EA"), consumption=lines(f"Item,Date,Qty,Unit\nA,2026-05-02,4,BOX\n{more}"))
    assert not sparewise.plan(path, settings=SETTINGS).complete
    Path(path / "units.csv").write_text("Item,Unit,Holds\nA,BOX,10\n")
    assert sparewise.plan(path, settings=SETTINGS).complete


def test_weeks_under_a_lead_time_are_not_planned_as_days():
    def why(items):
        return sparewise.plan(folder(items=lines(items), consumption=PLAIN["consumption"]), settings=SETTINGS)["Plan"][
            "Why"
        ][0]

    assert why("Item,Lead time\n,(weeks)\nA,8") == why("Item,Lead time\nA,56")
