"""The sheets about the fits themselves."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sparewise.arrays import only_where
from sparewise.figures import counted
from sparewise.files.tables import Chart, ResultTable, Row
from sparewise.intake.fleet.life_data import LifeData
from sparewise.intake.fleet.replacements import ItemLog
from sparewise.lifespan.kaplan_meier import share_failed
from sparewise.lifespan.lives import Lives
from sparewise.lifespan.verdicts import judge
from sparewise.lifespan.weibull import age_at, chance_of_failing, fit_weibull, mttf
from sparewise.sheets.results.life import CURVES, LIFE_CURVES, LIFE_SPANS

MOST_CHARTS, CURVE_POINTS = 12, 60


class Fits:
    """One entry for each of `data.numbers`."""

    def __init__(self, data: LifeData) -> None:
        self.data, self.weibull = data, fit_weibull(data.lives)
        self.verdicts = judge(data.lives, self.weibull)
        self.trusted = np.array([item not in data.remarks.refused for item in data.numbers], dtype=bool)
        self.fitted = self.trusted & ~np.isnan(self.weibull.shape)
        self.failures, self.names = data.lives.total(data.lives.failed), data.items["Item"][data.numbers]

    def charted(self) -> list[int]:
        """The items with the most failures."""
        return [at for at in np.argsort(-self.failures, kind="stable").tolist() if self.fitted[at]][:MOST_CHARTS]

    def title(self, at: int) -> str:
        description = self.data.items["Description"][self.data.numbers[at]]
        # A chart takes a title with ! in it, or = before it, for a reference.
        return f"Item {self.names[at]} {description or ''}".replace("!", "").strip()[:80]

    def life_spans(self) -> ResultTable:
        data, fit, probability = self.data, self.weibull, self.data.settings.replace_at_probability
        withheld = np.array([verdict.mttf_withheld for verdict in self.verdicts], dtype=bool)
        columns: dict[str, object] = {
            "Item": self.names,
            "Description": data.items["Description"][data.numbers],
            "Reading": only_where(self.fitted, [self._reading(at) for at in range(len(data.numbers))]),
            "Failures": only_where(self.trusted, self.failures),
            "Censored": only_where(self.trusted, data.lives.total(~data.lives.failed)),
            "Age unit": ["days" if item in data.logged else "as on Lives" for item in data.numbers],
            "Note": [self.note(at) for at in range(len(data.numbers))],
        }
        for name, value, (low, high) in (
            ("Shape", fit.shape, fit.shape_bounds()),
            ("Scale", fit.scale, fit.scale_bounds()),
            ("MTTF", mttf(fit.shape, fit.scale), fit.mttf_bounds()),
            ("Replace at", age_at(fit.shape, fit.scale, probability), fit.age_bounds(probability)),
        ):
            shown = self.fitted & ~(withheld & (name == "MTTF"))
            columns |= {
                name: only_where(shown, value),
                f"{name} low": only_where(shown, low),
                f"{name} high": only_where(shown, high),
            }
        shape, scale = np.full((2, len(data.numbers)), np.nan)
        for at, item in enumerate(data.numbers):
            if data.by_distance and item in data.logged and self.fitted[at] and not withheld[at]:
                shape[at], scale[at] = data.service(item).shape, data.service(item).scale
        columns |= {"Shape by distance": shape, "Scale by distance": scale, "MTTF by distance": mttf(shape, scale)}
        return ResultTable.of(LIFE_SPANS, columns | {"Replace at distance": age_at(shape, scale, probability)})

    def note(self, at: int) -> str | None:
        data, item, verdict = self.data, self.data.numbers[at], self.verdicts[at]
        if not self.trusted[at]:
            return f"No fit. {data.remarks.refused[item]}"
        said = [verdict.refusal or "", *verdict.warnings, *data.remarks.about(item)]
        if self.weibull.shape[at] <= 1:
            said.append("It does not wear out, so replacing it early is of no use.")
        elif verdict.reading == "Fails at random":
            said.append("It shows no clear wear, so replacing it early may be of no use.")
        if item in data.logged:
            said += _assumptions(data.logged[item])
        return " ".join(filter(None, said)) or None

    def _reading(self, at: int) -> str:
        log = self.data.logged.get(self.data.numbers[at])
        return "Cannot tell" if log and log.guess_matters else self.verdicts[at].reading

    def curves(self) -> ResultTable:
        rows: list[Row] = []
        charts = []
        for at in self.charted():
            lives = self.data.lives.item(at)
            failed = Lives.of(
                lives.age[lives.failed], True, lives.count[lives.failed], lives.observed_from[lives.failed]
            )
            ages, lines = np.linspace(0, lives.age.max(), CURVE_POINTS), []
            for each in (lives, failed):
                fit = fit_weibull(each)
                lines += [share_failed(each, ages), chance_of_failing(fit.shape[0], fit.scale[0], 0.0, ages)]
            shown = range(len(rows), len(rows) + CURVE_POINTS)
            unit = " (days)" if self.data.numbers[at] in self.data.logged else ""
            chart = Chart(self.title(at), "curves", LIFE_CURVES, "Age", CURVES, "Share failed", shown)
            charts.append(replace(chart, x_title=f"Age{unit}", x_format="#,##0", y_format="0%"))
            for age, *shares in zip(ages, *lines, strict=True):
                rows.append({"Item": self.names[at], "Age": age, **dict(zip(CURVES, shares, strict=True))})
        return ResultTable.of_rows(LIFE_CURVES, rows).with_charts(*charts)


def _assumptions(log: ItemLog) -> Iterator[str]:
    if log.guessed:
        yield f"With {len(log.positions)} fitted and no Position, the oldest is assumed to be the one changed."
    if log.guess_matters:
        yield "So many have been changed that this makes the shape too high: log positions before trusting it."
    if unknown := int((~log.stints.known).sum()):
        yield f"Left out of the fit: {counted(unknown, 'part')} of unknown age, fitted before Records start."
