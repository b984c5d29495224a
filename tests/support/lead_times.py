"""A simulated store whose suppliers' lead times are drawn from those of real suppliers."""

import numpy as np
import pandas as pd

import sparewise

AS_OF, REVIEW_DAYS, MONTH = pd.Timestamp("2026-07-01"), 30, 30.4375
ITEMS_EACH, ORDERS_EACH, DRAWS = 10, 8, 4000


def real_lead_times(reference):
    """By supplier, for those with at least 30 deliveries, in the order of ordering."""
    lines = pd.read_csv(reference / "orders/scms/purchase-orders.csv", parse_dates=["Ordered on", "Received on"])
    lines = lines.assign(days=(lines["Received on"] - lines["Ordered on"]).dt.days).query("days >= 0")
    by_supplier = lines.sort_values("Ordered on", kind="stable").groupby("Supplier")["days"]
    return {name: days.to_numpy() for name, days in by_supplier if len(days) >= 30}


def service_given(past, future, seed=0):
    """The share of order cycles with no stock-out at 95% service, with and without Learn lead times.

    Items states each supplier's median. Three years of orders are drawn from `past`, the latest still open.
    """
    random, items, lines = np.random.default_rng(seed), [], []
    for supplier, days in past.items():
        for number in range(ITEMS_EACH):
            items.append({"Item": f"{supplier}-{number}", "Supplier": supplier, "Lead time (days)": np.median(days)})
            for age, taken in zip(random.integers(1, 1096, ORDERS_EACH), random.choice(days, ORDERS_EACH), strict=True):
                ordered = AS_OF - pd.Timedelta(days=age)
                received = ordered + pd.Timedelta(days=taken) if taken <= age else None
                lines.append({"Item": items[-1]["Item"], "Quantity": 1, "Ordered on": ordered, "Received on": received})
    items = pd.DataFrame(items).set_index("Item")
    rate, months = random.uniform(2, 40, (len(items), 1)), pd.period_range(end="2026-06", periods=48, freq="M")
    used = pd.DataFrame(random.poisson(rate, (len(items), len(months))), items.index, months.astype(str))
    lead_time = np.array([random.choice(future[supplier], DRAWS) for supplier in items["Supplier"]])
    demand = random.poisson(rate * (lead_time + REVIEW_DAYS) / MONTH)
    service = {}
    for learn in ("yes", "no"):
        settings = {"As of": AS_OF.date(), "Learn lead times": learn}
        plan = sparewise.plan(items=items, consumption=used, purchase_orders=pd.DataFrame(lines), settings=settings)
        level = plan["Plan"].set_index("Item").loc[items.index, "Base-stock level"].to_numpy()
        service[learn] = float((demand <= level[:, None]).mean())
    return service
