"""A store and its ERP, simulated day by day. It knows the truth, and shares no code with Sparewise."""

import copy
import random
from dataclasses import dataclass, field
from datetime import date, timedelta


@dataclass
class Order:
    item: str
    quantity: int
    requested: date | None
    ordered: date
    number: str
    due: date
    deliveries: list = field(default_factory=list)
    cancelled: date | None = None

    @property
    def received(self):
        return sum(units for units, _ in self.deliveries)

    @property
    def open(self):
        return 0 if self.cancelled else max(self.quantity - self.received, 0)


class Store:
    """Some orders come from the clerk's requests; others are placed straight in the ERP, if `foreign`."""

    def __init__(self, seed, items=12, foreign=True):
        self.random, self.foreign, self.today = random.Random(seed), foreign, date(2024, 1, 1)
        self.shelf = {f"P{number}": 30 for number in range(items)}
        self.orders = []
        self.export()

    def export(self):
        self.stock_day, self.counted = self.today, dict(self.shelf)
        self.shown = copy.deepcopy([order for order in self.orders if order.ordered <= self.today])
        # What no workbook can know: issues since the export, and what became of the orders that are not the clerk's.
        self.unknowable = dict.fromkeys(self.shelf, 0)

    def next_day(self):
        chance, self.today = self.random, self.today + timedelta(1)
        for order in self.orders:
            if order.open and order.ordered < self.today:
                self._progress(order)
        for item in self.shelf:
            used = min(chance.choice([0, 0, 1, 2]), self.shelf[item])
            self.shelf[item] -= used
            self.unknowable[item] -= used
            if chance.random() < 0.03:
                self._order(item, ours=not self.foreign or chance.random() < 0.75)

    def position(self, item):
        return self.shelf[item] + sum(order.open for order in self.orders if order.item == item) - self.unknowable[item]

    def _order(self, item, ours):
        quantity, ordered = self.random.randint(5, 40), self.today + timedelta(self.random.randint(0, 6) * ours)
        number, due = f"45{len(self.orders):04}", ordered + timedelta(30)
        self.orders.append(Order(item, quantity, self.today if ours else None, ordered, number, due))
        self.unknowable[item] += 0 if ours else quantity

    def _progress(self, order):
        chance = self.random
        if chance.random() < 0.003:
            self.unknowable[order.item] -= 0 if order.requested else order.open
            order.cancelled = self.today
        elif (self.today - order.ordered).days > 15 and chance.random() < 0.05:
            units = order.open if chance.random() < 0.6 else chance.randint(1, order.open)
            order.deliveries.append((units, self.today))
            self.shelf[order.item] += units

    def requests(self):
        for order in filter(lambda order: order.requested, self.orders):
            line = {
                "Request": f"R{order.number}",
                "Item": order.item,
                "Quantity": order.quantity,
                "Date": order.requested,
            }
            if order.ordered > self.today:
                yield line | {"Status": "Approved"}
                continue
            *earlier, (_, last) = order.deliveries or [(0, None)]
            yield line | {
                "Status": "Rejected" if order.cancelled else "Ordered" if order.open else "Received",
                "Purchase order": order.number,
                "Ordered on": order.ordered,
                "Received": order.received or None,
                "Received on": last,
                "Rejected on": order.cancelled,
                "Earlier deliveries": "; ".join(f"{units} on {day}" for units, day in earlier) or None,
            }

    def on_order(self, item):
        return sum(order.open for order in self.shown if order.item == item)

    def purchase_orders(self, open_only):
        for order in self.shown:
            line = {"Item": order.item, "Order": order.number, "Ordered on": order.ordered, "Due": order.due}
            if open_only and order.open:
                yield line | {"Quantity": order.open}
            elif not open_only and not order.cancelled:
                last = order.deliveries[-1][1] if order.deliveries else None
                yield line | {"Quantity": order.quantity, "Received": order.received, "Received on": last}
