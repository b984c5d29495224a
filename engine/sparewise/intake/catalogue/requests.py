"""Orders that have been asked for and have not arrived."""

from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Floats, totals
from sparewise.choices import RequestStatus
from sparewise.intake.catalogue.items import OpenItems
from sparewise.intake.problems import ROW_LEFT_OUT
from sparewise.intake.source import Source
from sparewise.intake.tables.codes import UNKNOWN
from sparewise.sheets.inputs import REQUESTS

OPEN = (RequestStatus.AWAITING_APPROVAL, RequestStatus.APPROVED, RequestStatus.ORDERED)


@dataclass(frozen=True)
class Requests:
    """Units per item in each open status. Those dated after As of count too: nothing may be ordered twice."""

    awaiting: Floats
    approved: Floats
    ordered: Floats
    overdue: Floats


def read_requests(source: Source, items: OpenItems) -> Requests:
    table = source.table(REQUESTS)
    if not table:
        return Requests(*np.zeros((4, len(items))))
    table.warn_of_slips()
    status, owners = table["Status"], items.codes.match(table, "Item")
    closed = (status == RequestStatus.RECEIVED) | (status == RequestStatus.REJECTED)
    counts = ~closed & (owners != UNKNOWN)
    for row, place, text in table.faults():
        if not closed[row]:
            items.hold(int(owners[row]), place, text)
            counts[row] = False
    unknown = ~closed & (owners == UNKNOWN) & (table["Item"] != None)  # noqa: E711
    table.warn_each(unknown, "Item", "This item is on neither Items nor Consumption. Mend its number.", ROW_LEFT_OUT)

    lead_time = items.filled("Lead time (days)", source.settings.default_lead_time_days)[owners]
    overdue = counts & (table["Date"] + lead_time < source.settings.as_of.toordinal())
    table.warn_each(
        overdue,
        "Status",
        "This request is overdue: its lead time has passed. Chase it, or mark it Received or Rejected.",
        "It still counts as stock on its way.",
    )
    groups = [*(counts & (status == each) for each in OPEN), overdue]
    requests = Requests(*(totals(owners[rows], table["Quantity"][rows], len(items)) for rows in groups))
    unexplained = (items.filled("On order", 0) - requests.ordered)[owners]
    table.warn_each(
        counts & (status != RequestStatus.ORDERED) & (table["Quantity"] > 0) & (table["Quantity"] == unexplained),
        "Status",
        "Items shows just this quantity under On order. If that is this request, mark it Ordered.",
        "Both count as stock on its way.",
    )
    return requests
