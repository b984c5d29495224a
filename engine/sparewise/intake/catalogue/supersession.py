"""Items that have been replaced by others."""

import numpy as np

from sparewise.arrays import Floats, Integers, totals
from sparewise.intake.catalogue.items import OpenItems
from sparewise.intake.cells.words import bare
from sparewise.intake.tables.codes import UNKNOWN


def find_heirs(items: OpenItems) -> Integers:
    """Per item, the one at the end of its Replaced by chain; itself if it is not replaced."""
    named = items["Replaced by"]
    successor = {item: items.codes.find(code) for item, code in enumerate(named.tolist()) if code is not None}
    heirs, units = np.arange(len(items)), items["Unit"]
    for item in successor:
        chain, last = {item}, successor[item]
        while last in successor and last not in chain:
            chain.add(last)
            last = successor[last]
        place = items.place(item, "Replaced by")
        if last == UNKNOWN:
            items.hold(item, place, "This leads to an item that is not listed. Add it to Items, or mend the number.")
        elif last in chain:
            items.hold(item, place, "Replaced by goes round in a loop. Clear it on the item that is still bought.")
        else:
            heirs[item] = last
            if units[item] and units[last] and bare(units[item]) != bare(units[last]):
                items.hold(item, place, "This item and its replacement have different units. Give both the same unit.")
    return heirs


def hold_heirs(items: OpenItems, heirs: Integers) -> None:
    """An item cannot be planned while one whose history and stock it takes over is in doubt."""
    for item, problem in list(items.held.items()):
        if heirs[item] != item:
            text = f"This belongs to {items.codes.names[item]}, which the item replaces. Mend it there."
            items.hold(int(heirs[item]), problem.place, text)


def inherit_history(history: Floats, heirs: Integers) -> Floats:
    """Add each replaced item's months to its heir's. Its x leaves a month out only if the heir had no use then."""
    merged = history.copy()
    for item in np.flatnonzero(heirs != np.arange(len(heirs))):
        heir = heirs[item]
        merged[heir] += np.where(np.isnan(history[item]) & (history[heir] != 0), 0, history[item])
        merged[item] = 0
    return merged


def inherit(stock: Floats, heirs: Integers) -> Floats:
    """Per item, what the items that it replaces hold between them."""
    return totals(heirs, stock * (heirs != np.arange(len(heirs))), len(heirs))
