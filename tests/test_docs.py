"""Every example in the README, the docs and the docstrings, and the certificates that users may have stored."""

import doctest
import importlib
import re
import shlex
from pathlib import Path

import pytest

import graphiso
from graphiso import suites

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = [
    path.relative_to(ROOT) for path in sorted((ROOT / "graphiso").rglob("*.py")) if ">>>" in path.read_text("utf-8")
]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


def timeless(text):
    return re.sub(r", in (under )?[\d.]+ m?s", "", text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_page(page, cli, tmp_path, monkeypatch):
    """A transcript may leave lines out, but those that it shows must be printed."""
    (tmp_path / "datasets").symlink_to(ROOT / "datasets")
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r'(?ms)^```\w+ title="(.*?)"\n(.*?)^```', page.read_text("utf-8")):
        Path(name).write_text(text, "utf-8")
    for command, shown in re.findall(r"(?m)^\$ graphiso (.*)\n((?:[^$].*\n)*)", "".join(blocks(page, "console"))):
        printed = timeless(cli(*shlex.split(command, comments=" # " in command)).out).splitlines()
        assert set(timeless(shown).splitlines()) <= set(printed), command
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0
    for code in blocks(page, "python"):
        scope = {}
        exec(code, scope)
        for test in (value for name, value in scope.items() if name.startswith("test_")):
            for value in test.pytestmark[0].args[1]:
                test(value)
    for target in re.findall(r"\]\(([^)#:]+)[#)]", re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("path", MODULES, ids=str)
def test_docstrings(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = importlib.import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
    assert doctest.testmod(module).failed == 0


def test_ci_runs_the_readmes_test_command():
    (command,) = (block.strip() for block in blocks(PAGES[0], "sh") if "pytest" in block)
    assert command in (ROOT / ".ci" / "run").read_text()


def test_every_public_name_exists():
    for package in (graphiso, graphiso.procrustes, graphiso.chemistry, suites):
        assert all(hasattr(package, name) for name in package.__all__)


@pytest.mark.parametrize("pair", suites.pairs(ROOT / "tests" / "stored"), ids=str)
def test_stored_certificates_stay_valid(pair):
    outcome = graphiso.verify(ROOT / "tests" / "stored" / f"{pair.name}.proof.json", *pair.graphs())
    assert outcome.verdict == ("isomorphic" if pair.isomorphic else "not-isomorphic"), outcome.reason
