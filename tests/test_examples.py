"""The examples in the mathematics' docstrings."""

import doctest
from importlib import import_module

import pytest

from tests.support.inputs import ROOT

ENGINE = ROOT / "engine"
WITH_EXAMPLES = sorted(path for path in ENGINE.rglob("*.py") if ">>>" in path.read_text("utf-8"))


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_give_what_they_show(path):
    failed, tried = doctest.testmod(import_module(".".join(path.relative_to(ENGINE).with_suffix("").parts)))
    assert (failed, tried) == (0, path.read_text("utf-8").count(">>>"))
