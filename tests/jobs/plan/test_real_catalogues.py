import pandas as pd
import pytest

from tests.support.inputs import command


@pytest.mark.parametrize(
    ("name", "items"), [("raf", 5000), ("carparts", 2509), ("auto", 1000), ("oil", 14523), ("pbs", 157)]
)
def test_every_real_item_is_planned(reference, name, items):
    assert command("plan", reference / "demand" / name, "--out", "out", "--strict").code == 0
    planned = pd.read_csv("out/plan.csv")
    assert planned["Item"].nunique() == len(planned) == items
    assert (planned[["Proposed", "Base-stock level", "Forecast per month"]] >= 0).all(axis=None)
    assert (planned["Position"] + planned["Proposed"] >= planned["Base-stock level"]).all()
