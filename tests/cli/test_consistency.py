"""What the commands have in common."""

import json
from pathlib import Path

import pytest

DATASETS = Path(__file__).parents[2] / "datasets"


@pytest.mark.parametrize("command", ["check", "diff", "find", "common"])
def test_the_json_names_the_attributes_alike(command, cli):
    arguments = command, DATASETS / "roads_a.csv", DATASETS / "roads_c.csv", "--json"
    plain, named = (json.loads(cli(*arguments, *more).out) for more in ((), ("--edge-attr", "km")))
    assert plain["ignored"]["edge"] == named["compared"]["edge"] == ["km"]
    assert plain["compared"]["edge"] == named["ignored"]["edge"] == []


@pytest.mark.parametrize(("command", "file"), [("common", "roads_a.csv"), ("register", "plan.csv")])
def test_csv_is_not_saved_under_the_name_of_json(command, file, cli, tmp_path):
    assert "saves CSV" in cli(command, DATASETS / file, DATASETS / file, "-o", tmp_path / "out.json").err
    assert not list(tmp_path.iterdir())
