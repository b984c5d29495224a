"""Telling an export, which needs Import's reading, from a sheet that a plan can read as it stands."""

from sparewise.errors import SparewiseError
from sparewise.files.grid import Grid
from sparewise.intake.cells.units import unit_key
from sparewise.intake.cells.words import as_text, bare, folded
from sparewise.intake.direction.by_sign import unread_doubt
from sparewise.intake.problems import Place, Problems
from sparewise.intake.recognition.forms import Form
from sparewise.intake.recognition.reading import prepare, recognise
from sparewise.intake.roles import consumption_form
from sparewise.intake.source import Source
from sparewise.intake.tables.headings import Headings, dated_columns, find_headings
from sparewise.intake.tables.samples import Sample
from sparewise.intake.tables.table import Table
from sparewise.intake.use import spellings, vocabulary
from sparewise.intake.use.layouts import MONTH_TABLE, ORDER_LIST, STOCK_LIST
from sparewise.sheets.inputs import CONSUMPTION, ITEMS, PURCHASE_ORDERS
from sparewise.sheets.layout import Sheet


def role_of_export(source: Source, grid: Grid) -> Sheet | None:
    """The sheet that Import would fill from this. A mere guess counts only where there is no Consumption at all."""
    reading = recognise(source, prepare(source, grid, {}))
    role = _role(reading.forms[0])
    if role is ITEMS and "On hand" not in reading.forms[0].headings.positions:
        return None
    return role if not reading.doubts or (role is CONSUMPTION and source.grid(CONSUMPTION) is None) else None


def is_export(source: Source, sheet: Sheet, grid: Grid) -> bool:
    """Where neither a plan nor Import can read it, the plan's own message says why."""
    try:
        own_form = consumption_form(grid, source.own_words) if sheet is CONSUMPTION else sheet
    except SparewiseError:
        return True
    own = find_headings(own_form, grid, source.own_words)
    try:
        unreadable = bool(own.missing(own_form)) or (own_form is CONSUMPTION and not dated_columns(grid, own))
        reading = recognise(source, prepare(source, grid, {}))
    except SparewiseError:
        return False
    form = reading.forms[0]
    if _role(form) is not sheet:
        return False
    if unreadable or reading.notes:
        return True
    if sheet is CONSUMPTION:
        return _is_ledger(source, grid, own, form, bool(reading.doubts))
    if reading.doubts:
        return False
    read = form.headings.positions
    if sheet is ITEMS:
        stock = as_text(grid.cells[reading.row, read["On hand"]]) if "On hand" in read else ""
        from_erp = "Stock date" in read or bare(stock) in map(bare, spellings.ON_HAND_IN_SAP)
        return _differ(own, form.headings, "Item", "On hand") or (from_erp and grid.origin is not None)
    statuses = Sample.of(grid, reading.row, read["Status"]).counts if "Status" in read else {}
    some_not_open = bool(set(map(bare, statuses)) - vocabulary.ON_ORDER)
    telling = read.keys() & {"Open quantity", "Deleted", "Completed"} or (
        grid.origin and ("Unit" in read or some_not_open)
    )
    return _differ(own, form.headings, *PURCHASE_ORDERS.headings) or bool(telling)


def _role(form: Form) -> Sheet:
    return ITEMS if form.sheet is STOCK_LIST else PURCHASE_ORDERS if form.sheet is ORDER_LIST else CONSUMPTION


def _differ(own: Headings, imported: Headings, *headings: str) -> bool:
    """Whether Import finds one of these columns where a plan would not."""
    return any(own.positions.get(each) != imported.positions[each] for each in headings if each in imported.positions)


def _is_ledger(source: Source, grid: Grid, own: Headings, form: Form, in_doubt: bool) -> bool:
    """Of a table that a plan could read as use."""
    if form.sheet is MONTH_TABLE:
        return "Movement type" in form.headings.positions and not in_doubt
    quantities = Sample.of(grid, own.row, own.positions["Quantity"]).numbers
    if sum(each < 0 for each in quantities) > max(sum(each > 0 for each in quantities), 1):
        return True
    if in_doubt or not (set(form.headings.positions) & {"Unit"} or form.headings.unknown):
        return False
    table = Table(form.sheet, grid, Problems(), every_site=True, headings=form.headings)
    if column := unread_doubt(table, {}, only_telling=True):
        text = f'Every row is taken as use, but "{column}" may show receipts or transfers. If so, use Import.'
        source.problems.warn(Place(grid.name), text, "The column was not read.")
    return table.has("Unit") and _has_other_units(source, table)


def _has_other_units(source: Source, table: Table) -> bool:
    grid = source.grid(ITEMS)
    if grid is None or is_export(source, ITEMS, grid):
        return grid is not None
    items = source.table(ITEMS)
    assert items is not None
    own = {
        folded(item): unit_key(unit) for item, unit in zip(items["Item"], items["Unit"], strict=True) if item and unit
    }
    used = set(zip(table["Item"].tolist(), table["Unit"].tolist(), strict=True))
    return any(item and unit and own.get(folded(item), unit_key(unit)) != unit_key(unit) for item, unit in used)
