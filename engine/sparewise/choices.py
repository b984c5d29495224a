"""The fixed words that users pick from and read."""

from enum import StrEnum

# An item used in fewer months than this has too little history for a profile, unless a setting says otherwise.
LEAST_DEMANDS = 3


class Method(StrEnum):
    AUTO = "Auto"
    CLASSIC = "Classic"
    MOVING_MEAN = "Moving mean"
    EXPONENTIAL_SMOOTHING = "Exponential smoothing"
    CROSTON = "Croston"
    SBA = "SBA"
    TSB = "TSB"
    ADIDA = "ADIDA"
    MAPA = "MAPA"
    POOLED_SMOOTHING = "Pooled smoothing"
    LIFE_SPAN = "Life-span"
    SEASONAL = "Seasonal"
    DAMPED_TREND = "Damped trend"


class ServiceMeasure(StrEnum):
    NO_STOCK_OUT = "No stock-out"
    FILL_RATE = "Fill rate"


class Policy(StrEnum):
    AUTO = "Auto"
    PERIODIC = "Periodic"
    ONE_FOR_ONE = "One-for-one"
    MIN_MAX = "Min-max"
    LEAST_COST = "Least cost"
    DO_NOT_ORDER = "Do not order"


class DemandModel(StrEnum):
    """What an order schedule takes demand to be."""

    FORECAST = "Forecast"
    BINOMIAL = "Binomial"
    CERTAIN = "Certain"


class Profile(StrEnum):
    """The order matters: a profile's code is 2 × rare + variable."""

    SMOOTH = "Smooth"
    ERRATIC = "Erratic"
    INTERMITTENT = "Intermittent"
    LUMPY = "Lumpy"
    TOO_LITTLE_HISTORY = "Too little history"
    NO_DEMAND = "No demand"


class Criticality(StrEnum):
    CRITICAL = "Critical"
    NORMAL = "Normal"


class Status(StrEnum):
    """Most urgent first."""

    OUT_OF_STOCK = "Out of stock"
    RUNS_OUT = "Runs out before delivery"
    ORDER_NOW = "Order now"
    CHECK_DATA = "Check data"
    EXCESS = "Excess"
    OBSOLETE = "Obsolete"
    FINE = "Fine"


class RequestStatus(StrEnum):
    AWAITING_APPROVAL = "Awaiting approval"
    APPROVED = "Approved"
    ORDERED = "Ordered"
    RECEIVED = "Received"
    REJECTED = "Rejected"


class Reason(StrEnum):
    """Why a part came off a vehicle."""

    FAILURE = "Failure"
    PREVENTIVE = "Preventive"
    ACCIDENT = "Accident"


class YesNo(StrEnum):
    YES = "yes"
    NO = "no"


class Solver(StrEnum):
    AUTO = "Auto"
    EXACT = "Exact"
    DRLSA = "DRLSA"
    SA = "SA"
    GA = "GA"
    VNS = "VNS"
    K_MEDIAN_1 = "K-median 1"
    K_MEDIAN_2 = "K-median 2"
    K_MEDIAN_3 = "K-median 3"
    K_MEDIAN_4 = "K-median 4"
