"""Packages name their public members here, and import each on first use."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy_members(package: str, homes: Mapping[str, str]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The package's `__getattr__` and `__dir__`. `homes` maps a submodule to its members' names, by spaces."""
    home_of = {name: f"{package}.{module}" for module, names in homes.items() for name in names.split()}

    def member(name: str) -> Any:
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = import_module(home_of[name])
        is_submodule = home_of[name] == f"{package}.{name}" and not hasattr(module, name)
        value = module if is_submodule else getattr(module, name)
        setattr(sys.modules[package], name, value)
        return value

    return member, lambda: sorted(home_of)
