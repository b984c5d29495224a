"""Check data."""

from sparewise.figures import counted
from sparewise.intake.catalogue.items import read_items
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.fleet.life_data import LifeData, has_life_data
from sparewise.intake.problems import Place, Problem
from sparewise.intake.repairables import check_repairables
from sparewise.intake.source import Source
from sparewise.jobs.outcome import Outcome, conclude
from sparewise.planning.supply.dated import count_supply
from sparewise.sheets.inputs import CONSUMPTION, ITEMS, REPAIRABLES


def check_data(source: Source) -> Outcome:
    """Every sheet that has rows. A workbook kept only for life-spans or the repair shop need have no consumption."""
    found: list[Problem] = []
    counts = [len(LifeData(source).numbers)] if has_life_data(source) else []
    if source.has_rows(REPAIRABLES):
        counts.append(check_repairables(source))
    if source.has_rows(CONSUMPTION) or not (counts or source.has_rows(ITEMS)):
        catalogue, supply = count_supply(read_catalogue(source))
        counts.append(len(catalogue))
        found = supply.problems
    elif not counts:
        counts.append(len(read_items(source)))
        text = "There is no consumption yet. Enter each item's monthly use."
        source.problems.reject(Place(CONSUMPTION.name, "A2"), text, "Nothing can be planned.")
    return conclude(f"Checked {counted(max(counts), 'item')}.", [], source.problems, found)
