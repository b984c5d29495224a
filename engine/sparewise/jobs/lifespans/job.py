"""The Life-spans job."""

from sparewise.errors import SparewiseError
from sparewise.figures import counted
from sparewise.intake.fleet.life_data import LifeData
from sparewise.intake.source import Source
from sparewise.jobs.lifespans.comparison import compare_fits
from sparewise.jobs.lifespans.failure_forecast import due_for_replacement, failure_forecast, failure_history
from sparewise.jobs.lifespans.fits import Fits
from sparewise.jobs.outcome import Outcome, conclude


def life_spans(source: Source) -> Outcome:
    data = LifeData(source)
    if not data.numbers:
        reasons = [str(problem) for problem in source.problems if problem.serious]
        raise SparewiseError(
            "\n".join(reasons[:5]) or "There is no life data. Fill in Fleet and Replacements, or the Lives sheet."
        )
    source.say("fitting life-spans")
    fits = Fits(data)
    source.say("forecasting failures")
    tables = [
        fits.life_spans(),
        failure_forecast(fits),
        due_for_replacement(fits),
        fits.curves(),
        failure_history(fits),
        compare_fits(fits),
    ]
    return conclude(
        f"Fitted life-spans for {fits.fitted.sum()} of {counted(len(data.numbers), 'item')}.", tables, source.problems
    )
