"""Whether a replacement log covers the time that it is taken to. Years with no records would pass for survival."""

from datetime import date

import numpy as np

from sparewise.intake.fleet.lives import Remarks
from sparewise.intake.fleet.replacements import Log
from sparewise.lifespan.lives import Lives
from sparewise.lifespan.weibull import fit_weibull
from sparewise.sheets.settings import Settings
from sparewise.units import DAYS_PER_YEAR

# No replacement at all, where this many were to be expected, is not chance.
TELLING_SILENCE = 10
TOO_LONG = "Life-spans may be far too long."


def warn_of_silent_years(log: Log, settings: Settings, remarks: Remarks) -> None:
    rows = np.flatnonzero(log.usable)
    if not len(rows):
        return
    first, last = int(rows[log.day[rows].argmin()]), int(rows[log.day[rows].argmax()])
    begins, ends, as_of = log.day[first], log.day[last], settings.as_of.toordinal()
    fleet, watched = log.vehicles.fleet, log.vehicles.watched

    def vehicle_days(start: float, end: float) -> float:
        return float(
            np.maximum(np.minimum(fleet.retired, end) - np.maximum(fleet.watched_from, start), 0)[watched].sum()
        )

    def warn(row: int, text: str) -> None:
        log.table.problems.warn(log.table.place(row, "Date"), text, TOO_LONG)
        for item in log.by_item:
            remarks.notes[item].append(f"{text} {TOO_LONG}")

    rate = len(set(zip(log.vehicle[rows], log.day[rows], strict=True))) / max(vehicle_days(0, ends), 1)
    silence, missed = as_of - ends, rate * vehicle_days(ends, as_of)
    if (silence > DAYS_PER_YEAR / 2 and missed >= TELLING_SILENCE) or (silence > 3 * DAYS_PER_YEAR and missed >= 3):
        ended = date.fromordinal(int(ends))
        warn(last, f"The log ends on {ended}, long before As of. Add the later records, or set As of to when it ends.")
    unlogged = begins - fleet.watched_from[watched].min()
    mostly_silent = unlogged > max(ends - begins, 2 * DAYS_PER_YEAR) and len(rows) >= TELLING_SILENCE
    if settings.records_start is None and (
        mostly_silent or _failures_missed_before(log, begins, as_of) >= TELLING_SILENCE
    ):
        began = date.fromordinal(int(begins))
        warn(first, f"The log starts on {began}, long after vehicles entered service. If earlier changes went "
             "unrecorded, fill in Records start on Settings.")  # fmt: skip


def _failures_missed_before(log: Log, begins: float, as_of: float) -> float:
    """The original parts that should have failed before the log begins, going by the lives of later parts."""
    expected = 0.0
    for item_log in log.by_item.values():
        stints = item_log.stints
        days = stints.days(as_of)
        original = stints.fitted == log.vehicles.fleet.watched_from[stints.vehicle]
        later = ~original & (days > 0)
        if stints.failed[later].sum() >= 3:
            fit = fit_weibull(Lives.of(days[later], stints.failed[later]))
            ages = np.maximum(stints.days(begins)[original], 0)
            # A shape below 1 comes of a few quick repeat failures, and says nothing of the originals.
            with np.errstate(over="ignore"):
                expected += np.nansum(-np.expm1(-((ages / fit.scale) ** np.maximum(fit.shape, 1))))
    return expected
