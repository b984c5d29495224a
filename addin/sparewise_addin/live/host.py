"""Calls to the add-in's own macros, in vba/SparewiseHost.bas."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import xlwings as xw

from sparewise.crashes import log
from sparewise.errors import SparewiseError
from sparewise.files.grid import address, column_letters, sheet_key
from sparewise.files.tables import ResultTable
from sparewise.sheets import look
from sparewise.sheets.layout import Sheet
from sparewise_addin.live.reading import sheets_by_key


def refuse_if_protected(workbook: xw.Book, names: Iterable[str]) -> None:
    """Each of these sheets must be open to writing, or to being added."""
    sheets, is_protected = sheets_by_key(workbook), workbook.app.macro("SparewiseIsProtected")
    for name in names:
        sheet = sheets.get(sheet_key(name))
        if sheet is None and is_protected(workbook.name, ""):
            raise SparewiseError(
                f"The workbook's structure is protected, so the {name} sheet cannot be added and nothing was changed. "
                "Turn off Protect Workbook, and press the button again."
            )
        if sheet is not None and is_protected(workbook.name, sheet.name):
            raise SparewiseError(
                f"The {name} sheet is protected, or the workbook is read-only, so nothing was changed. Right-click "
                "the tab, choose Unprotect Sheet, and press the button again."
            )


def is_protected(sheet: xw.Sheet) -> bool:
    return bool(sheet.book.app.macro("SparewiseIsProtected")(sheet.book.name, sheet.name))


def choose_files(app: xw.App, title: str) -> list[Path]:
    return [Path(name) for name in str(app.macro("SparewiseChooseFiles")(title) or "").splitlines()]


def confirm(app: xw.App, question: str, title: str) -> bool:
    return bool(app.alert(question, f"Sparewise: {title}", buttons="yes_no") == "yes")


def ask(app: xw.App, question: str, title: str, suggestion: str) -> str:
    """Empty if the user cancels."""
    return str(app.macro("SparewiseAsk")(question, f"Sparewise: {title}", suggestion) or "")


def shown_rows(sheet: xw.Sheet, selected: bool) -> list[int] | None:
    """The rows in use, from 0, that are not hidden; or only those of them that are selected."""
    numbers = _if_installed(sheet.book.app.macro("SparewiseShownRows"), sheet.book.name, sheet.name, selected)
    return None if numbers is None else [int(number) - 1 for number in str(numbers).split()]


def break_pages(sheet: xw.Sheet, rows: Iterable[int]) -> None:
    numbers = " ".join(str(row + 1) for row in rows)
    _if_installed(sheet.book.app.macro("SparewiseBreakPages"), sheet.book.name, sheet.name, numbers)


def _if_installed(macro: Callable[..., Any], *arguments: object) -> Any:
    """An add-in that an earlier release installed lacks the newer macros, and its buttons must still work."""
    try:
        return macro(*arguments)
    except Exception as error:
        log(f"The add-in may be out of date: {error!r}")
        return None


def show_all_rows(sheet: xw.Sheet) -> None:
    sheet.book.app.macro("SparewiseShowAllRows")(sheet.book.name, sheet.name)


def set_up_page(sheet: xw.Sheet, layout: Sheet, colour: str) -> None:
    """Tab colour, frozen panes and printing. xlwings has freeze_panes, but not for desktop Excel."""
    blue_green_red = int.from_bytes(bytes.fromhex(colour[1:]), "little")
    printed = f"$A:${column_letters(layout.printed_columns - 1)}" if layout.printed_columns else ""
    sheet.book.app.macro("SparewiseSetUpPage")(
        sheet.book.name, sheet.name, blue_green_red, layout.frozen_columns, printed
    )


def show(sheet: xw.Sheet) -> None:
    """Bring a sheet to the front, unless the user has hidden it."""
    sheet.book.app.macro("SparewiseShow")(sheet.book.name, sheet.name)


def name_cells(sheet: xw.Sheet, name: str, rows: int) -> None:
    sheet.book.app.macro("SparewiseNameCells")(sheet.book.name, sheet.name, name, f"$A$2:$B${rows + 1}")


def draw_charts(sheet: xw.Sheet, table: ResultTable, tables: Mapping[str, ResultTable]) -> None:
    """In place of the ones drawn last time. The user's own charts stay."""
    sheet.book.app.macro("SparewiseClearCharts")(sheet.book.name, sheet.name)
    for number, chart in enumerate(table.charts):
        first, last, x, y = chart.cells(tables[chart.data.name])
        row, column, beside = table.chart_corner(number)
        sheet.book.app.macro("SparewiseAddChart")(
            *(sheet.book.name, sheet.name, table.chart_name(number), chart.kind),
            *(address(row, column), beside * (look.CHART_WIDTH + 10), look.CHART_WIDTH, look.CHART_HEIGHT),
            chart.data.name,
            f"{address(first, x)}:{address(last, x)}",
            f"{address(first, y)}:{address(last, y + len(chart.series) - 1)}",
            *(chart.title, chart.x_title or chart.x, chart.y_title, chart.x_format, chart.y_format),
        )
