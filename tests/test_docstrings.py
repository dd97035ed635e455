"""What `help()` shows for each public name."""

import doctest
import inspect
import re

import pytest

import graphiso
from graphiso import chemistry, procrustes, suites

PUBLIC = {
    f"{package.__name__}.{name}": member
    for package in (graphiso, chemistry, procrustes, suites)
    for name in package.__all__
    if inspect.isclass(member := getattr(package, name)) or inspect.isfunction(member)
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs_on_its_own(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted
    assert not outcome.failed
    assert "docs/" not in PUBLIC[name].__doc__


@pytest.mark.parametrize("name", [name for name, member in PUBLIC.items() if inspect.isfunction(member)])
def test_each_parameter_is_described_and_has_a_named_type(name):
    text, signature = inspect.getdoc(PUBLIC[name]), inspect.signature(PUBLIC[name])
    for parameter in signature.parameters.values():
        assert re.search(rf"(?m)^(\w+, )*\**{parameter.name}\b", text), parameter.name
        assert parameter.annotation not in ("Any", inspect.Parameter.empty)
    assert signature.return_annotation != "Any"
    if signature.return_annotation not in (None, "None"):
        assert re.search(r"(?m)^(Returns|Yields)\n-+\n.+\n    \S", text)
