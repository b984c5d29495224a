"""What a replayed policy would have cost, at the rates of the order schedule. Items with no price are left out."""

import numpy as np

from sparewise.intake.catalogue.reading import Catalogue
from sparewise.jobs.replay.runs import Run
from sparewise.planning.schedule_inputs import cost_rates
from sparewise.stock.schedule.problem import NO_SUPPLIER
from sparewise.units import DAYS_PER_MONTH


def replay_costs(catalogue: Catalogue, run: Run) -> dict[str, float]:
    """Holding, stock-outs with the fleet surcharge, ordering, and the total, which has safety stock too."""
    rates, settings, priced = cost_rates(catalogue), catalogue.settings, run.items & (catalogue.price > 0)
    if not priced.any():
        return dict.fromkeys(("Holding cost", "Stock-out cost", "Ordering cost", "Total cost"), np.nan)
    steps = DAYS_PER_MONTH / rates.step_days
    out = ((run.short | (run.closing < -1e-6)) & priced[:, None]) + 0.0
    waiting = np.maximum(run.demand - run.from_shelf, -run.closing) * out if rates.per_unit else out
    beyond_limit = np.maximum(out[catalogue.critical].sum(axis=0) - settings.fleet_surcharge_from, 0)
    stock_out = steps * (rates.stock_out @ waiting.sum(axis=1) + settings.fleet_surcharge * beyond_limit.sum())
    holding = DAYS_PER_MONTH * rates.holding_per_unit_day[priced] @ run.stock[priced].sum(axis=1)

    # In a month a supplier gets as many purchase orders as its most often ordered item needs.
    supplier, orders = catalogue.suppliers.numbers[priced], run.orders[priced]
    shared = np.zeros((supplier.max() + 1, orders.shape[1]))
    np.maximum.at(shared, supplier[supplier != NO_SUPPLIER], orders[supplier != NO_SUPPLIER])
    ordering = settings.order_cost * (shared.sum() + orders[supplier == NO_SUPPLIER].sum())

    kept = priced & (rates.safety_stock > 0)
    gap = np.clip(1 - run.closing[kept] / rates.safety_stock[kept, None], 0, 1)
    total = holding + stock_out + ordering + steps * rates.safety_stock_cost * gap.sum()
    return {"Holding cost": holding, "Stock-out cost": stock_out, "Ordering cost": ordering, "Total cost": total}
