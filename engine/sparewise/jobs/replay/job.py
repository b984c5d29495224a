"""Replay history: what switching to the recommended levels would have done."""

from dataclasses import replace

import numpy as np

from sparewise.arrays import Flags, Floats, only_where, ranks
from sparewise.figures import counted, exact, percent
from sparewise.files.tables import Chart, ResultTable
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.source import Source
from sparewise.jobs.outcome import Outcome, conclude
from sparewise.jobs.replay.costs import replay_costs
from sparewise.jobs.replay.runs import Replayed, Run
from sparewise.planning.schedule_inputs import parts_in_service
from sparewise.planning.supply.dated import count_supply
from sparewise.sheets.results.replay import (
    LEAST_COST,
    MIN_MAX,
    POLICIES,
    RECOMMENDED,
    REPLAY,
    REPLAY_CURVE,
    REPLAY_ITEMS,
    REPLAY_MONTHS,
    RULE_OF_THUMB,
)

NAMED_LOSSES = 3


def replay_history(source: Source) -> Outcome:
    catalogue, _ = count_supply(read_catalogue(source))
    report = _Report(Replayed(catalogue, source.say, parts_in_service(source, catalogue)))
    tables = [report.policies(), report.items(), report.months(), report.curve()]
    return conclude(report.headline(), tables, source.problems)


class _Report:
    def __init__(self, replayed: Replayed) -> None:
        self.replayed, self.catalogue, self.ours = replayed, replayed.catalogue, replayed.recommended
        self.all_runs = dict(
            zip(POLICIES, (self.ours, replayed.by_multiple[1.0], replayed.min_max, replayed.least_cost), strict=True)
        )
        self.runs = {name: run for name, run in self.all_runs.items() if run.items.any()}
        self.priced = bool((self.catalogue.price[replayed.items] > 0).any())
        self.worth = np.nan_to_num(self.catalogue.price) if self.priced else np.ones(len(self.catalogue))
        self.stock_word = "stock value" if self.priced else "stock"

    def headline(self) -> str:
        span, thumb = counted(len(self.replayed.month_names), "month"), self.runs[RULE_OF_THUMB]
        return (
            f"Replayed {span} of {counted(self.ours.items.sum(), 'item')}. Against the rule of thumb: "
            f"{self._change(thumb)}"
        )

    def policies(self) -> ResultTable:
        rows = [
            {
                "Policy": name,
                "Items": int(run.items.sum()),
                "Fill rate": run.from_shelf.sum() / (run.demand.sum() or np.nan),
                "Item fill rate": run.service(run.items),
                "Stock-out months": int(run.short.sum()),
                "Mean stock": run.stock.mean(axis=1).sum(),
                "Mean stock value": self._stock(run, run.items) if self.priced else None,
                "Orders": int(run.orders.sum()),
                "Stock needed at equal service": None if run is self.ours else self._at_equal_service(run),
                "Reading": self._reading(name, run),
                **replay_costs(self.catalogue, run),
            }
            for name, run in self.runs.items()
        ]
        stock = f"Mean {self.stock_word}"
        comparable = POLICIES[: 3 if (self.replayed.min_max.items == self.ours.items).all() else 2]
        over_time = Chart("Stock over time", "line", REPLAY_MONTHS, "Month", comparable, stock, y_format="#,##0")
        curve = Chart("Stock against service", "curves", REPLAY_CURVE, "Item fill rate", POLICIES[:2], stock)
        return ResultTable.of_rows(REPLAY, rows).with_charts(over_time, replace(curve, x_format="0%", y_format="#,##0"))

    def items(self) -> ResultTable:
        columns = {heading: self.catalogue.items[heading] for heading in ("Item", "Description")}
        columns["Demand"] = self.ours.demand.sum(axis=1)
        for name, run in self.all_runs.items():
            columns[f"{name} fill rate"] = run.fill_rates
            columns[f"{name} mean stock"] = only_where(run.items, run.stock.mean(axis=1))
        order = self._worst_first(
            np.max([self._lost(run) for name, run in self.runs.items() if name != LEAST_COST], axis=0)
        )
        return ResultTable.of(
            REPLAY_ITEMS, {heading: column[order[self.ours.items[order]]] for heading, column in columns.items()}
        )

    def months(self) -> ResultTable:
        stocks = {name: self.worth @ self.runs[name].stock if name in self.runs else np.nan for name in POLICIES}
        return ResultTable.of(REPLAY_MONTHS, {"Month": self.replayed.month_names, **stocks})

    def curve(self) -> ResultTable:
        every = self.ours.items
        runs = [(RECOMMENDED, f"at {percent(level)}", run) for level, run in self.replayed.by_service_level.items()]
        runs += [(RULE_OF_THUMB, f"× {exact(times)}", run) for times, run in self.replayed.by_multiple.items()]
        rows = [
            {"Run": f"{policy} {setting}", "Item fill rate": run.service(every), policy: self._stock(run, every)}
            for policy, setting, run in runs
        ]
        return ResultTable.of_rows(REPLAY_CURVE, rows)

    def _stock(self, run: Run, items: Flags) -> float:
        return float(self.worth[items] @ run.stock[items].mean(axis=1))

    def _at_equal_service(self, other: Run) -> float:
        """Read off the curve of Recommended over the same items; NaN where the curve does not reach that service."""
        runs, items = self.replayed.by_service_level.values(), other.items
        service, stock = [run.service(items) for run in runs], [self._stock(run, items) for run in runs]
        needed = np.interp(other.service(items), np.maximum.accumulate(service), stock, left=np.nan, right=np.nan)
        return float(needed / (self._stock(other, items) or np.nan))

    def _lost(self, other: Run) -> Floats:
        return np.nan_to_num(other.fill_rates - self.ours.fill_rates).round(9)

    def _worst_first(self, lost: Floats) -> np.ndarray:
        return np.lexsort((ranks(self.catalogue.items["Item"]), -lost))

    def _change(self, other: Run) -> str:
        items, needed = other.items, self._at_equal_service(other)
        if np.isnan(other.service(items)):
            return "nothing was used in these months, so there is no service to compare."
        text = (
            f"item fill rate would have gone from {other.service(items):.1%} to {self.ours.service(items):.1%}, and "
            f"{self.stock_word} from {self._stock(other, items):,.0f} to {self._stock(self.ours, items):,.0f}."
        )
        if np.isnan(needed):
            return f"{text} No service level gives the same service, so they cannot be compared at it."
        return (
            f"{text} For the same service, Recommended needs {abs(needed - 1):.0%} "
            f"{'more' if needed > 1 else 'less'} {self.stock_word}."
        )

    def _reading(self, name: str, run: Run) -> str:
        if run is self.ours:
            months, daily = self.replayed.month_names, self.replayed.policies[-1].cover.one_for_one
            text = f"{months[0]} to {months[-1]}, with your settings, planning from earlier months only."
            if (daily & run.items).any() and not self.catalogue.settings.one_for_one_review_days:
                text += (
                    f" It reorders {counted((daily & run.items).sum(), 'One-for-one item')} daily; the others "
                    "wait for a review."
                )
            return text
        lost = self._lost(run)
        what = {
            RULE_OF_THUMB: "The last six months' mean, for the lead time, the review period and a month more.",
            MIN_MAX: "Today's Min and Max, which may have been set with hindsight.",
            LEAST_COST: "The order schedule's levels, renewed every three months. It aims at cost, not at service.",
        }[name]
        text = (
            f"{what} On switching, {self._change(run)} Better served: {counted((lost < 0).sum(), 'item')}; worse: "
            f"{(lost > 0).sum():,}"
        )
        worst = [
            self.catalogue.items.codes.names[item] for item in self._worst_first(lost)[:NAMED_LOSSES] if lost[item] > 0
        ]
        return f"{text}, most of all {', '.join(worst)}." if worst else f"{text}."
