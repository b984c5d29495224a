"""What each row of a list of movements is, by the best sign that the list gives."""

from sparewise.intake.cells.distinct import Distinct
from sparewise.intake.cells.words import bare
from sparewise.intake.direction.by_place import by_place
from sparewise.intake.direction.by_sign import by_sign
from sparewise.intake.direction.by_type import by_type
from sparewise.intake.direction.sorts import DONE, NOT_USE, Answers, Sort, overlaid
from sparewise.intake.use import vocabulary
from sparewise.intake.use.layouts import ODOO, MovementList
from sparewise.sheets.settings import Settings


def sort_rows(listed: MovementList, settings: Settings, answers: Answers, guessed: bool) -> Distinct:
    """A `Sort` for each row. `guessed` says that the columns are only proposed."""
    table = listed.table
    if listed.layout is ODOO or (table.has("To") and not table.has("Movement type")):
        sorts = by_place(listed, answers)
    elif table.has("Movement type"):
        sorts = by_type(listed, settings, answers)
    else:
        sorts = by_sign(listed, answers, guessed)
    if not table.has("Status"):
        return sorts
    statuses = table.texts("Status")
    for number, status in enumerate(statuses.cells):
        if status:
            sort = _of_status(status, len(statuses.cells) == 1).given(answers)
            sorts = overlaid(sorts, (statuses.numbers == number) & (sort.means != DONE), sort)
    return sorts


def _of_status(status: str, only_one: bool) -> Sort:
    label, options = f"Status {status}", (DONE, NOT_USE)
    if bare(status) in vocabulary.CANCELLED | vocabulary.WAITING:
        return Sort(label, NOT_USE, None, options)
    if bare(status) in vocabulary.DONE or (only_one and not vocabulary.tells_of_receipts(status)):
        return Sort(label, DONE, None, options)
    return Sort(label, None, "It is not known which statuses mean that the stock has moved.", options)
