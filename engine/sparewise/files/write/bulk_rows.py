"""Adding the later rows of long sheets to a finished package.

XlsxWriter takes some 10 µs a cell, and a metro's workbook has two million. Here the XML of each distinct value
in a column is made once, and cells carry no addresses, which the format allows.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import IO, Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from sparewise.files.grid import Cells, address
from sparewise.units import SERIAL_ZERO

ROWS_AT_ONCE = 5000
LONGEST_TEXT = 32_767
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class BulkRows:
    """Rows from `top` on. In their place the sheet has one row of blanks that shows each column's style, and
    then the style for dates. `formulas` are by column, with {row} for the row number."""

    top: int
    cells: Cells
    formulas: Mapping[int, str] = field(default_factory=dict)


def write_with_bulk_rows(package: IO[bytes], by_sheet: Mapping[int, BulkRows], target: IO[bytes]) -> None:
    parts = {f"xl/worksheets/sheet{index + 1}.xml": rows for index, rows in by_sheet.items()}
    with ZipFile(package) as written, ZipFile(target, "w", ZIP_DEFLATED, compresslevel=2) as whole:
        for name in written.namelist():
            with whole.open(name, "w") as part:
                for piece in (
                    _sheet(written.read(name).decode(), parts[name]) if name in parts else [written.read(name)]
                ):
                    part.write(piece)


def _sheet(xml: str, rows: BulkRows) -> Iterator[bytes]:
    start, end = xml.index(f'<row r="{rows.top + 1}"'), xml.index("</sheetData>")
    *styles, date_style = re.findall(r'<c r="\w+"( s="\d+"|)', xml[start:end])
    corner = address(rows.top + len(rows.cells) - 1, rows.cells.shape[1] - 1)
    yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', xml[:start], count=1).encode()
    for first in range(0, len(rows.cells), ROWS_AT_ONCE):
        block = rows.cells[first : first + ROWS_AT_ONCE]
        numbers = range(rows.top + first + 1, rows.top + first + len(block) + 1)
        columns = [[f'<row r="{number}">' for number in numbers]]
        for at, (cells, style) in enumerate(zip(block.T.tolist(), styles, strict=True)):
            if at in rows.formulas:
                formula = escape(rows.formulas[at].removeprefix("="))
                columns.append(
                    [_formula(formula.format(row=row), cell, style) for row, cell in zip(numbers, cells, strict=True)]
                )
            else:
                columns.append(_column(cells, style, date_style))
        yield "".join(f"{''.join(row)}</row>" for row in zip(*columns, strict=True)).encode()
    yield xml[end:].encode()


def _column(cells: list[Any], style: str, date_style: str) -> list[str]:
    # True and 1 are one key to a dict.
    if bool in set(map(type, cells)):
        return [_cell(cell, style, date_style) for cell in cells]
    made = {cell: _cell(cell, style, date_style) for cell in set(cells)}
    return list(map(made.__getitem__, cells))


def _cell(cell: Any, style: str, date_style: str) -> str:
    if isinstance(cell, bool):
        return f'<c{style} t="b"><v>{cell:d}</v></c>'
    if isinstance(cell, float | int) and math.isfinite(cell):
        return f"<c{style}><v>{cell:.16g}</v></c>"
    if cell is None or cell == "" or cell != cell:
        return f"<c{style}/>"
    if isinstance(cell, date):
        moment = cell.replace(tzinfo=None) if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
        return _cell((moment - SERIAL_ZERO) / timedelta(days=1), date_style, date_style)
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(str(cell)[:LONGEST_TEXT]))
    return f'<c{style} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _formula(formula: str, result: Any, style: str) -> str:
    if not isinstance(result, float | int):
        return f'<c{style} t="str"><f>{formula}</f><v></v></c>'
    return f"<c{style}><f>{formula}</f><v>{result:.16g}</v></c>"
