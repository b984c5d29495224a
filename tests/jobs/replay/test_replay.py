import numpy as np
import pytest

import sparewise
from sparewise.files.read.opening import open_input
from sparewise.intake.catalogue.reading import read_catalogue
from sparewise.intake.source import Source
from sparewise.jobs.replay.runs import Replayed
from tests.support.catalogues import lumpy, named
from tests.support.inputs import AS_OF, EXAMPLE, assert_same_table, consumption, folder, plan, rows, table


def replayed(history):
    return Replayed(
        read_catalogue(Source(open_input(folder(consumption=consumption(**named(history)))), {"As of": AS_OF})), print
    )


def test_later_months_change_no_earlier_decision():
    history = lumpy(80, 36)
    changed = history.copy()
    changed[:, 30:] = 5 * lumpy(80, 6, seed=9)
    first, second = replayed(history), replayed(changed)
    levels = [each.rule_at(np.full(80, 0.95)).level for each in (first, second)]
    np.testing.assert_array_equal(*(each[:, : 31 - first.start] for each in levels))
    assert (levels[0] != levels[1]).any()
    for runs in ((first.recommended, second.recommended), (first.by_multiple[1], second.by_multiple[1])):
        np.testing.assert_array_equal(*(run.stock[:, : 30 - first.reported_from] for run in runs))


def test_a_replayed_level_is_the_one_that_plan_orders_would_have_given():
    history = lumpy(60, 36)
    run = replayed(history)
    then = rows(plan(consumption=consumption(**named(history[:, :30])))).sort_index()["Base-stock level"]
    assert run.rule_at(np.full(60, 0.95)).level[:, 30 - run.start].tolist() == then.tolist()


def test_steady_use_gives_the_textbook_mean_stock():
    """One a day or so. Mean stock is the level, less use over the lead time and half the review period."""
    items = table({"Item": "A", "Lead time (days)": 30, "Unit price": 2, "Min": 0, "Max": 30})
    results = sparewise.replay(folder(items=items, consumption=consumption(A=[30] * 36)), settings={"As of": AS_OF})
    thumb, min_max = (results["Replay"].set_index("Policy").loc[name] for name in ("Rule of thumb", "Min-max"))
    assert thumb["Mean stock"] == pytest.approx(90 - (30 + 15) * 30 / 30.4375, abs=1)
    assert thumb["Mean stock value"] == pytest.approx(2 * thumb["Mean stock"])
    assert (thumb["Fill rate"], thumb["Stock-out months"], thumb["Orders"]) == (1, 0, pytest.approx(18, abs=1))
    assert min_max["Fill rate"] < 0.5
    assert thumb["Holding cost"] == pytest.approx(thumb["Mean stock value"] * 0.4 * 18 * 30.4375 / 365)
    assert thumb["Total cost"] == pytest.approx(thumb["Holding cost"] + 150 * thumb["Orders"])
    assert results["Replay"].set_index("Policy").loc["Least cost", "Total cost"] < thumb["Total cost"] / 2


def test_the_example_shows_where_switching_would_have_lost():
    results = sparewise.replay(EXAMPLE)
    summary, items = results["Replay"].set_index("Policy"), results["Replay items"]
    assert list(summary.index[:3]) == ["Recommended", "Rule of thumb", "Min-max"]
    lost = items["Min-max fill rate"] - items["Recommended fill rate"]
    assert (
        f"worse: {(lost > 1e-9).sum()}, most of all {items['Item'][lost.idxmax()]}" in summary.loc["Min-max", "Reading"]
    )
    assert summary.loc["Recommended", "Item fill rate"] == pytest.approx(items["Recommended fill rate"].mean())
    assert results["Replay curve"]["Recommended"].dropna().is_monotonic_increasing


def test_row_order_changes_nothing():
    headings, *body = consumption(**named(lumpy(40, 20)))
    first, second = (
        sparewise.replay(folder(consumption=[headings, *each]), settings={"As of": AS_OF})
        for each in (body, body[::-1])
    )
    assert_same_table(first["Replay"], second["Replay"])


def test_too_short_a_history_is_refused():
    with pytest.raises(sparewise.SparewiseError, match="Add earlier months"):
        sparewise.replay(folder(consumption=consumption(A=[1, 2, 3])), settings={"As of": AS_OF})


@pytest.mark.parametrize(("top", "word"), [(40, "less"), (4, "more")])
def test_the_stock_needed_at_equal_service_is_a_share_of_the_other_policys(top, word):
    """Min and Max are far too high for some items, or are high only where stock is cheap."""
    history = np.random.default_rng(1).poisson(6, (30, 48))
    items = [
        {"Item": name, "Lead time (days)": 30, "Unit price": 100 if at < 5 else 1, "Min": most - 1, "Max": most}
        for at, name in enumerate(named(history))
        for most in [top if at < 5 else 13]
    ]
    source = folder(items=table(*items), consumption=consumption(**named(history)))
    results = sparewise.replay(source, settings={"As of": AS_OF})
    theirs, curve = (
        results["Replay"].set_index("Policy").loc["Min-max"],
        results["Replay curve"].dropna(subset="Recommended"),
    )
    ours = np.interp(theirs["Item fill rate"], curve["Item fill rate"], curve["Recommended"])
    assert theirs["Stock needed at equal service"] == pytest.approx(ours / theirs["Mean stock value"])
    assert f"needs {abs(ours / theirs['Mean stock value'] - 1):.0%} {word} stock value" in theirs["Reading"]
