"""What all commands share: errors, signals, pipes and imports."""

import os
import signal
import subprocess
import sys

import pytest

import graphiso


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


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_progress_shows_and_ctrl_c_stops_a_search(endless):
    command = [sys.executable, "-m", "graphiso", "check", *endless]
    listen = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731 (a background job inherits "ignore")
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        try:
            assert any("search" in line for line in process.stderr)  # a slow machine reports earlier steps first
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()


def test_a_closed_pipe_keeps_the_status(same):
    with subprocess.Popen([sys.executable, "-m", "graphiso", "check", *same], stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.wait() == 0


@pytest.mark.parametrize("arguments", [["--help"], ["check", "-h"], ["--version"]])
def test_a_closed_pipe_is_no_failure_of_a_help_page(arguments):
    command = [sys.executable, "-m", "graphiso", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def loaded_by(*arguments):
    script = "import sys; from graphiso.cli import run; assert run(sys.argv[1:]) == 0; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script, *arguments], text=True).split())


HEAVY = {"cvxpy", "scipy", "networkx", "rdkit", "matplotlib"}


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_bare_check_loads_no_parser_and_nothing_heavy(same, flags):
    assert not {"typer", "click", "pydantic", "rich", *HEAVY} & loaded_by("check", *same, *flags)


def test_a_command_loads_no_other_and_a_help_page_no_solver(same):
    loaded = loaded_by("check", *same, "--seed", "1")
    assert "typer" in loaded
    assert not {"rich", "graphiso.cli.match", *HEAVY} & loaded
    assert not {"numpy", *HEAVY} & loaded_by("--help")
