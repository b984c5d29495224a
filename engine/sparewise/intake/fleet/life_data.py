"""All the life data of a job, whichever sheets it came from."""

import numpy as np

from sparewise.errors import SparewiseError
from sparewise.intake.catalogue.items import FOR_LIFE_SPANS, read_items
from sparewise.intake.fleet.lives import Remarks, read_lives
from sparewise.intake.fleet.log_span import warn_of_silent_years
from sparewise.intake.fleet.odometers import read_odometers
from sparewise.intake.fleet.replacements import read_log
from sparewise.intake.problems import Place
from sparewise.intake.source import Source
from sparewise.lifespan.clock import Calendar, Clock
from sparewise.lifespan.failures import Service
from sparewise.lifespan.lives import Lives
from sparewise.sheets.inputs import LIVES, REPLACEMENTS
from sparewise.sheets.results.life import LIFE_SPANS


def has_life_data(source: Source) -> bool:
    return source.has_rows(LIVES) or source.has_rows(REPLACEMENTS)


class LifeData:
    """`lives` has an entry for each of `numbers`, which are positions in `items`.

    It has an item list of its own, as parts that only the log names do not belong in the plan.
    """

    def __init__(self, source: Source) -> None:
        self.settings = source.settings
        self.items = read_items(source, FOR_LIFE_SPANS)
        self.remarks = Remarks()
        given = read_lives(source, self.items.codes, self.remarks)
        log_remarks = Remarks()
        self.log = read_log(source, self.items, log_remarks)
        if self.log:
            warn_of_silent_years(self.log, self.settings, log_remarks)
        logged = self.log.by_item if self.log else {}
        self.logged = {item: item_log for item, item_log in logged.items() if item not in given}
        for item in self.logged:
            self.remarks.notes[item] = log_remarks.about(item)
            if item in log_remarks.refused or item in self.items.held:
                self.remarks.refused[item] = log_remarks.refused.get(item) or str(self.items.held[item])
        for item in logged.keys() & given.keys():
            self.remarks.notes[item].append("Fitted to Lives; its rows on Replacements were not used.")

        as_of = self.settings.as_of.toordinal()
        by_item = given | {item: log.stints.lives(log.stints.days(as_of)) for item, log in self.logged.items()}
        self.numbers = list(by_item)
        self.lives = Lives.joined(list(by_item.values()))
        odometers = read_odometers(source, self.log) if self.log else None
        self.by_distance = odometers is not None
        self.clock: Clock = odometers or Calendar()
        self._services: dict[int, Service] = {}

    def service(self, item: int) -> Service:
        """A logged item's parts on the As of date."""
        assert self.log is not None
        if item not in self._services:
            day = self.settings.as_of.toordinal()
            self._services[item] = Service(self.logged[item].stints, self.log.vehicles.fleet, self.clock, day)
        return self._services[item]

    def random(self, item: int) -> np.random.Generator:
        """The same draws for the same item and seed, whatever else is in the log."""
        return np.random.default_rng([int(self.settings.seed), *self.items.codes.names[item].encode()])


def optional_life_data(source: Source) -> LifeData | None:
    """A sheet of life data that cannot be read does not stop the orders."""
    try:
        return LifeData(source) if has_life_data(source) else None
    except SparewiseError as refusal:
        source.problems.reject(Place(LIFE_SPANS.name), str(refusal), "No life-spans were fitted.")
        return None
