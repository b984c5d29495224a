"""Stock that is here or coming."""

from dataclasses import dataclass

import numpy as np

from sparewise.arrays import Floats
from sparewise.intake.catalogue.reading import Catalogue
from sparewise.intake.catalogue.supersession import inherit


@dataclass(frozen=True)
class Supply:
    """One value for each item. `available` and `position` include the stock of the items that it replaces."""

    available: Floats
    on_order: Floats
    inherited: Floats
    position: Floats


def count_supply(catalogue: Catalogue) -> Supply:
    """An ERP's On order may or may not include the requests marked Ordered yet, so the larger counts."""
    items, requests = catalogue.items, catalogue.requests
    available = items.filled("On hand", 0.0) - items.filled("Reserved", 0.0)
    on_order = np.maximum(items.filled("On order", 0.0), requests.ordered)
    own = np.round(available + on_order + requests.awaiting + requests.approved, 9)
    inherited = inherit(own, catalogue.heirs)
    return Supply(available + inherit(available, catalogue.heirs), on_order, inherited, own + inherited)
