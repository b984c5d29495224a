"""Changing an input sheet by heading. No cell moves, and the grid that was read stays as it is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sparewise.files.grid import filled, grown, size_in_use
from sparewise.files.tables import Row, SheetCopy, filled_sheet, settings_sheet
from sparewise.intake.cells.words import bare
from sparewise.intake.copies import copy_input
from sparewise.intake.settings import other_rows
from sparewise.intake.source import Source
from sparewise.sheets.inputs import SETTINGS
from sparewise.sheets.layout import Sheet
from sparewise.sheets.settings import DECLARED


def edited(source: Source, sheet: Sheet, added: Sequence[Row], changed: Mapping[int, Row] | None = None) -> SheetCopy:
    """`changed` is by row of the sheet's grid. Any column that is lacking goes after the last."""
    copy = copy_input(source, sheet) or filled_sheet(sheet)
    if not source.book.files and (grid := source.grid(sheet)):
        # An open workbook keeps its cells as they are. A file's are tidied, as in any copy of it.
        copy = replace(copy, cells=grid.cells)
    return _with_rows(copy, sheet, added, changed or {})


def _with_rows(copy: SheetCopy, sheet: Sheet, added: Sequence[Row], changed: Mapping[int, Row]) -> SheetCopy:
    height, width = size_in_use(filled(copy.cells))
    rows = {**changed, **dict(enumerate(added, start=height))}
    written = set().union(*rows.values())
    wanted = [each for each in sheet.columns if each.in_template or each.heading in written]
    new = dict(enumerate((each for each in wanted if each not in copy.columns.values()), start=width))
    cells = grown(copy.cells[:height, :width], height + len(added), width + len(new)).copy()
    cells[copy.heading_row, width:] = [column.heading for column in new.values()]
    positions = {column.heading: at for at, column in (copy.columns | new).items()}
    for row, values in rows.items():
        for heading, value in values.items():
            cells[row, positions[heading]] = value
    return replace(copy, cells=cells, columns=copy.columns | new)


def with_setting(source: Source, name: str, value: object) -> SheetCopy:
    """The Settings sheet, with one value changed."""
    setting, table = next(each for each in DECLARED if each.name == name), source.settings_table
    if source.book.files or table is None:
        return settings_sheet(source.given_settings | {setting.attribute: value}, other_rows(table) if table else [])
    # In an open workbook the cell's format is not ours to know, and text reads the same in any.
    named = [
        row for row, text in zip(table.rows.tolist(), table["Setting"], strict=True) if bare(text or "") == bare(name)
    ]
    added = [] if named else [{"Setting": name, "Value": str(value), "What it means": setting.help}]
    columns = {at: SETTINGS.column(heading) for heading, at in table.headings.positions.items()}
    copy = SheetCopy(SETTINGS.name, table.grid.cells, SETTINGS, table.headings.row, columns)
    return _with_rows(copy, SETTINGS, added, {row: {"Value": str(value)} for row in named})
