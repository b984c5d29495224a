"""Seasonal forecasts with their intervals, beside statsforecast's AutoETS."""

import numpy as np
import pandas as pd
from statsforecast import StatsForecast, models

from sparewise.choices import Method
from sparewise.demand.methods import Calibration, every, forecast, screen_for
from tests.benchmarks.timing import seconds

ITEMS, MONTHS, AHEAD = 200, 60, 12


def main():
    random, month = np.random.default_rng(0), np.arange(MONTHS + AHEAD)
    season = 1 + random.uniform(0.3, 0.9, (ITEMS, 1)) * np.cos((month + random.integers(0, 12, (ITEMS, 1))) * np.pi / 6)
    history, came = np.hsplit(random.poisson(random.lognormal(3.5, 0.7, (ITEMS, 1)) * season).astype(float), [MONTHS])
    history, asked, found = history.copy(), every(Method.AUTO, ITEMS), {}
    items, months = np.indices(history.shape).reshape(2, -1)
    long = pd.DataFrame({"unique_id": items, "ds": months, "y": history.ravel()})

    def ours():
        expected = forecast(screen_for(history, asked, Calibration()).history, asked, Calibration())[0]
        each_month = [expected.later(ahead).over(1.0) for ahead in range(AHEAD)]
        found["Sparewise"] = np.column_stack([demand.mean for demand in each_month])
        return [demand.interval(0.95) for demand in each_month]

    def theirs():
        peer = StatsForecast([models.AutoETS(season_length=12)], freq=1)
        found["AutoETS"] = peer.forecast(df=long, h=AHEAD, level=[95])["AutoETS"].to_numpy().reshape(ITEMS, AHEAD)

    quick, slow = seconds(ours), seconds(theirs, 1)
    print(f"{ITEMS} items on one core: Sparewise {quick * 1000:.0f} ms, AutoETS {slow:.1f} s; {slow / quick:.0f} times")
    for name, expected in found.items():
        print(f"{name} missed the next year's months by {np.abs(expected - came).sum() / came.sum():.1%}")
