"""The Suppliers sheet: stated against measured lead times."""

import numpy as np

from sparewise.files.tables import ResultTable
from sparewise.planning.supply.lead_times import LeadTimes
from sparewise.sheets.results.orders import SUPPLIERS
from sparewise.stock.lead_times import gamma_quantile

# With fewer deliveries than this, the slowest one in twenty has probably not been seen.
ENOUGH_TO_COUNT = 40


def suppliers_table(lead_times: LeadTimes) -> ResultTable:
    lines = lead_times.record.groupby("supplier")
    sums, means, slow = lines.sum(), lines.mean(), lines["days"].quantile(0.95)
    variance = np.maximum(means["square"] - means["days"] ** 2, 0).where(lines.size() > 1)
    fitted = gamma_quantile(means["days"].to_numpy(), variance.to_numpy(), 0.95)
    columns = {
        "Supplier": sums.index,
        "Deliveries": sums["delivered"],
        "On time": sums["on_time"] / sums["judged"],
        "Lead time stated": means["stated"],
        "Lead time measured": means["days"],
        "Spread (days)": np.sqrt(variance),
        "Lead time (95%)": slow.where(sums["delivered"] >= ENOUGH_TO_COUNT, fitted),
        "Open lines": lines.size() - sums["delivered"],
    }
    shown = np.flatnonzero(sums["delivered"] > 0)
    return ResultTable.of(SUPPLIERS, {heading: np.asarray(column)[shown] for heading, column in columns.items()})
