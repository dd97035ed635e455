"""Help pages and shell completion."""

import importlib
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from rich.text import Text

from graphiso import Limits, chemistry, procrustes, suites
from graphiso.cli import choices
from graphiso.cli.app import COMMANDS, parse
from graphiso.cli.help_pages import plain
from graphiso.formats.registry import FORMATS, MOLECULE_FORMATS


@pytest.fixture
def page(cli, monkeypatch):
    def show(*command, columns=80):
        monkeypatch.setenv("COLUMNS", str(columns))
        done = cli(*command, "-h")
        assert (done.status, done.err) == (0, "")
        return Text.from_ansi(done.out).plain

    return show


@pytest.mark.parametrize("command", COMMANDS)
def test_a_page_fits_80_columns_and_its_examples_parse(page, command):
    text = page(command)
    assert not re.search(r"…|<bool>|<str>|\\\[", text)
    examples = re.findall(r"(?m)^ *\$ graphiso (.*)", text)
    assert examples
    function = getattr(importlib.import_module(f"graphiso.cli.{command}"), command)
    for example in examples:
        assert f"graphiso {example.strip()}\n" in function.__doc__  # neither wrapped nor taken as markup
        assert parse(shlex.split(example)).func is function


def test_the_first_page(page, cli):
    assert all(word in page() for word in (*COMMANDS, "--install-completion", "--show-completion", "Examples"))
    assert cli().status == 0
    assert "[NAME|MANIFEST]..." in page("suite")


@pytest.mark.parametrize("text", ["[red]x[/]", "[/]", "C[nH]1", "C[C@H](N)O", "[NAME|MANIFEST]", "[[a]] [b"])
def test_help_is_not_markup(text):
    assert Text.from_markup(plain(text)).plain == text


def test_a_usage_error_shows_the_users_text(cli):
    done = cli("[red]x[/]\x1b")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert "[red]x[/]" in done.err
    assert "\x1b" not in done.err


@pytest.mark.parametrize(
    ("command", "flag", "offered"),
    [
        ("check", "--method", choices.CHECK_METHODS),
        ("check", "--solver", choices.SOLVERS),
        ("recover", "--method", choices.RECOVER_METHODS),
        ("procrustes", "--method", choices.PROCRUSTES_METHODS),
        ("procrustes", "--norm", choices.MATRIX_NORMS),
    ],
)
def test_the_choices_are_those_that_the_api_names(cli, datasets, command, flag, offered):
    error = cli(command, datasets / "A.csv", datasets / "C.csv", flag, "other").err
    assert set(error.strip().partition("choose from ")[2].split(", ")) == set(offered)


def test_the_other_choices_are_the_apis():
    assert set(FORMATS) <= set(choices.FORMATS) <= {*FORMATS, *MOLECULE_FORMATS}
    assert (choices.IGNORABLE, list(choices.SUITES)) == (chemistry.IGNORABLE, suites.names())
    assert [f"max_{name}" for name in choices.LIMITS] == list(vars(Limits()))
    procrustes.parse_constraints(choices.NAMED_CONSTRAINTS)  # raises on a name that it lacks


@pytest.mark.skipif(shutil.which("bash") is None, reason="needs bash")
def test_completion_in_bash(tmp_path):
    program = tmp_path / "graphiso"
    program.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m graphiso "$@"\n')
    program.chmod(0o755)
    script = """
        eval "$(graphiso --show-completion)"
        tab() { COMP_WORDS=(graphiso "$@"); COMP_CWORD=$#; _graphiso_completion graphiso; echo "${COMPREPLY[*]}"; }
        tab sy
        tab check a b --meth
        tab check a b --format gra
        tab check some
    """
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}", "HOME": str(tmp_path)}
    lines = subprocess.check_output(["bash", "-c", script], env=environment, text=True).splitlines()
    assert lines == ["symmetry", "--method", "graph6 graphml", ""]  # with nothing offered, bash completes files


def test_a_narrow_terminal_cuts_no_flag_short(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    page = cli("check", "--help").out
    assert ("--parse-numbers" in page, "\u2026" in page) == (True, False)


def test_a_bad_number_is_quoted(cli):
    assert "'1.5' is no whole number" in cli("check", "a", "b", "--seed", "1.5").err
    assert "'soon' is no number" in cli("check", "a", "b", "--timeout", "soon").err
