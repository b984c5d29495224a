"""Dates that show an input to be out of step with the others."""

import re
from dataclasses import replace
from datetime import date, timedelta

from sparewise.files.tables import SheetCopy
from sparewise.intake.catalogue.consumption import Consumption
from sparewise.intake.cells.dates import month_end, month_name, month_number
from sparewise.intake.settings import setting_place
from sparewise.intake.source import Source
from sparewise.sheets.layout import SIMULATED, START

OLD_AFTER_DAYS = 14
CHOSEN_ON = "This one was chosen on "
# Balances are often run off a day or two before the month is closed.
EARLY_COUNT_DAYS = 3


def warn_of_stale_inputs(source: Source, consumption: Consumption) -> None:
    settings, stock_day = source.settings, source.settings.stock_as_of
    later_use = [month for month in consumption.later_months if month > month_number(settings.as_of)]
    if stock_day and stock_day > settings.as_of:
        sign = f"the stock figures are of {stock_day}"
    elif later_use:
        sign = f"Consumption runs to {month_name(later_use[-1])}"
    else:
        sign = f"today is {date.today()}" if _was_left_behind(source) else ""
    if sign:
        text = f"As of is {settings.as_of}, but {sign}. Clear As of to plan for today."
        source.problems.warn(setting_place(source.settings_table, "As of"), text, "The plan is for that old date.")
    if stock_day and (month_end(consumption.last_month) - stock_day).days > EARLY_COUNT_DAYS:
        source.problems.warn(
            setting_place(source.settings_table, "Stock as of"),
            f"The stock figures of {stock_day} are older than the consumption, which runs to the end of "
            f"{month_name(consumption.last_month)}. Import new balances, or update On hand and Stock as of.",
            "What was used since still counts as on hand, so too little may be ordered.",
        )


def with_as_of_noted(source: Source, settings: SheetCopy) -> SheetCopy:
    """A copy keeps an As of that was given for one run. It is meant for now, but not for ever."""
    if not source.is_overridden("As of"):
        return settings
    cells, (name, _, meaning) = settings.cells.copy(), settings.columns
    cells[cells[:, name] == "As of", meaning] += f" {CHOSEN_ON}{date.today()}."
    return replace(settings, cells=cells)


def _was_left_behind(source: Source) -> bool:
    """A date given for this run or lately is meant, and so is the example's. One on the sheet is easily forgotten."""
    start, table, lately = source.book.get(START), source.settings_table, date.today() - timedelta(OLD_AFTER_DAYS)
    if source.settings.as_of >= lately or source.is_overridden("As of") or (start and (start.cells == SIMULATED).any()):
        return False
    notes = " ".join(filter(None, table["What it means"])) if table else ""
    return all(day < lately.isoformat() for day in re.findall(rf"{CHOSEN_ON}([\d-]+)", notes))
