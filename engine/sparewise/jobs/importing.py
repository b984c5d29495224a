"""Import: ERP exports in; the new Items and Consumption out, with an account of what was done."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sparewise.errors import SparewiseError
from sparewise.figures import counted
from sparewise.files.tables import ResultTable, SheetCopy
from sparewise.intake.cells.dates import month_name
from sparewise.intake.edits import with_setting
from sparewise.intake.exports.batches import batches
from sparewise.intake.exports.coverage import Coverage, days_at, periods
from sparewise.intake.exports.draft import Draft
from sparewise.intake.exports.history import History
from sparewise.intake.exports.movements import read_movements
from sparewise.intake.exports.recognising import ExportTable, read_exports
from sparewise.intake.exports.stock import merge_stock
from sparewise.intake.exports.stock_date import stock_as_of
from sparewise.intake.source import Source
from sparewise.intake.tables.codes import Codes
from sparewise.intake.use.report import Report
from sparewise.jobs.outcome import Outcome, conclude
from sparewise.sheets.inputs import CONSUMPTION, ITEMS
from sparewise.sheets.results.importing import DAYS_IMPORTED, IMPORT_REPORT


@dataclass(frozen=True)
class Imported(Outcome):
    """`inputs` are the sheets that it changed. Write `tables` with them: the next Import reads the report."""

    inputs: list[SheetCopy]


def import_files(source: Source, files: Sequence[Path]) -> Imported:
    """Nothing is written. The files join `source.book.files`, so that no result is saved over one."""
    if not files:
        raise SparewiseError("Name at least one file to import.")
    codes, report = Codes(), Report()
    items, consumption = Draft(source, ITEMS, codes), Draft(source, CONSUMPTION, codes)
    # Rows on Items would hide the master data that stands beside the months.
    beside_months = not len(items.rows) and set(consumption.positions) - set(CONSUMPTION.headings)
    master = consumption if beside_months else items
    exports: list[ExportTable] = []
    for file in files:
        source.say(f"reading {file.name}")
        exports += read_exports(source, file, codes, report)
    movements = [read_movements(source, export, report) for export in exports if not export.is_stock]

    source.say("adding up the months")
    history = History(source, consumption, report)
    for batch in batches(movements, report):
        history.merge(batch)
    history.finish()
    last_day = max(days_at(history.coverage, None), default=0)
    balances = merge_stock(master, [export for export in exports if export.is_stock], movements, last_day, report)
    inputs = [items.copy(), consumption.copy()]
    if balances:
        inputs.append(with_setting(source, "Stock as of", stock_as_of(source, balances, report)))
    source.book.files.extend(files)

    headline = _headline(exports, history.imported, master.added_rows)
    outcome = conclude(headline, [_report_table(report, history.coverage)], source.problems)
    return Imported(outcome.summary, outcome.tables, outcome.problems, inputs)


def _headline(exports: Sequence[ExportTable], months: set[int], new_items: int) -> str:
    rows = sum({id(export.table.grid): len(export.table) for export in exports}.values())
    kinds = " and ".join(dict.fromkeys(export.kind for export in exports))
    sentences = [f"Read {counted(rows, 'row')} from {kinds}."]
    if months:
        span = " to ".join(dict.fromkeys(map(month_name, (min(months), max(months)))))
        sentences.append(f"Imported the consumption of {span}.")
    if new_items:
        sentences.append(f"Added {counted(new_items, 'item')}.")
    return " ".join([*sentences, f"{IMPORT_REPORT.name} says what was used and left out."])


def _report_table(report: Report, coverage: Coverage) -> ResultTable:
    days = {
        "Topic": DAYS_IMPORTED,
        "Detail": "Keep this line: it stops the next Import from counting these days twice.",
    }
    rows = [days | {"Site": site, "From": first, "To": last} for site, first, last in periods(coverage)]
    return ResultTable.of_rows(IMPORT_REPORT, [*report.rows, *rows], dtype=object)
