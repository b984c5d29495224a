"""Naming each item whose position may be wrong, because a date is missing or a step was forgotten."""

from collections.abc import Iterator

import numpy as np

from sparewise.arrays import Floats, totals
from sparewise.figures import exact
from sparewise.intake.catalogue.reading import Catalogue
from sparewise.intake.problems import Problem
from sparewise.planning.supply.counting import Counts, stock_day_of
from sparewise.planning.supply.overlap import USUAL_WAIT_DAYS

# Stock figures are seldom older than this, and few deliveries are later than the second.
STOCK_AGE_DAYS, LATENESS_DAYS = 45, 180
ON_ITS_WAY = "It still counts as stock on its way."


def doubts(catalogue: Catalogue, counts: Counts) -> list[Problem]:
    checks = (_figures_that_differ, _deliveries_in_doubt, _forgotten_steps)
    return [problem for check in checks for problem in check(catalogue, counts)]


def unexplained_on_order(catalogue: Catalogue, counts: Counts) -> Floats:
    """For each request, what the ERP has of its item on order that no request accounts for."""
    item = catalogue.requests.item
    explained = totals(item, counts.overlap.inside * ~counts.erp.linked, len(catalogue))
    return (counts.overlap.figure - explained).round(9)[item]


def _figures_that_differ(catalogue: Catalogue, counts: Counts) -> Iterator[Problem]:
    requests, overlap, erp, items = catalogue.requests, counts.overlap, counts.erp, catalogue.items
    ours = totals(requests.item, overlap.then * (overlap.in_doubt | overlap.earlier), len(catalogue))
    counted = totals(requests.item, counts.by_request * requests.ordered, len(catalogue)) + counts.other
    counted += totals(erp.purchases.item, counts.by_purchase, len(catalogue))
    lines = np.flatnonzero(overlap.in_doubt)
    for line in lines[np.unique(requests.item[lines], return_index=True)[1]].tolist():
        item = requests.item[line]
        if catalogue.settings.stock_as_of is None:
            remedy = "Fill in Stock as of on Settings, and Ordered on and Received here."
        else:
            remedy = "Fill in Ordered on and Received here, or import newer balances."
        yield requests.warning(
            line,
            "Quantity",
            f"Requests has {exact(ours[item])} of {items['Item'][item]} on order and your ERP has "
            f"{exact(overlap.figure[item])}. The dates cannot tell whether those are the same order. {remedy}",
            f"{exact(counted[item])} count as on order.",
        )
    purchases = erp.purchases
    then = (purchases.open + purchases.late) * ~(purchases.ordered_on > stock_day_of(catalogue))
    listed, now = (totals(purchases.item, amounts, len(catalogue)).round(9) for amounts in (then, purchases.open))
    written = items["On order"]
    text = "On order differs from this item's open lines on Purchase orders. Bring both from the same day."
    differs = erp.has_open_lines & ~np.isnan(written) & (written != listed) & (written != now)
    yield from items.warnings(differs, "On order", text, "The lines on Purchase orders count.")


def _deliveries_in_doubt(catalogue: Catalogue, counts: Counts) -> Iterator[Problem]:
    """Whether On hand includes a delivery can only be told from two dates."""
    requests, erp, as_of = catalogue.requests, counts.erp, catalogue.settings.as_of.toordinal()
    stock_day, included = stock_day_of(catalogue), "On hand is taken to include it."
    placed = np.fmax(requests.ordered_on, requests.requested_on)
    latest = np.fmax(requests.due, placed + catalogue.lead_time_days[requests.item]) + LATENESS_DAYS
    came, undated = requests.received > requests.late, np.isnan(requests.received_on)
    if np.isnan(stock_day):
        recent = np.where(undated, latest, requests.received_on + STOCK_AGE_DAYS) >= as_of
        text = "There is no telling whether On hand includes this delivery. Fill in Stock as of on Settings."
        yield from requests.warnings(came & recent, "Status", text, included)
        return
    # What the ERP still showed on order is in the position either way.
    shown = erp.linked | (erp.has_figure[requests.item] & (requests.ordered_on < stock_day))
    text = "There is no telling whether On hand includes this delivery. Fill in Received on."
    yield from requests.warnings(
        came & undated & ~shown & (latest > stock_day) & (stock_day < as_of), "Received on", text, included
    )
    missing = came & ~shown & (requests.received_on == stock_day)
    missing &= catalogue.items.filled("On hand", 0.0)[requests.item] < requests.received
    text = "This came on the day that the stock was counted, and On hand is less. If it came after, add it there."
    yield from requests.warnings(missing, "Received on", text, included)
    text = "Your ERP no longer had this on order on Stock as of. If it had come by then, mend Received on."
    yield from requests.warnings(counts.unexpected, "Received on", text, "It was added to On hand.")


def _forgotten_steps(catalogue: Catalogue, counts: Counts) -> Iterator[Problem]:
    requests, erp, settings = catalogue.requests, counts.erp, catalogue.settings
    as_of, stock_day, lead_time = (
        settings.as_of.toordinal(),
        stock_day_of(catalogue),
        catalogue.lead_time_days[requests.item],
    )
    waiting = ~requests.ordered & (requests.open > 0)
    unexplained = unexplained_on_order(catalogue, counts)
    # Of a request made on the day of the figures, only the very same quantity is a sign.
    older = requests.requested_on < np.fmin(stock_day, as_of)
    shown = waiting & ~counts.overlap.after_figure
    shown &= np.where(older, requests.open <= unexplained, requests.open == unexplained)
    text = "Your ERP has as much on order. If that is this request, mark it Ordered, with the day it was ordered."
    yield from requests.warnings(shown, "Status", text, "Both count as stock on its way.")
    patience = np.minimum(lead_time, settings.approval_days + USUAL_WAIT_DAYS)
    text = "This request is overdue: it is still not marked Ordered. Mark it, or reject it."
    yield from requests.warnings(
        waiting & ~shown & (requests.requested_on + patience < as_of), "Status", text, ON_ITS_WAY
    )

    due = np.where(
        np.isnan(requests.due), np.fmax(requests.ordered_on, requests.requested_on) + lead_time, requests.due
    )
    text = "This is not due yet, but your ERP has none of it on order. Mark it Received, or enter the order there."
    vanished = counts.unmarked & ~erp.linked & (due > stock_day)
    yield from requests.warnings(vanished, "Status", text, "It does not count, so it may be ordered again.")
    beyond = erp.by_group(counts.by_purchase) - totals(erp.request_group, requests.open, len(erp.group_item))
    closed_here = requests.ordered & (requests.open < requests.quantity)
    asked = totals(erp.request_group, requests.quantity, len(erp.group_item))
    lingers = (
        erp.linked
        & closed_here
        & ((beyond.round(9) > 0) & (erp.by_group(erp.purchases.quantity) <= asked))[erp.request_group]
    )
    text = "Purchase orders has more of this order open than this line has. Bring that sheet up to date."
    yield from requests.warnings(lingers, "Status", text, ON_ITS_WAY)
    cancelled = requests.rejected & requests.ordered & ~erp.linked & ~(requests.rejected_on < stock_day)
    cancelled &= (counts.overlap.cancelled == 0) & (unexplained > 0) & (due + LATENESS_DAYS > as_of)
    text = "This order was cancelled, but your ERP's figure may still hold it. Import newer balances."
    yield from requests.warnings(cancelled, "Status", text, "The ERP's figure counts.")
