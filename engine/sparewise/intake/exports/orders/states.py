"""Whether each line of a list of purchase orders is open, delivered or cancelled."""

from datetime import date

import numpy as np

from sparewise.intake.cells.distinct import Distinct
from sparewise.intake.cells.words import bare
from sparewise.intake.direction.sorts import CANCELLED, DELIVERED, OPEN, ORDER_STATES, Answers, Sort, overlaid
from sparewise.intake.tables.table import Table
from sparewise.intake.use import vocabulary

_STATES = {
    word: state
    for state, words in (
        (CANCELLED, vocabulary.CANCELLED),
        (OPEN, vocabulary.ON_ORDER),
        (DELIVERED, vocabulary.DELIVERED),
    )
    for word in words
}
_UNTICKED = ("", "no", "n", "false", "0", "nein", "non", "nao")
# A list with older lines than this is more likely a history than a list of what is open.
LONG_OVERDUE = 90


def order_states(table: Table, answers: Answers, as_of: date) -> Distinct:
    """A `Sort` for each line. One that is open counts for what its quantities leave open, which may be nothing."""
    by_quantity = table.has("Received") or table.has("Open quantity")
    statuses = table.texts("Status")
    doubt = "It is not known which statuses mean that a line is still to come."
    unstated = Sort("Every line", OPEN, _history_doubt(table, by_quantity, as_of), ORDER_STATES).given(answers)
    sorts = Distinct(
        [
            Sort(f"Status {status}", state, None if state else doubt, ORDER_STATES).given(answers)
            if status
            else unstated
            for status in statuses.cells
            for state in [_STATES.get(bare(status or ""))]
        ],
        statuses.numbers,
    )
    if not by_quantity:
        stated = statuses.where([status is not None for status in statuses.cells])
        sorts = overlaid(
            sorts, ~stated & ~np.isnan(table["Received on"]), Sort("A line with a day received", DELIVERED)
        )
    for heading, state in (("Completed", DELIVERED), ("Deleted", CANCELLED)):
        marks = table.texts(heading)
        ticked = marks.where([bare(mark or "") not in _UNTICKED for mark in marks.cells])
        sorts = overlaid(sorts, ticked, Sort(f"A line marked as {heading.lower()}", state))
    return sorts


def _history_doubt(table: Table, by_quantity: bool, as_of: date) -> str | None:
    due = np.where(np.isnan(table["Due"]), table["Ordered on"], table["Due"])
    if by_quantity or table.has("Received on") or not (due < as_of.toordinal() - LONG_OVERDUE).any():
        return None
    return (
        "It does not say what was delivered, and some lines are old. If any has come, export the quantity received too."
    )
