"""Tables in HTML, MHTML and Excel 2003 XML, which ERP systems often save under a name that ends in .xls."""

import email
import re
from contextlib import suppress
from datetime import datetime
from functools import partial
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from sparewise.errors import SparewiseError
from sparewise.files.grid import NOT_CALCULATED, Grid, Readers
from sparewise.files.limits import Extent
from sparewise.files.read.damage import damaged, refusing_damage
from sparewise.files.read.text import decode

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_MIME = re.compile(r"(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?MIME-Version:", re.IGNORECASE)
_TAG = re.compile(r"<(?:\?xml|!doctype|!--|html|head|meta|body|table|style|div|workbook)", re.IGNORECASE)


def open_markup(data: bytes, path: Path) -> Readers | None:
    """None if the file is in none of these forms."""
    start = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")
    if _MIME.match(start):
        pages = _pages(data, path)
    elif not _TAG.match(start):
        return None
    elif re.search(r"<(\w+:)?Workbook\b", start):
        with refusing_damage(path):
            sheets = ElementTree.fromstring(data).iter(f"{_SPREADSHEET}Worksheet")
        return {
            (name := sheet.get(f"{_SPREADSHEET}Name", "")): partial(_xml_grid, name, sheet, path) for sheet in sheets
        }
    else:
        pages = [_decode_page(data, None, path)]
    tables = [rows for page in pages if (rows := _html_rows(page, path))]
    if not tables:
        raise SparewiseError(f"{path} is a web page or XML file with no table in it: export it as .xlsx or CSV.")
    names = [path.stem if len(tables) == 1 else f"Sheet{number + 1}" for number in range(len(tables))]
    return {name: partial(Grid.of, name, rows) for name, rows in zip(names, tables, strict=True)}


def _pages(data: bytes, path: Path) -> list[str]:
    if b"\0" in data[:10]:
        data = decode(data, path)[0].encode()
    parts = email.message_from_bytes(data.removeprefix(b"\xef\xbb\xbf").lstrip()).walk()
    return [
        _decode_page(page, part.get_content_charset(), path)
        for part in parts
        if part.get_content_type() == "text/html" and isinstance(page := part.get_payload(decode=True), bytes)
    ]


def _decode_page(data: bytes, charset: str | None, path: Path) -> str:
    declared = re.search(rb"""charset=["']?([\w-]+)""", data[:4000])
    for encoding in ("utf-8", charset, declared and declared[1].decode()):
        if encoding and b"\0" not in data[:100]:
            with suppress(LookupError, UnicodeError):
                return data.decode(encoding)
    return decode(data, path)[0]


def _html_rows(page: str, path: Path) -> list[list[Any]]:
    parser = _Tables(Extent(path.name))
    parser.feed(page)
    if parser.open_tables > 0:
        raise damaged(path)
    return parser.rows


class _Tables(HTMLParser):
    """The rows of all the tables on a page, since a long list is often cut into several."""

    def __init__(self, extent: Extent) -> None:
        super().__init__()
        self.rows: list[list[Any]] = []
        self.open_tables, self._extent = 0, extent
        self._cell: dict[str, str | None] | None = None
        self._texts: list[str] = []
        self._covered_until: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table":
            self.open_tables += 1
            self._covered_until.clear()
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self._cell, self._texts = dict(attrs), []
        elif tag == "br":
            self._texts.append(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        self.open_tables -= tag == "table"

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._texts.append(data)

    def _end_cell(self) -> None:
        if self._cell is None:
            return
        attributes, self._cell, row = self._cell, None, self.rows[-1]
        while self._covered_until.get(len(row), 0) >= len(self.rows):
            row.append(None)
        value: Any = " ".join("".join(self._texts).split())
        # Excel keeps the number itself beside the text that it shows.
        with suppress(ValueError):
            value = float(attributes.get("x:num") or "")
        across, down = (_span(attributes.get(name)) for name in ("colspan", "rowspan"))
        self._extent.reach(len(self.rows) - 1, len(row) + across - 1)
        if down > 1:
            self._covered_until |= dict.fromkeys(range(len(row), len(row) + across), len(self.rows) + down - 1)
        row += [value, *[None] * (across - 1)]


def _span(text: str | None) -> int:
    return max(int(text[:6]), 1) if text and text.isdecimal() else 1


def _xml_grid(name: str, sheet: ElementTree.Element, path: Path) -> Grid:
    rows: list[list[Any]] = []
    top, extent = 0, Extent(name)
    with refusing_damage(path):
        for row in sheet.iter(f"{_SPREADSHEET}Row"):
            top, left = int(row.get(f"{_SPREADSHEET}Index", top + 1)), 0
            for cell in row.iterfind(f"{_SPREADSHEET}Cell"):
                left = int(cell.get(f"{_SPREADSHEET}Index", left + 1))
                if (value := _xml_value(cell)) is not None:
                    extent.reach(top - 1, left - 1)
                    rows += [[] for _ in range(top - len(rows))]
                    rows[-1] += [*[None] * (left - 1 - len(rows[-1])), value]
                left += int(cell.get(f"{_SPREADSHEET}MergeAcross", 0))
            top += int(row.get(f"{_SPREADSHEET}Span", 0))
    return Grid.of(name, rows)


def _xml_value(cell: ElementTree.Element) -> Any:
    data = cell.find(f"{_SPREADSHEET}Data")
    kind, text = (None, "") if data is None else (data.get(f"{_SPREADSHEET}Type"), "".join(data.itertext()))
    if not text and kind != "String":
        return NOT_CALCULATED if f"{_SPREADSHEET}Formula" in cell.attrib else None
    with suppress(ValueError):
        if kind in ("Number", "DateTime"):
            return float(text) if kind == "Number" else datetime.fromisoformat(text)
    return text == "1" if kind == "Boolean" else text
