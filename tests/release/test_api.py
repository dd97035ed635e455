"""Programs written against the release keep working: the interface may grow, but nothing leaves or moves."""

import importlib

import pytest
from release.surface import describe, parameters_of, recorded

API = recorded("api")
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def broken_calls(released, current):
    """The ways in which a call that suited the released parameters fails, or means something else, today."""
    today = {name: (place, kind, default) for place, (name, kind, default) in enumerate(current)}
    for place, (name, kind, default) in enumerate(released):
        if kind in VARIADIC:
            if kind not in [kind for _, kind, _ in current]:
                yield f"*{name} is gone"
        elif name not in today:
            yield f"{name} is gone"
        else:
            new_place, new_kind, new_default = today[name]
            if kind in POSITIONAL and (new_kind not in POSITIONAL or new_place != place):
                yield f"{name} has left position {place}"
            if kind != "POSITIONAL_ONLY" and new_kind == "POSITIONAL_ONLY":
                yield f"{name} cannot be named"
            if default is not None and new_default != default:
                yield f"the default of {name} is {new_default}, not {default}"
    known = {name for name, _, _ in released}
    for name, kind, default in current:
        if name not in known and kind not in VARIADIC and default is None:
            yield f"{name} is new and required"


@pytest.mark.parametrize(("package", "name"), [(package, name) for package in API for name in API[package]])
def test_a_released_name_keeps_its_interface(package, name):
    if package == "graphiso.chemistry":
        pytest.importorskip("rdkit")
    module = importlib.import_module(package)
    assert name in module.__all__
    released, current = API[package][name], describe(getattr(module, name))
    assert set(released.get("bases", [])) <= set(current.get("bases", []))
    assert released.get("values", {}).items() <= current.get("values", {}).items()
    if "parameters" in released:
        assert list(broken_calls(released["parameters"], current["parameters"])) == []
    for member, parameters in released.get("members", {}).items():
        assert member in current["members"]
        if parameters is None:
            assert current["members"][member] is None, f"{member} has become a method"
        else:
            assert list(broken_calls(parameters, current["members"][member])) == [], member


@pytest.mark.parametrize(
    ("changed", "breaks"),
    [
        (lambda a, b=1, c=2, *, d=3, e=4: None, False),
        (lambda a, b=1, d=3: None, False),
        (lambda a, *, d=3: None, True),
        (lambda a, c=2, b=1, *, d=3: None, True),
        (lambda a, *, b=1, d=3: None, True),
        (lambda a, /, b=1, *, d=3: None, True),
        (lambda a, b=2, *, d=3: None, True),
        (lambda a, b=1, *, d=3, e: None, True),
    ],
)
def test_additions_pass_and_other_changes_fail(changed, breaks):
    released = parameters_of(lambda a, b=1, *, d=3: None)
    assert any(broken_calls(released, parameters_of(changed))) == breaks
