"""Excel 97-2003 workbooks, through xlrd, which unlike calamine tells an error cell from a blank."""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from struct import unpack_from
from typing import Any

import xlrd  # type: ignore[import-untyped]

from sparewise.files.grid import ERROR_CODES, NOT_CALCULATED, Grid, Readers, as_cells
from sparewise.files.read.damage import password_protected, refusing_damage

_FORMULA, _END, _SHEET = 0x06, 0x0A, 0x85
_EMPTY_RESULT = re.compile(rb"\x03.{5}\xff\xff", re.DOTALL)
_EMPTY_TEXT = b"\x17\x00"
_PLAIN = {xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_TEXT, xlrd.XL_CELL_NUMBER}


def open_xls(data: bytes, path: Path) -> Readers:
    # An .xlsx with a password is wrapped in the same container as an .xls.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise password_protected(path)
    # xlrd meets a damaged file with whatever error its parsing runs into.
    with refusing_damage(path, Exception):
        try:
            book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True, on_demand=True)
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise password_protected(path) from None
            raise

    def read(name: str) -> Grid:
        with refusing_damage(path, Exception):
            sheet = book.sheet_by_name(name)
            cells = as_cells([_values(sheet, row, book.datemode) for row in range(sheet.nrows)])
            for position in _uncalculated(book, name):
                cells[position] = NOT_CALCULATED
        book.unload_sheet(name)
        return Grid(name, cells)

    return {name: partial(read, name) for name in book.sheet_names()}


def _values(sheet: Any, row: int, date_mode: int) -> list[Any]:
    kinds, values = sheet.row_types(row), sheet.row_values(row)
    if _PLAIN.issuperset(kinds):
        return list(values)
    return [_value(kind, value, date_mode) for kind, value in zip(kinds, values, strict=True)]


def _value(kind: int, value: Any, date_mode: int) -> Any:
    if kind == xlrd.XL_CELL_ERROR:
        return ERROR_CODES.get(value, "#ERROR!")
    if kind == xlrd.XL_CELL_DATE and 1 <= value < 2_957_000:
        return xlrd.xldate_as_datetime(value, date_mode)
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value


def _uncalculated(book: Any, name: str) -> list[tuple[int, int]]:
    """A program that cannot calculate stores empty text as the result of every formula on the sheet."""
    if book.biff_version < 80 or not _EMPTY_RESULT.search(book.mem):
        return []
    sheets = [content for kind, content in _records(book.mem, book.base) if kind == _SHEET and content[5] == 0]
    start = book.base + unpack_from("<I", sheets[book.sheet_names().index(name)])[0]
    formulas = [content for kind, content in _records(book.mem, start) if kind == _FORMULA]
    if all(_EMPTY_RESULT.match(formula, 6) for formula in formulas):
        return [unpack_from("<HH", formula) for formula in formulas if _EMPTY_TEXT not in formula[22:]]
    return []


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
