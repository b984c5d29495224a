"""Dates that show an input to be out of step with the others."""

from datetime import date

from sparewise.intake.catalogue.consumption import Consumption
from sparewise.intake.cells.dates import month_end, month_name, month_number
from sparewise.intake.settings import setting_place
from sparewise.intake.source import Source
from sparewise.sheets.layout import SIMULATED, START

OLD_AFTER_DAYS = 14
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


def _was_left_behind(source: Source) -> bool:
    """A date given for this one run is meant, and so is the example's. One on the sheet is easily forgotten."""
    start, as_of = source.book.get(START), source.settings.as_of
    if (date.today() - as_of).days <= OLD_AFTER_DAYS or (start and (start.cells == SIMULATED).any()):
        return False
    return not source.is_overridden("As of")
