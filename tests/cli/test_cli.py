import os
import signal
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest

import graphiso
from graphiso.formats.graph6 import encode
from graphiso.procrustes.conic import solvers
from graphiso.suites import generators as make


@pytest.fixture
def same(datasets):
    return datasets / "petersen_a.graphml", datasets / "petersen_b.graphml"


@pytest.fixture
def different(datasets):
    return datasets / "shrikhande.graphml", datasets / "rook.graphml"


@pytest.fixture
def endless(file):
    """A pair of large multipedes, which no search of this kind finishes."""
    rng = np.random.default_rng(0)
    equations = np.concatenate([rng.permutation(900).reshape(-1, 3) for _ in range(4)]).tolist()
    graphs = make.parity_graph(equations), make.relabelled(make.parity_graph(equations, [0]), 0)
    return [file(f"{i}.s6", encode(graph, "sparse6")) for i, graph in enumerate(graphs)]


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
    assert len(cli("check", path, path).out.splitlines()) < 10
    assert cli("check", path, path, "-v").out.count("->") == 930


def test_verify(cli, same, different, tmp_path):
    proof = tmp_path / "proof.json"
    for pair, other in ((same, different), (different, same)):
        cli("check", *pair, "--certificate", proof)
        assert cli("verify", proof, *pair).status == 0
        done = cli("verify", proof, *other, "--json")
        assert (done.status, done.json["valid"]) == (1, False)
    proof.write_text(proof.read_text()[:100])
    assert cli("verify", proof, *different).status == 2
    assert cli("verify", tmp_path / "absent.json", *different).status == 2


def test_no_output_destroys_an_input_or_is_left_half_done(cli, file, different, tmp_path):
    path = file("a.graphml", different[0].read_bytes())
    assert cli("check", path, path, "--certificate", path).status == 2
    assert cli("check", path, path, "--certificate", tmp_path / "no" / "proof.json").status == 2
    assert "no certificate" in cli("check", *different, "--timeout", 0, "--certificate", tmp_path / "proof.json").err
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == different[0].read_bytes()


@pytest.mark.parametrize(
    "arguments",
    [["--node-attr", "colour"], ["--method", "x"], ["--gamma", "x"], ["--wat"], ["--limit", "nodes=3"]],
)
def test_bad_usage_is_one_line(cli, same, arguments):
    done = cli("check", *same, *arguments)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert "error" in cli("check", *same, "--json", *arguments).json


def test_a_crash_never_exits_1(cli, same, monkeypatch):
    monkeypatch.setattr(graphiso, "check", lambda *_, **__: 1 / 0)
    done = cli("check", *same)
    assert (done.status, done.err.count("\n")) == (4, 1)


def test_ids_stay_text(cli, file):
    path = file("a.graphml", '<graphml><graph><node id="[red]x[/]"/><node id="&#10;&#155;2J日本"/></graph></graphml>')
    for command in (["check", path, path], ["symmetry", path]):
        out = cli(*command).out
        assert "[red]x[/]" in out
        assert "\\n\\x9b2J日本" in out


def test_symmetry(cli, same):
    report = cli("symmetry", same[0], "--json").json
    assert (report["order"], len(report["orbits"])) == (120, 1)
    assert report["canonical_hash"] == graphiso.canonical_hash(same[1])
    assert cli("symmetry", same[0]).out.startswith("120 automorphisms, 1 orbit")


def test_solvers(cli):
    available = {row["name"]: row["available"] for row in cli("solvers", "--json").json["solvers"]}
    assert all(available[name] for name in ("structured", "clarabel", "scs"))
    assert "mosek" in cli("solvers").out


def test_mosek_without_a_licence(cli, same):
    if find_spec("mosek") is None or solvers.obstacle("mosek") is None:
        pytest.skip("needs mosek installed and unlicensed")
    done = cli("check", *same, "--solver", "mosek")
    assert done.status == 2
    assert "mosek.com" in done.err
    problem = graphiso.procrustes.Problem(graphiso.procrustes.approximation(np.eye(2)), "l1")
    assert problem.solve().solver == "clarabel"


def test_a_small_check_loads_nothing_heavy(same):
    script = "import sys; from graphiso.cli import run; run(sys.argv[1:]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, "check", *same], text=True).split()
    assert "isomorphic" in loaded
    assert not {"cvxpy", "scipy", "networkx", "rich"} & set(loaded)


def test_timeout_stops_a_search(cli, endless):
    done = cli("check", *endless, "--timeout", 0.5, "--json")
    assert (done.status, done.json["verdict"]) == (3, "undecided")
    assert "during search" in done.json["reason"]


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_progress_shows_and_ctrl_c_stops_a_search(endless):
    command = [sys.executable, "-m", "graphiso", "check", *endless]
    listen = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731 (a background job inherits "ignore")
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        try:
            assert "search" in process.stderr.readline()
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()


def test_a_closed_pipe_keeps_the_status(same):
    with subprocess.Popen([sys.executable, "-m", "graphiso", "check", *same], stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.wait() == 0
