"""The formulas about life-spans."""

import numpy as np

from sparewise.arrays import Floats
from sparewise.formulas.declaration import Argument, Call, Refused, formula
from sparewise.lifespan.lives import Lives
from sparewise.lifespan.verdicts import Verdict, judge
from sparewise.lifespan.weibull import WeibullFit, age_at, chance_of_failing, fit_weibull, mttf
from sparewise.sheets.inputs import AGE
from sparewise.sheets.layout import Number
from sparewise.sheets.settings import FAILURE_PROBABILITY, Settings

FAILURE_AGES = Argument(
    "failure_ages", Number(most=AGE.most, open=True), "The ages at which parts failed. Blank cells are passed over."
)
CENSORED_AGES = Argument(
    "censored_ages", AGE, "The ages of parts still working, or taken off before they failed.", optional=True
)
SHAPE = Argument("shape", Number(least=0.01, most=10_000), "The Weibull shape, from Life-spans or WEIBULL_FIT.")
SCALE = Argument("scale", Number(most=1e100, open=True), "The Weibull scale, in days.")
PROBABILITY = Argument(
    "failure_probability",
    FAILURE_PROBABILITY,
    "The share failed at which to replace: 10%, 10 or 0.1. 10% if left out.",
    Settings.replace_at_probability,
    True,
)
PART_AGE = Argument("age", AGE, "The part's age now, in days. 0 if left out.", 0.0, optional=True)
AGES = Argument("ages", AGE, "The ages of the parts now running, in days. Blank cells are passed over.")
DAYS = Argument("days", AGE, "How many days to look ahead.")


@formula(
    "The Weibull shape and scale, in two cells side by side.",
    FAILURE_AGES,
    CENSORED_AGES,
    example=("failure_ages", "censored_ages"),
)
def WEIBULL_FIT(call: Call) -> list[Floats]:
    fit, _ = _fit(call)
    return [fit.shape, fit.scale]


@formula(
    "The mean time to failure, by a Weibull fit.",
    FAILURE_AGES,
    CENSORED_AGES,
    example=("failure_ages", "censored_ages"),
)
def MTTF(call: Call) -> list[Floats]:
    fit, verdict = _fit(call)
    if verdict.mttf_withheld:
        raise Refused(FAILURE_AGES, "So few have failed that an MTTF would mean nothing.")
    return [mttf(fit.shape, fit.scale)]


@formula(
    "The days until a part reaches the age to replace it at; 0 if it is there already.",
    SHAPE,
    SCALE,
    PROBABILITY,
    PART_AGE,
    example=("shape", "scale"),
)
def DAYS_TO_REPLACEMENT(call: Call) -> list[Floats]:
    call.size_by(SHAPE, SCALE, PROBABILITY, PART_AGE)
    due = age_at(call.column(SHAPE, 1.0), call.column(SCALE, 1.0), call.column(PROBABILITY))
    return [np.maximum(due - call.column(PART_AGE), 0)]


@formula(
    "How many of these parts will fail within the days: the sum of their chances.",
    SHAPE,
    SCALE,
    AGES,
    DAYS,
    example=("shape", "scale", "ages", "days"),
)
def EXPECTED_FAILURES(call: Call) -> list[Floats]:
    call.size_by(SHAPE, SCALE, DAYS)
    shape, scale, days = (call.column(argument, 1.0)[:, None] for argument in (SHAPE, SCALE, DAYS))
    return [chance_of_failing(shape, scale, call.sample(AGES), days).sum(axis=1)]


def _fit(call: Call) -> tuple[WeibullFit, Verdict]:
    failures, censored = call.sample(FAILURE_AGES), call.sample(CENSORED_AGES)
    ages = np.concatenate([failures, censored[censored > 0]])
    lives = Lives.of(ages, np.arange(len(ages)) < len(failures))
    fit = fit_weibull(lives)
    (verdict,) = judge(lives, fit)
    if verdict.refusal:
        raise Refused(FAILURE_AGES, verdict.refusal)
    return fit, verdict
