"""Reading CSV and other delimited text."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from sparewise.arrays import Integers
from sparewise.errors import SparewiseError
from sparewise.files.grid import FORMULA_STARTS, Cells, Grid, as_cells
from sparewise.files.limits import refuse_too_many_cells, refuse_too_many_rows

DELIMITERS = ("\t", ";", "|", ",")
_GUARDED = tuple(f"'{start}" for start in FORMULA_STARTS)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Rows are turned into arrays a few at a time, so that the garbage collector never has many to look at.
_ROWS_AT_ONCE = 256
_LONG_TEXT = 2_000_000


def decode(data: bytes, path: Path) -> tuple[str, str | None]:
    """The text, and a word of doubt if its encoding had to be guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:4000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    doubt = None
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise SparewiseError(f"{path} is cut short or damaged: export it again.") from None
        text, doubt = _decode_legacy(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:4000]):
        raise SparewiseError(f"{path} is neither a workbook nor a table of text: save it as .xlsx or CSV.")
    return text, doubt


def _decode_legacy(data: bytes) -> tuple[str, str | None]:
    """Western text has its accents one or two at a time; longer runs mean another alphabet."""
    nearly = data.decode("utf-8", "replace")
    if 2 * nearly.count("\ufffd") < len(nearly) - len(nearly.encode("ascii", "ignore")):
        return nearly, "The file is UTF-8, but some of its letters are damaged. Export it again."
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        best = from_bytes(data).best()
        encoding = best.encoding if best else "latin-1"
        return data.decode(
            encoding, "replace"
        ), f"The file was taken to be in {encoding}. Save it as CSV UTF-8 to be sure."
    return data.decode("cp1252"), None


def read_delimited(name: str, text: str, path: Path, doubt: str | None = None) -> Grid:
    declared = re.match(r'"?sep=(.)"?[ \t,;]*(\r\n?|\n)', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _likeliest_delimiter(text[:50_000])
    cells = _read_quoted(text, delimiter, path)
    if cells is None or _swallows_rows(cells, text, delimiter):
        # A stray quote, as in 12" pipe, must not swallow the rows after it.
        cells = _gather((_split(line, delimiter) for line in _lines(text.encode("utf-8", "replace"))), path)
    _refuse_if_cut_short(cells, text, path)
    if "'" in text and any(guarded in text for guarded in _GUARDED):
        unguard = np.frompyfunc(lambda cell: cell[1:] if cell and cell.startswith(_GUARDED) else cell, 1, 1)
        cells = unguard(cells)
    return Grid(name, cells, delimiter, doubt)


def _read_quoted(text: str, delimiter: str, path: Path) -> Cells | None:
    """None where a quote is out of place."""
    data = text.encode("utf-8", "replace")
    rows = csv.reader(_lines(data), delimiter=delimiter, strict=True, skipinitialspace=True)
    try:
        if len(text) <= _LONG_TEXT or delimiter not in DELIMITERS or "\0" in text:
            return _gather(rows, path)
        plain = b'"' not in data and (b"\r" not in data or data.count(b"\r") == data.count(b"\r\n"))
        if plain and (even := _even_widths(data, delimiter)) is not None:
            # pandas objects to a longer row, and without one there can be no shorter.
            with suppress(pd.errors.ParserError):
                return _read_long(data, delimiter, even, path)
        widths = _widths_unquoted(data, delimiter) if plain else np.fromiter(map(len, rows), np.int64)
        return _read_long(data, delimiter, widths, path)
    except csv.Error:
        return None


def _even_widths(data: bytes, delimiter: str) -> Integers | None:
    """The first row's width for every row, if the count of delimiters allows it."""
    rows, in_first = data.count(b"\n") + (not data.endswith(b"\n")), data.count(delimiter.encode(), 0, data.find(b"\n"))
    return np.full(rows, in_first + 1) if in_first and data.count(delimiter.encode()) == rows * in_first else None


def _widths_unquoted(data: bytes, delimiter: str) -> Integers:
    """With no quotes, each line is a row and each delimiter starts a cell."""
    codes = np.frombuffer(data if data.endswith(b"\n") else data + b"\n", np.uint8)
    ends = np.flatnonzero(codes == ord("\n"))
    delimiters = np.diff(np.searchsorted(np.flatnonzero(codes == ord(delimiter)), ends), prepend=0)
    lengths = np.diff(ends, prepend=-1) - 1 - (codes[ends - 1] == ord("\r"))
    return np.where(lengths > 0, delimiters + 1, 0)


def _read_long(data: bytes, delimiter: str, widths: Integers, path: Path) -> Cells:
    """pandas makes a repeated cell only once, which saves gigabytes, but cannot tell a missing cell from a blank."""
    refuse_too_many_rows(len(widths), path)
    refuse_too_many_cells(len(widths), int(widths.max()), path)
    columns = np.arange(widths.max())
    # The first row sets the width for pandas, so one of the full width goes before any that is narrower.
    added = widths[0] < max(len(columns), 2)
    frame = pd.read_csv(
        io.BytesIO(f"{delimiter.join(map(str, columns))}\n".encode() + data if added else data),
        sep=delimiter,
        header=0 if added else None,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
    )
    cells: Cells = frame.to_numpy(copy=True)
    short = np.flatnonzero(widths < len(columns))
    cells[short] = np.where(columns < widths[short, None], cells[short], None)  # type: ignore[call-overload]
    return cells


def _swallows_rows(cells: Cells, text: str, delimiter: str) -> bool:
    """Two ditto marks on different lines pass for the quotes round one cell, which then holds a row's delimiters."""
    if '"' not in text or len(cells) >= text.count("\n") + (not text.endswith("\n")):
        return False
    least = max(cells.shape[1] - 1, 1)
    return any(
        cell and "\n" in cell and cell.count(delimiter) >= least and _is_cut(cell, delimiter)
        for cell in cells.ravel().tolist()
    )


def _is_cut(cell: str, delimiter: str) -> bool:
    return cell.startswith((delimiter, "\r", "\n")) or f"{delimiter} " not in cell


def _lines(data: bytes) -> Iterator[str]:
    # StringIO would hold four bytes for each character.
    return io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, strict=True), [])
    except csv.Error:
        return line.rstrip("\r\n").split(delimiter)


def _likeliest_delimiter(sample: str) -> str:
    """The one that gives the most cells in rows of equal width. Commas also stand in numbers, so they count less."""
    lines = sample.splitlines()[:80]

    def cells_in_even_rows(delimiter: str) -> float:
        widths = Counter(len(_split(line, delimiter)) for line in lines)
        most = max((width * count for width, count in widths.items() if width > 1), default=0)
        return most * (0.7 if delimiter == "," else 1)

    best = max(DELIMITERS, key=cells_in_even_rows)
    return best if cells_in_even_rows(best) else ","


def _gather(rows: Iterator[list[str]], path: Path) -> Cells:
    blocks, height, width = [], 0, 0
    while block := list(islice(rows, _ROWS_AT_ONCE)):
        height, width = height + len(block), max(width, *map(len, block))
        refuse_too_many_cells(height, width, path)
        blocks.append(as_cells(block))
    cells = np.empty((height, width), dtype=object)
    for number, array in enumerate(blocks):
        cells[number * _ROWS_AT_ONCE :][: len(array), : array.shape[1]] = array
    return cells


def _refuse_if_cut_short(cells: Cells, text: str, path: Path) -> None:
    if len(cells) > 3 and not text.endswith(("\n", "\r")):
        *before, last = (sum(cell is not None for cell in row) for row in cells[-4:])
        footer = re.match(r"[\s|]*(total|\*|--)", text[text.rfind("\n") + 1 :], re.IGNORECASE)
        if len(set(before)) == 1 and 1 < last < before[0] and not footer:
            raise SparewiseError(
                f"{path} stops in the middle of row {len(cells)}, so it is cut short: export it again."
            )
