"""What each item's history leads one to expect."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sparewise.arrays import Floats, Names
from sparewise.choices import Method
from sparewise.demand.contest import Score, calibrate
from sparewise.demand.distribution import Forecast
from sparewise.demand.methods import Calibration, forecast
from sparewise.demand.profiles import Profiles, classify
from sparewise.intake.catalogue.reading import Catalogue
from sparewise.intake.fleet.life_data import LifeData
from sparewise.planning.by_age import ByAge, forecast_by_age
from sparewise.planning.policies import choose_policies


@dataclass(frozen=True)
class Forecasts:
    """One value for each item. `rate_by_use` is what consumption alone says, also for the items in `by_age`."""

    expected: Forecast
    method: Names
    profiles: Profiles
    calibration: Calibration
    rate_by_use: Floats
    scores: Sequence[Score] = ()
    by_age: Mapping[int, ByAge] = field(default_factory=dict)


def forecast_from(catalogue: Catalogue, history: Floats, calibration: Calibration) -> Forecasts:
    expected, method = forecast(history, catalogue.method, calibration)
    return Forecasts(expected, method, classify(history, calibration.least_demands), calibration, expected.rate.copy())


def forecast_today(catalogue: Catalogue, life_data: LifeData | None) -> Forecasts:
    """Calibrated on the whole history, and from the ages of parts where that does better."""
    calibration, scores = calibrate(catalogue.history[catalogue.readable], int(catalogue.settings.least_demands))
    forecasts = forecast_from(catalogue, catalogue.history, calibration)
    cover = choose_policies(catalogue, forecasts.expected, forecasts.profiles).cover
    span_days = cover.lead_time_days + cover.review_days
    by_age = forecast_by_age(catalogue, life_data, calibration, span_days) if life_data else {}
    for item, aged in by_age.items():
        forecasts.expected.put(np.arange(len(catalogue)) == item, aged.forecast)
        forecasts.method[item] = Method.LIFE_SPAN
    return replace(forecasts, scores=scores, by_age=by_age)
