"""Deciding, month by month, what each policy would have done with only the months before, and running it."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sparewise.arrays import Flags, Floats, in_parallel
from sparewise.choices import Policy
from sparewise.demand.contest import calibrate
from sparewise.demand.profiles import classify
from sparewise.errors import SparewiseError
from sparewise.intake.catalogue.reading import Catalogue
from sparewise.intake.cells.dates import month_name
from sparewise.planning.forecasts import forecast_from, ordinary_use
from sparewise.planning.least_cost import LeastCost
from sparewise.planning.policies import Policies, choose_policies, set_levels
from sparewise.stock.replay import SPREAD_EVENLY, Rule, Store, Trace, replay
from sparewise.units import DAYS_PER_MONTH, TOLERANCE

THUMB_MONTHS = 6
MOST_REPORTED, MOST_WARM_UP, RECALIBRATE_EVERY = 36, 24, 12
RESCHEDULE_EVERY = 3
SERVICE_LEVELS = (0.2, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.995)
MULTIPLES = (0.5, 1.0, 1.5, 2.0, 3.0, 5.0)


@dataclass(frozen=True)
class Run:
    """One policy in the months reported: a row for each item of the catalogue, of which `items` were run."""

    items: Flags
    demand: Floats
    from_shelf: Floats
    stock: Floats
    orders: Floats
    closing: Floats

    @property
    def short(self) -> Flags:
        return self.from_shelf < self.demand - 1e-6

    @property
    def fill_rates(self) -> Floats:
        """NaN for an item with no demand, or that was not run."""
        demand = self.demand.sum(axis=1)
        return self.from_shelf.sum(axis=1) / np.where(self.items & (demand > 0), demand, np.nan)

    def service(self, items: Flags) -> float:
        rates = self.fill_rates[items]
        return float(np.nanmean(rates)) if np.isfinite(rates).any() else np.nan


class Replayed:
    """Every policy gets the same demand and opening stock, and some months to settle before it is measured."""

    def __init__(self, catalogue: Catalogue, say: Callable[[str], None], parts: Floats | None = None) -> None:
        # Planned work is bought for separately, whatever the policy.
        history = ordinary_use(catalogue)
        self.catalogue = replace(catalogue, history=history)
        self.items = catalogue.items.sound & (catalogue.policy != Policy.DO_NOT_ORDER) & ~catalogue.repaired
        self.start, self.reported_from = _span(history.shape[1], catalogue.settings.replay_months)
        if not self.items.any():
            raise SparewiseError(
                "There is nothing to replay: every item is held back, is repaired, or is not to be ordered."
            )
        self.months = range(self.start, history.shape[1])
        thumb = np.column_stack([self._rule_of_thumb(history[:, :month]) for month in self.months])
        terms = catalogue.lead_time_days, catalogue.pack_size, catalogue.min_order, catalogue.max_order
        self.store = Store(
            np.nan_to_num(history[:, self.start :]), self._lump_days(), np.ceil(thumb[:, 0] - TOLERANCE), *terms
        )
        self.policies = self._decide_each_month(say, parts)

        say("replaying the policies")
        self.recommended = self._run(self.rule_at(catalogue.service_level))
        at_levels = in_parallel(lambda level: self._run(self.rule_at(np.full(len(catalogue), level))), SERVICE_LEVELS)
        self.by_service_level = dict(zip(SERVICE_LEVELS, at_levels, strict=True))
        thumb_levels = {times: np.ceil(times * thumb - TOLERANCE) for times in MULTIPLES}
        self.by_multiple = {times: self.run_periodic(level, reorder_at=level) for times, level in thumb_levels.items()}
        least, most = catalogue.items["Min"], catalogue.items["Max"]
        self.min_max = self.run_periodic(most[:, None], least[:, None], least <= most)
        self.least_cost = self._run_least_cost()

    @property
    def month_names(self) -> list[str]:
        first = self.catalogue.consumption.first_month
        return [month_name(first + month) for month in range(self.reported_from, self.months.stop)]

    def rule_at(self, service_level: Floats) -> Rule:
        by_month = [set_levels(self.catalogue, each, service_level) for each in self.policies]
        return Rule(
            level=np.column_stack([each.level for each in by_month]),
            reorder_at=np.column_stack([each.reorder_at for each in by_month]),
            review_days=np.column_stack([each.cover.review_days for each in self.policies]),
        )

    def run_periodic(self, level: Floats, reorder_at: Floats, given: Flags | bool = True) -> Run:
        everywhere = np.zeros(self.store.demand.shape)
        review_days = everywhere + self.catalogue.settings.review_days
        return self._run(Rule(everywhere + level, everywhere + reorder_at, review_days), given)

    def _run(self, rule: Rule, given: Flags | bool = True) -> Run:
        trace: Trace = replay(self.store, rule)
        items, reported = self.items & given, slice(self.reported_from - self.start, None)
        figures = self.store.demand, trace.from_shelf, trace.mean_stock, trace.orders, trace.closing
        return Run(items, *(np.where(items[:, None], figure[:, reported], 0) for figure in figures))

    def _decide_each_month(self, say: Callable[[str], None], parts: Floats | None) -> list[Policies]:
        catalogue, decided = self.catalogue, []
        for month in self.months:
            before = np.ascontiguousarray(catalogue.history[:, :month])
            if month == self.start or (month - self.reported_from) % RECALIBRATE_EVERY == 0:
                say(f"planning as of {month_name(catalogue.consumption.first_month + month)}")
                calibration, _ = calibrate(before[catalogue.readable], int(catalogue.settings.least_demands))
            forecasts = forecast_from(catalogue, before, calibration)
            if month == self.start or (month - self.reported_from) % RESCHEDULE_EVERY == 0:
                schedule = LeastCost(catalogue, forecasts.expected, self.items, np.zeros(len(catalogue)), parts)
                scheduled_in = month
            today = schedule.after((month - scheduled_in) * DAYS_PER_MONTH)
            decided.append(choose_policies(catalogue, forecasts.expected, forecasts.profiles, today))
        return decided

    def _run_least_cost(self) -> Run:
        """An item with no schedule follows Recommended, so that the two are run on the same items."""
        ours = self.rule_at(self.catalogue.service_level)
        schedules = [each.least_cost for each in self.policies if each.least_cost]
        modelled = np.column_stack([each.modelled for each in schedules])
        rule = Rule(
            np.where(modelled, np.column_stack([each.order_up_to for each in schedules]), ours.level),
            np.where(modelled, np.column_stack([each.highest_to_reorder for each in schedules]), ours.reorder_at),
            np.where(modelled, self.catalogue.settings.review_days, ours.review_days),
        )
        return self._run(rule, bool(modelled.any()))

    def _rule_of_thumb(self, before: Floats) -> Floats:
        """The last six months' mean, for the lead time, the review period and one month more."""
        recent, catalogue = before[:, -THUMB_MONTHS:], self.catalogue
        mean = np.nansum(recent, axis=1) / np.maximum((~np.isnan(recent)).sum(axis=1), 1)
        return mean * ((catalogue.lead_time_days + catalogue.settings.review_days) / DAYS_PER_MONTH + 1)

    def _lump_days(self) -> Floats:
        """A slow mover's month is one issue, on a day drawn from the seed and its number; others are spread."""
        catalogue, seed = self.catalogue, int(self.catalogue.settings.seed)
        draws = np.array([zlib.crc32(name.encode(), seed) / 2**32 for name in catalogue.items.codes.names])
        # Steps of the golden ratio visit every part of the month evenly.
        days = (draws[:, None] + np.array(self.months) * 0.6180339887) % 1
        least = int(catalogue.settings.least_demands)
        slow = [
            classify(np.ascontiguousarray(catalogue.history[:, :month]), least).slow_moving for month in self.months
        ]
        return np.where(np.column_stack(slow), days, SPREAD_EVENLY)


def _span(months: int, asked: float | None) -> tuple[int, int]:
    """The first month run, and the first reported."""
    reported = int(asked or min(months // 2, MOST_REPORTED))
    if months - reported < 3 or not reported:
        raise SparewiseError(
            f"Consumption has {months} months, which is too few to replay {f'{reported} of them' if asked else 'any'}: "
            f"three must come first. Add earlier months{', or lower Replay months' if asked else ''}."
        )
    reported_from = months - reported
    return max(min(THUMB_MONTHS, reported_from), reported_from - MOST_WARM_UP), reported_from
