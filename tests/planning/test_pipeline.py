"""The steps of a plan leave what they are given alone, and sheets are written by heading."""

import pickle
from dataclasses import fields, replace

import numpy as np
import pytest

from sparewise.files.read.opening import open_input
from sparewise.files.tables import ResultTable
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.edits import edited
from sparewise.intake.fleet.life_data import optional_life_data
from sparewise.intake.source import Source
from sparewise.jobs.plan.job import plan_outcome
from sparewise.planning.pipeline import make_plan
from sparewise.sheets.inputs import REQUESTS
from sparewise.sheets.layout import TEXT, Column
from sparewise.sheets.results.plan import SUMMARY
from tests.support.inputs import EXAMPLE, consumption, folder, plan, table


def test_planning_changes_neither_the_catalogue_nor_the_cells_nor_the_problems_of_the_reading():
    source = Source(open_input(EXAMPLE), {"Budget": 5000, "Policy": "Least cost", "Stock-out cost": 1})
    catalogue = read_catalogue(source)
    optional_life_data(source)

    def state():
        values = [
            getattr(catalogue, each.name)
            for each in fields(catalogue)
            if isinstance(getattr(catalogue, each.name), np.ndarray)
        ]
        values += [catalogue.requests.open, catalogue.last_plan, catalogue.consumption.quantities]
        cells = [source.book.get(name).cells.tolist() for name in source.book.names]
        return pickle.dumps(values), repr(catalogue.items.columns), cells, list(source.problems)

    before, planned = state(), make_plan(source, catalogue)
    plan_outcome(source, planned)
    assert planned.problems
    assert state() == before


def test_a_new_column_on_requests_gets_nothing_that_belongs_to_another():
    wider = replace(REQUESTS, columns=(Column("Buyer", TEXT, 9, ""), *REQUESTS.columns))
    source = Source(open_input(folder(consumption=consumption(A=[1]))))
    headings, row = edited(source, wider, [{"Status": "Ordered", "Item": "A"}]).cells.tolist()
    assert {heading: cell for heading, cell in zip(headings, row, strict=True) if cell} == {
        "Status": "Ordered",
        "Item": "A",
    }


def test_a_row_with_an_undeclared_heading_is_a_fault():
    with pytest.raises(KeyError, match="Lines"):
        ResultTable.of_rows(SUMMARY, [{"Topic": "A", "Lines": 1}])


def test_spellings_of_a_supplier_are_one_supplier():
    names = {"A": "ACME Ltd", "B": "Acme Ltd.", "C": "acme ltd", "D": "Acme Ltd."}
    items = table(*({"Item": item, "Supplier": name, "Unit price": 1} for item, name in names.items()))
    results = plan(items=items, consumption=consumption(**dict.fromkeys(names, [5] * 4)))
    assert results["Summary"].query("Topic == 'By supplier'")[["Line", "Items"]].to_numpy().tolist() == [
        ["Acme Ltd.", 4]
    ]
    assert set(results["Plan"]["Supplier"]) == {"Acme Ltd."}
