"""Trying the installed add-in in Excel itself, on the example."""

import os
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import xlwings as xw

import sparewise
from sparewise.errors import SparewiseError

PATIENCE_SECONDS = 120


def excel_is_present() -> bool:
    if os.name != "nt":
        return Path("/Applications/Microsoft Excel.app").exists()
    import winreg

    try:
        winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID")  # type: ignore[attr-defined]
    except OSError:
        return False
    return True


def run(addin: Path) -> str:
    """Works in an Excel of its own, so the user's open workbooks are not touched. Raises if it fails."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, xw.App(visible=True, add_book=False) as app:
        example = Path(folder, "sparewise-self-test.xlsx")
        sparewise.new_workbook(example, example=True)
        if sys.platform == "win32":
            # An Excel started by a program skips its start-up folder.
            app.books.open(str(addin))
        return try_workbook(app.books.open(str(example)), formulas=sys.platform == "win32")


def try_workbook(book: xw.Book, formulas: bool) -> str:
    if formulas:
        cell = book.sheets["Formulas"].range("O1")
        cell.formula = '=BASE_STOCK({5,5,5,5},30.4375,0.95,30.4375,"Classic")'
        book.app.calculate()
        if cell.value != 10:
            raise SparewiseError(f"a formula gave {cell.options(err_to_str=True).value}, not 10.")
    first_item = book.sheets["Plan"].range("A2")
    planned = first_item.value
    first_item.value = "Not planned yet"
    book.app.macro("SparewisePress")("plan", True)
    # On macOS the macro returns at once, and Python carries on behind it.
    deadline = time.monotonic() + PATIENCE_SECONDS
    while first_item.value != planned or book.app.status_bar:
        if time.monotonic() > deadline:
            raise SparewiseError("Plan orders did not write its results.")
        time.sleep(0.5)
    return f"In Excel, {'a formula calculated and ' * formulas}Plan orders wrote its results."
