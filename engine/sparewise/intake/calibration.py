"""The Calibration range: what Plan orders learned, as rows that a cell formula can read back."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from sparewise.choices import Method, Profile, ServiceMeasure
from sparewise.demand.methods import FROM_CONSUMPTION, Calibration
from sparewise.demand.pooled import Constants

MEASURE, LEAST_DEMANDS = "Service measure", "Least demands"
# A range that was written before these rows existed lacks them, and they are then 0.
UNPOSTED, START = "Months not posted", "Months to As of"
# Each constant's name on the sheet, its meaning, and the most that it can be.
CONSTANTS = {
    "typical_share": ("Typical share", "The share of recent months in which a used item is used.", 1),
    "typical_size": ("Typical size", "The usual quantity in such a month.", 1e12),
    "trust": ("Trust", "From 0 to 1: whether the catalogue is large enough to lean on for sizes.", 1),
    "forget_months": ("Forget months", "How much less each earlier month counts, for how often.", 0.9),
    "forget_sizes": ("Forget sizes", "The same, for how much.", 0.9),
    "before_first_demand": ("Before first demand", "How much the months before an item's first use count.", 1),
    "share_factor": ("Share factor", "Times the typical share, what is assumed of an item with no record.", 100),
    "share_weight": ("Share weight", "The months of evidence that this assumption is worth.", 1e4),
    "size_weight": ("Size weight", "The demands that the typical size is worth.", 1e4),
    "spread_weight": ("Spread weight", "The demands that the typical spread is worth.", 1e4),
    "typical_spread": ("Typical spread", "The usual CV² of quantities.", 100),
    "drift": ("Drift", "How far the rate itself may wander, as a squared share.", 10),
    "move_from": ("Move from", "The evidence at which a change in use is half believed.", 1e4),
}


def calibration_rows(calibration: Calibration, measure: ServiceMeasure) -> list[tuple[object, ...]]:
    return [
        (MEASURE, measure, "From Settings."),
        (LEAST_DEMANDS, calibration.least_demands, "From Settings."),
        *(
            (f"Method, {profile}", calibration.winner(profile), "Auto's choice for this profile.")
            for profile in Profile
        ),
        *((name, getattr(calibration.constants, field), meaning) for field, (name, meaning, _) in CONSTANTS.items()),
        (UNPOSTED, calibration.unposted, "The last months of Consumption, which were left out as not posted yet."),
        (START, calibration.start, "From the end of Consumption. Seasons and trends are followed from there."),
    ]


def read_calibration(rows: Sequence[Sequence[Any]]) -> tuple[Calibration, ServiceMeasure]:
    """Raises ValueError unless every row is there and sound: part of a calibration would give a wrong number."""
    return _read(tuple(tuple(row[:2]) for row in rows))


@lru_cache(maxsize=8)
def _read(rows: tuple[tuple[Any, ...], ...]) -> tuple[Calibration, ServiceMeasure]:
    try:
        values = dict(rows)
        constants = {field: float(values[name]) for field, (name, _, _) in CONSTANTS.items()}
        winners = {profile: Method(values[f"Method, {profile}"]) for profile in Profile}
        later = values if UNPOSTED in values else {UNPOSTED: 0, START: 0}
        unposted, start = int(later[UNPOSTED]), float(later[START])
        calibration = Calibration(Constants(**constants), winners, int(values[LEAST_DEMANDS]), unposted, start)
        measure = ServiceMeasure(values[MEASURE])
    except (KeyError, TypeError, OverflowError) as error:
        raise ValueError(error) from None
    in_range = all(
        0 < constants[field] <= most or constants[field] == 0 == getattr(Constants(), field)
        for field, (_, _, most) in CONSTANTS.items()
    )
    if not (in_range and unposted >= 0 and 0 <= start < 1e6) or not set(winners.values()) <= set(FROM_CONSUMPTION):
        raise ValueError("a value is out of range")
    return calibration, measure
