"""Export for approval: what goes on the form, and the workbook as it stands once the order is requested."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sparewise.choices import RequestStatus, Status
from sparewise.errors import SparewiseError
from sparewise.figures import counted, exact, listed
from sparewise.files.tables import SheetCopy
from sparewise.files.write.form import Entry, Form
from sparewise.intake.catalogue.last_plan import plan_table
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.catalogue.suppliers import UNNAMED
from sparewise.intake.edits import edited
from sparewise.intake.source import Source
from sparewise.intake.tables.codes import UNKNOWN
from sparewise.jobs.outcome import Outcome
from sparewise.jobs.plan.job import plan_columns, plan_outcome
from sparewise.jobs.plan.summary import basis
from sparewise.planning.pipeline import Plan, make_plan
from sparewise.sheets.inputs import REQUESTS

# If any of these differs from the Plan sheet, an input has changed since it was written.
TELLING = ("Proposed", "Base-stock level", "Position", "Forecast per month", "Unit price", "Pack size", "Supplier")
ERP_COLUMNS = {
    "Item": "item", "Description": "description", "Supplier": "supplier", "Quantity": "quantity", "Unit": "unit",
    "Packs": "packs", "Unit price": "price", "Value": "value",
}  # fmt: skip


@dataclass(frozen=True)
class Approval:
    """`after` is the workbook with these lines on `requests` and its overrides cleared; `outcome` is its new plan."""

    request: str
    form: Form
    erp_rows: list[list[object]]
    warnings: list[str]
    summary: str
    requests: SheetCopy
    after: Source
    outcome: Outcome


def prepare_approval(source: Source, is_taken: Callable[[str], bool]) -> Approval:
    """Plans afresh, so that what is asked for rests on the inputs as they are now. `is_taken` knows earlier exports."""
    plan = make_plan(source)
    planned, settings, order = plan_columns(plan), source.settings, plan.statuses.most_urgent_first
    lines = [_line(plan, planned, item) for item in order[planned["Order qty"][order] > 0].tolist()]
    total = sum(line["value"] or 0 for line in lines)
    if not lines:
        held = len(plan.catalogue.items.held)
        advice = f" Mend the {counted(held, 'item')} held back, which Check data lists." if held else ""
        raise SparewiseError(f"There is nothing to order, so no form was made.{advice}")
    if settings.budget is not None and np.nansum(plan.orders.value) > settings.budget + 0.005:
        raise SparewiseError(
            f"The overrides bring the order to {total:,.2f}, which is over Budget. Lower them, or raise Budget."
        )
    request, warnings = _next_request(source, is_taken)
    warnings += _changes_since_plan(source, plan, planned)

    suppliers: dict[str, list[Entry]] = {}
    for line in sorted(lines, key=lambda line: (line["supplier"] == UNNAMED, line["supplier"].casefold())):
        suppliers.setdefault(line["supplier"], []).append(line)
    unpriced = sum(line["value"] is None for line in lines)
    remarks = [*warnings, *[f"The total leaves out {counted(unpriced, 'line')} with no price."] * bool(unpriced)]
    details = basis(plan)
    fields = {
        "request": request,
        "as_of": settings.as_of,
        "data": details.pop("Consumption used"),
        "settings": " ".join(f"{name}: {text}." for name, text in details.items() if name not in ("As of", "Left out")),
        "lines": len(lines),
        "total": total,
        "remarks": " ".join(remarks) or "None.",
    }
    form = Form(
        fields, [(_supplier(name, its), its) for name, its in suppliers.items()], _lists(plan, planned, order.tolist())
    )
    erp_rows: list[list[object]] = [["Request", "Date", *ERP_COLUMNS]]
    for line in (line for its in suppliers.values() for line in its):
        own = line | {"supplier": None} if line["supplier"] == UNNAMED else line
        erp_rows.append([request, settings.as_of, *(own[key] for key in ERP_COLUMNS.values())])
    asked = {"Request": request, "Date": settings.as_of, "Status": str(RequestStatus.AWAITING_APPROVAL)}
    rows = [asked | {"Item": line["item"], "Quantity": line["quantity"]} for its in suppliers.values() for line in its]
    requests = edited(source, REQUESTS, rows)
    after = source.with_sheet(requests)
    catalogue = read_catalogue(after)
    catalogue = replace(catalogue, last_plan=catalogue.last_plan.without_overrides(np.ones(len(catalogue), dtype=bool)))
    summary = f"{request} asks for {counted(len(lines), 'line')}" + (f", worth {total:,.2f}." if total else ".")
    if held := len(plan.catalogue.items.held):
        summary += f" It lists {counted(held, 'item')} held back for bad data."
    return Approval(
        request, form, erp_rows, warnings, summary, requests, after, plan_outcome(after, make_plan(after, catalogue))
    )


def _line(plan: Plan, columns: Mapping[str, Any], item: int) -> Entry:
    planned = {heading: _plain(column[item]) for heading, column in columns.items()}
    notes = (
        [planned["Status"]] if planned["Status"] in (Status.OUT_OF_STOCK, Status.RUNS_OUT, Status.CHECK_DATA) else []
    )
    notes += ["Critical"] * bool(plan.catalogue.critical[item])
    notes += ["Overridden"] * bool(plan.orders.overridden[item])
    notes += [f"{exact(planned['Deferred'])} deferred"] if planned["Deferred"] else []
    names = {
        "item": "Item", "description": "Description", "quantity": "Order qty", "unit": "Unit", "packs": "Packs",
        "price": "Unit price", "position": "Position", "level": "Base-stock level", "proposed": "Proposed",
        "deferred": "Deferred", "status": "Status", "why": "Why", "min": "Min", "max": "Max",
    }  # fmt: skip
    return {key: planned[heading] for key, heading in names.items()} | {
        "supplier": planned["Supplier"] or UNNAMED,
        "value": planned["Order value"] and round(planned["Order value"], 2),
        "reason": planned["Override reason"] or "No reason given.",
        "note": "; ".join(notes) or None,
    }


def _plain(value: Any) -> Any:
    return None if value != value else float(value) if isinstance(value, np.floating) else value


def _supplier(name: str, lines: list[Entry]) -> Entry:
    return {"name": name, "lines": len(lines), "total": round(sum(line["value"] or 0 for line in lines), 2)}


def _lists(plan: Plan, planned: Mapping[str, Any], order: list[int]) -> dict[str, list[Entry]]:
    held = plan.catalogue.items.held
    return {
        "override": [_line(plan, planned, item) for item in order if plan.orders.overridden[item]],
        "held": [_line(plan, planned, item) | {"problem": str(held[item])} for item in order if item in held],
    }


def _next_request(source: Source, is_taken: Callable[[str], bool]) -> tuple[str, list[str]]:
    table, stem = source.table(REQUESTS), f"REQ-{source.settings.as_of:%Y%m%d}-"
    known = [name for name in (table["Request"].tolist() if table else []) if name]
    number = max((int(found[1]) for name in known if (found := re.fullmatch(rf"{stem}(\d+)", name))), default=0) + 1
    warnings = []
    while is_taken(f"{stem}{number:02}"):
        warnings = [
            f"{stem}{number:02} was exported already but is not on this workbook's Requests. If it still stands, "
            "this request orders the same parts again: carry on with the workbook that lists it."
        ]
        number += 1
    return f"{stem}{number:02}", warnings


def _changes_since_plan(source: Source, plan: Plan, planned: Mapping[str, Any]) -> list[str]:
    table, items = plan_table(source), plan.catalogue.items
    if not table or not table.has("Proposed"):
        return []
    owners = items.codes.match(table, "Item")
    rows = owners != UNKNOWN
    changed = ~np.isin(np.arange(len(items)), owners)
    for heading in filter(table.has, TELLING):
        then, now = table[heading][rows], planned[heading][owners[rows]]
        same = then == now if then.dtype == object else np.isclose(then, now, rtol=1e-6, equal_nan=True)
        changed[owners[rows][~same]] = True
    if not changed.any():
        return []
    text = (
        f"The inputs have changed since the plan, for {counted(changed.sum(), 'item')} "
        f"({listed(items['Item'][changed])}). "
        "The order was worked out afresh, with your overrides: check the form before it is signed."
    )
    return [text]
