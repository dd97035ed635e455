from importlib.util import find_spec

import numpy as np
import pytest

import graphiso
from graphiso.cli.app import parse
from graphiso.formats.graph6 import encode
from graphiso.procrustes.conic import solvers
from graphiso.suites import generators as make


def test_isomorphic(cli, same):
    done = cli("check", *same)
    assert (done.status, done.out.splitlines()[0], done.err) == (0, "isomorphic", "")
    assert "n0 -> v" in done.out
    report = cli("check", *same, "--json").json
    assert (report["verdict"], report["decided_by"]) == ("isomorphic", "convex-iteration")
    assert report["mapping"] == graphiso.check(*same).mapping


def test_not_isomorphic_and_undecided(cli, different):
    done = cli("check", *different)
    assert (done.status, done.out.splitlines()[0]) == (1, "not isomorphic")
    done = cli("check", *different, "--method", "log-det", "--json")
    assert (done.status, done.json["verdict"], done.json["mapping"]) == (3, "undecided", None)


def test_verbose(cli, same):
    assert all(words in cli("check", *same, "--verbose").out for words in ("rank gap", "||PA - BP||_1", "epsilon"))
    assert cli("check", *same, "--verbose", "--json").json["criteria"]["row_sums"] < 1e-9


def test_a_long_mapping_is_shortened(cli, file):
    path = file("grid.s6", encode(make.grid(30, 31), "sparse6"))
    assert len(cli("check", path, path).out.split("->")) < 30
    assert cli("check", path, path, "-v").out.count("->") == 930


def test_no_output_destroys_an_input_or_is_left_half_done(cli, file, different, tmp_path):
    path = file("a.graphml", different[0].read_bytes())
    assert cli("check", path, path, "--certificate", path).status == 2
    assert cli("check", path, path, "--certificate", tmp_path / "no" / "proof.json").status == 2
    assert "no certificate" in cli("check", *different, "--timeout", 0, "--certificate", tmp_path / "proof.json").err
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == different[0].read_bytes()


def test_timeout_stops_a_search(cli, endless):
    for seconds in (0.5, 2, 8, 32):  # on a slow machine, the time runs out before the search begins
        done = cli("check", *endless, "--timeout", seconds, "--json")
        assert (done.status, done.json["verdict"]) == (3, "undecided")
        if "during search" in done.json["reason"]:
            return
    pytest.fail("the search never began")


def test_mosek_without_a_licence(cli, same):
    if find_spec("mosek") is None or solvers.obstacle("mosek") is None:
        pytest.skip("needs mosek installed and unlicensed")
    done = cli("check", *same, "--solver", "mosek")
    assert done.status == 2
    assert "mosek.com" in done.err
    problem = graphiso.procrustes.Problem(graphiso.procrustes.approximation(np.eye(2)), "l1")
    assert problem.solve().solver == "clarabel"


def test_the_report_counts_the_reweighting_steps(cli, datasets, same):
    assert "  reweighting no steps\n" in cli("check", *same, "--method", "search").out
    assert cli("check", *same, "--method", "search", "--json").json["reweighting_steps"] == 0
    assert cli("check", "--smiles", "CCO", "OCC", "--json").json["reweighting_steps"] == 0
    hard = datasets / "shrikhande.graphml", datasets / "rook.graphml"
    steps = graphiso.check(*hard, "log-det").reduction.reweighting_steps
    assert steps > 1
    assert cli("check", *hard, "--method", "log-det", "--json").json["reweighting_steps"] == steps
    assert f"  reweighting {steps:,} steps\n" in cli("check", *hard, "--method", "log-det").out


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_the_parser_gives_the_defaults_that_a_bare_check_gets(flags):
    call = parse(["check", "x", "y", *flags])
    assert call.keywords == call.func.__kwdefaults__ | {"a": "x", "b": "y", "as_json": bool(flags)}
