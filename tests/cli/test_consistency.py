"""What the commands have in common."""

import gzip
import json
import re
from importlib import import_module
from pathlib import Path

import pytest

import graphiso
from graphiso.cli import terminal
from graphiso.cli.app import COMMANDS

DATASETS = Path(__file__).parents[2] / "datasets"


def inputs_of(command):
    return [DATASETS / {"register": "plan.csv", "rmsd": "paracetamol.sdf"}.get(command, "roads_a.csv")] * 2


@pytest.mark.parametrize("command", ["check", "diff", "find", "common"])
def test_the_json_names_the_attributes_alike(command, cli):
    arguments = command, DATASETS / "roads_a.csv", DATASETS / "roads_c.csv", "--json"
    plain, named = (json.loads(cli(*arguments, *more).out) for more in ((), ("--edge-attr", "km")))
    assert plain["ignored"]["edge"] == named["compared"]["edge"] == ["km"]
    assert plain["compared"]["edge"] == named["ignored"]["edge"] == []


@pytest.mark.parametrize("name", ["out.json", "out.JSON.gz", "out.xlsx"])
@pytest.mark.parametrize("command", ["diff", "common", "register", "rmsd"])
def test_csv_is_not_saved_under_the_name_of_another_format(command, name, cli, tmp_path):
    done = cli(command, *inputs_of(command), "-o", tmp_path / name)
    if command == "diff" and name != "out.xlsx":
        assert json.loads((gzip.decompress if name.endswith(".gz") else bytes)((tmp_path / name).read_bytes()))["same"]
    else:
        assert (done.status, "saves CSV" in done.err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize("command", ["check", "diff", "find", "common", "register"])
def test_a_picture_that_fails_does_not_cost_the_answer(command, cli, tmp_path, monkeypatch):
    def fail(result, path):
        raise graphiso.InputError("the disk is full")

    arguments = command, *inputs_of(command), "--plot", tmp_path / "p.svg"
    monkeypatch.setattr(graphiso, "plot", lambda result, path: None)
    assert f"  saved       {tmp_path / 'p.svg'}\n" in cli(*arguments).out
    monkeypatch.setattr(graphiso, "plot", fail)
    done = cli(*arguments)
    assert (done.status, "saved" in done.out, "was not written: the disk is full" in done.err) == (0, False, True)


@pytest.mark.parametrize("command", ["check", "diff", "find", "common", "register", "rmsd"])
def test_the_json_has_the_shared_keys(command, cli):
    report = cli(command, *inputs_of(command), "--json").json
    assert {"reading", "notes", "seconds"} <= report.keys()
    assert command == "rmsd" or len(report["reading"]) == 2  # that of rmsd goes by file


@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "solvers"])
def test_the_help_gives_the_exit_statuses(command):
    text = getattr(import_module(f"graphiso.cli.{command}"), command).__doc__
    assert re.search(r"(?s)Exit status: 0 .* 2 .* 4 internal error", text)


def test_a_long_label_is_set_off_from_its_text(capsys):
    terminal.facts([("empirical eps", "1e-9")])
    assert capsys.readouterr().out == "  empirical eps 1e-9\n"
