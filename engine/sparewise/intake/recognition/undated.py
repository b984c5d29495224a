"""Proposing dates for columns that are headed M-1, Week 36 or Jan, with no year."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from itertools import pairwise

from sparewise.intake.cells.dates import date_readings, month_name, month_number
from sparewise.intake.cells.words import without_accents

_LATEST = re.compile(r"(?:latest|last|current|this|now|[mtn])(?: (?:month|period))?")
_BACK = re.compile(
    r"(?:[a-z ]*?)\s*(?:-|minus)\s*(?P<back>\d{1,3})|(?P<ago>\d{1,3}) (?:months?|periods?|weeks?) (?:ago|back)"
)
_WEEK = re.compile(r"(?:w|wk|week|cw|kw|sem|semaine|semana|woche)[ .]*(\d\d?)")
_NUMBERED = re.compile(r"(?:m|month|mois|monat|mes|p|period|t)?[ .]*(\d{1,3})")


def proposed_periods(labels: Mapping[int, str], answered: Mapping[int, str], as_of: date) -> dict[int, str]:
    """By position. The latest is the last whole period before As of, unless the user has dated one of the months."""
    texts = {at: without_accents(label).casefold().replace("_", " ") for at, label in labels.items()}
    weeks = {at: int(found[1]) for at, text in texts.items() if (found := _WEEK.fullmatch(text))}
    if len(weeks) > 1 and all(1 <= week <= 53 for week in weeks.values()):
        return _weeks(weeks, answered, as_of)
    latest = month_number(as_of) - 1
    back = _counted_back(texts) or _named(texts, latest) or _numbered(texts)
    if any(re.search(r"\b(w|wk|weeks?)\b", texts[at]) for at in back):
        monday = as_of - timedelta(days=as_of.weekday())
        return {at: f"{monday - timedelta(weeks=count + 1):%G-W%V}" for at, count in back.items()}
    for at in set(back) & set(answered):
        if day := date_readings(answered[at])[0]:
            latest = month_number(day) + back[at]
    return {at: month_name(latest - count) for at, count in back.items()}


def _counted_back(texts: Mapping[int, str]) -> dict[int, int]:
    back = {at: int(found["back"] or found["ago"]) for at, text in texts.items() if (found := _BACK.fullmatch(text))}
    back |= {at: 0 for at, text in texts.items() if back and (_LATEST.fullmatch(text) or text in ("0", "m0", "t0"))}
    if len(back) < 2 or len(set(back.values())) < len(back):
        return {}
    # This month is not over, so it is the month of As of; the latest is the one before.
    running = any(count == 0 and texts[at].startswith(("this", "current")) for at, count in back.items())
    return {at: count - (1 if running else min(back.values())) for at, count in back.items()}


def _named(texts: Mapping[int, str], latest: int) -> dict[int, int]:
    days = {at: date_readings(f"{text} 2000")[0] for at, text in texts.items() if text.rstrip(".").isalpha()}
    months = {at: day.month for at, day in days.items() if day}
    if len(months) < 2 or any((later - earlier) % 12 != 1 for earlier, later in pairwise(months.values())):
        return {}
    since = (latest % 12 + 1 - list(months.values())[-1]) % 12
    return {at: since + count for count, at in enumerate(reversed(months))}


def _numbered(texts: Mapping[int, str]) -> dict[int, int]:
    numbers = {at: int(found[1]) for at, text in texts.items() if (found := _NUMBERED.fullmatch(text))}
    if len(numbers) < 3 or any(abs(later - earlier) != 1 for earlier, later in pairwise(numbers.values())):
        return {}
    return {at: max(numbers.values()) - number for at, number in numbers.items()}


def _weeks(weeks: Mapping[int, int], answered: Mapping[int, str], as_of: date) -> dict[int, str]:
    """The year turns wherever the number falls back."""
    order = list(weeks)
    if sum(weeks[later] < weeks[earlier] for earlier, later in pairwise(order)) * 2 > len(order):
        order.reverse()
    years_back = {order[-1]: 0}
    for later, earlier in pairwise(reversed(order)):
        years_back[earlier] = years_back[later] + (weeks[earlier] >= weeks[later])
    year, this_week, _ = as_of.isocalendar()
    year -= weeks[order[-1]] >= this_week
    for at in set(weeks) & set(answered):
        if day := date_readings(answered[at])[0]:
            year = day.year + years_back[at]
    return {at: f"{year - years_back[at]}-W{week:02}" for at, week in weeks.items()}
