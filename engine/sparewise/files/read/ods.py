"""OpenDocument spreadsheets.

calamine lays out every sheet of one as it opens it, and reads errors as blanks. Guarding against both takes a
full pass over the XML, so that pass does the reading.
"""

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from sparewise.files.grid import NOT_CALCULATED, Grid, Readers
from sparewise.files.limits import Extent
from sparewise.files.read.damage import damaged

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHEET, _ROW, _TYPE = f"{_TABLE}table", f"{_TABLE}table-row", f"{_OFFICE}value-type"
_ACROSS, _DOWN = f"{_TABLE}number-columns-repeated", f"{_TABLE}number-rows-repeated"


def open_ods(package: ZipFile, path: Path) -> Readers:
    readers: Readers = {}
    rows: list[list[Any]] = []
    top, extent = 0, Extent("")
    with package.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if element.tag == _SHEET and event == "start":
                rows, top, extent = [], 0, Extent(element.get(f"{_TABLE}name", ""))
                readers[extent.name] = partial(Grid.of, extent.name, rows)
            elif element.tag == _ROW and event == "end":
                count = int(element.get(_DOWN, 1))
                if cells := _cells(element, top + count - 1, extent):
                    rows += [[]] * (top - len(rows)) + [cells] * count
                top += count
                element.clear()
    if not readers:
        raise damaged(path)
    return readers


def _cells(row: Element, number: int, extent: Extent) -> list[Any]:
    cells: list[Any] = []
    left = 0
    for cell in row:
        count, value = int(cell.get(_ACROSS, 1)), _value(cell)
        if value is not None:
            extent.reach(number, left + count - 1)
            cells += [None] * (left - len(cells)) + [value] * count
        left += count
    return cells


def _value(cell: Element) -> Any:
    kind = cell.get(_TYPE)
    if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
        value: Any = float(number)
    elif kind == "date":
        value = _date(cell.get(f"{_OFFICE}date-value", ""))
    elif kind == "boolean":
        value = cell.get(f"{_OFFICE}boolean-value") == "true"
    else:
        value = None
    formula = f"{_TABLE}formula" in cell.attrib
    if value is not None and not formula:
        return value
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs)) or cell.get(f"{_OFFICE}string-value")
    # Older programs store an error as the number 0, and show it only in the text.
    if cell.get(_CALC_TYPE) == "error" or (formula and not value and text and text.startswith(("#", "Err:"))):
        return text if text and text.startswith("#") else "#ERROR!"
    if formula and value is None and not paragraphs and text is None:
        return NOT_CALCULATED
    return text or None if value is None else value


def _date(text: str) -> datetime | str:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return text


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
