"""The cells of an .xlsb that calamine reads as blank. Record numbers are those of [MS-XLSB].

Every formula in this format is stored with a result, so only errors are looked for.
"""

from collections.abc import Iterator
from struct import unpack_from
from zipfile import ZipFile

from sparewise.files.grid import ERROR_CODES
from sparewise.files.limits import Extent
from sparewise.files.read.hidden_cells import Found, related_parts

_ROW, _SHEET = 0, 156
_VALUES, _ERRORS = range(2, 12), (3, 11)


def sheet_parts(package: ZipFile) -> dict[str, str]:
    related, data = related_parts(package, "xl/_rels/workbook.bin.rels"), package.read("xl/workbook.bin")
    parts = {}
    for kind, start in _records(data):
        if kind == _SHEET:
            relation, end = _text(data, start + 8)
            parts[_text(data, end)[0]] = related.get(relation, "")
    return parts


def survey_xlsb(data: bytes, extent: Extent) -> Found:
    """The error cells of a sheet. `extent` is told of every value."""
    found: Found = {}
    row = 0
    for kind, start in _records(data):
        if kind == _ROW:
            (row,) = unpack_from("<I", data, start)
        elif kind in _VALUES:
            (column,) = unpack_from("<I", data, start)
            extent.reach(row, column)
            if kind in _ERRORS:
                found[row, column] = ERROR_CODES.get(data[start + 8], "#ERROR!")
    return found


def _records(data: bytes) -> Iterator[tuple[int, int]]:
    """Each record's kind, and where its content starts."""
    at = 0
    while at < len(data):
        kind, at = _short_number(data, at)
        size, at = _short_number(data, at)
        yield kind, at
        at += size


def _short_number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte; the eighth says that another follows."""
    number = shift = 0
    while data[at] > 127:
        number, shift, at = number | (data[at] & 127) << shift, shift + 7, at + 1
    return number | data[at] << shift, at + 1


def _text(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le"), end
