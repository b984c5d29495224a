"""Import as the command line does it, and exports as ERP systems write them."""

from datetime import date, timedelta
from itertools import count
from pathlib import Path

import sparewise
from sparewise.files.grid import Book, Grid
from sparewise.files.read.opening import open_input
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.cells.dates import month_name
from sparewise.intake.exports.reading import Reply
from sparewise.intake.source import Source
from sparewise.jobs.importing import import_files
from sparewise.sheets.results.importing import IMPORT_REPORT
from tests.support.file_forms import delimited, saved

AS_OF = "2026-06-10"
MB51 = ["Material", "Plant", "Movement Type", "Material Document", "Item", "Posting Date", "Quantity"]
_numbers = count(4_900_000_000)


class Store:
    """A workbook that is imported into again and again. It stays in memory, as an open one does."""

    def __init__(self, settings=None, **sheets):
        self.settings = {"As of": AS_OF, **(settings or {})}
        self.grids = {name.capitalize(): Grid.of(name.capitalize(), rows) for name, rows in sheets.items()}

    def source(self):
        book = Book()
        for grid in self.grids.values():
            book.put(grid)
        return Source(book, self.settings)

    def take(self, *exports, confirm=False, means=None):
        """Each export is a path, or rows to save as CSV."""
        files = [
            each if isinstance(each, Path) else saved(delimited(each), f"export{number}.csv")
            for number, each in enumerate(exports)
        ]
        self.last = import_files(self.source(), files, Reply(means or {}, confirm))
        self.grids |= {copy.name: Grid(copy.name, copy.cells) for copy in self.last.inputs}
        self.grids |= {table.sheet.name: Grid.of(table.sheet.name, table.rows()) for table in self.last.tables}
        return self

    def rows(self, sheet):
        return self.grids[sheet].cells.tolist()

    def column(self, sheet, heading):
        headings, *rows = self.rows(sheet)
        return {row[0]: row[headings.index(heading)] for row in rows}

    @property
    def used(self):
        return months_used(self.source())

    @property
    def report(self):
        return "\n".join(" | ".join(map(str, row[:4])) for row in self.rows(IMPORT_REPORT.name))

    @property
    def problems(self):
        return "\n".join(f"{problem} {problem.effect}" for problem in self.last.problems)


def months_used(source):
    """What a plan would see: each item's use by month, None where it is left out. A held item has "held"."""
    catalogue = read_catalogue(source)
    names = [month_name(catalogue.consumption.first_month + at) for at in range(catalogue.history.shape[1])]
    return {
        item: {name: None if used != used else used for name, used in zip(names, row, strict=True)} if sound else "held"
        for item, row, sound in zip(
            catalogue.items.codes.names, catalogue.history.tolist(), catalogue.items.sound, strict=True
        )
    }


def lines(text, separator=","):
    """Rows, from a table that is written with a line for each."""
    return [[cell or None for cell in line.strip().split(separator)] for line in text.strip().splitlines()]


def import_into(book, *files, out="new.xlsx"):
    sparewise.import_files(files, into=book, settings={"As of": AS_OF}).save(out)
    return Source(open_input(Path(out)), {"As of": AS_OF})


def mb51(*moves):
    """Each move is an item, a date, a quantity, and perhaps a movement type and a plant."""
    rows = [(*move, *(261, "1000")[len(move) - 3 :]) for move in moves]
    return [MB51, *([item, plant, kind, next(_numbers), 1, day, units] for item, day, units, kind, plant in rows)]


def daily(first, last, item="A", plant="1000"):
    """Two like issues of one unit on every day, so that a month's right total is twice its days."""
    first, last = date.fromisoformat(f"2026-{first}"), date.fromisoformat(f"2026-{last}")
    days = [first + timedelta(step) for step in range((last - first).days + 1)]
    return [MB51, *([item, plant, 261, f"49{day:%m%d}", line, day, -1] for day in days for line in (1, 2))]
